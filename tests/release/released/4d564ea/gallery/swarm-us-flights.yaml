wakeline: 1
title: The airways of America
description: >-
  Seven million domestic flights in 2008, bundled by direction. Data: US Bureau of Transportation
  Statistics and Data.gov; map: US Census Bureau, by us-atlas.
data: data/us-flight-routes.csv.gz
places:
  data: data/us-airports.csv.gz
  fields: {place: iata, lat: latitude, lon: longitude, name: city}
theme: dark
width: 1100
mark:
  type: swarm
  basemap: data/us-states.json
  projection: albersUsa
  unit: flights
  cohesion: 0.55
  clearance: 16
  rounds: 30
