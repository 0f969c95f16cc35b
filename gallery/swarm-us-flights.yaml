wakeline: 1
title: Under a sixth of America's air routes carry half of its flights
description: >-
  Seven million domestic flights in 2008, bundled by direction. Data: US Bureau of Transportation
  Statistics; airports: Data.gov.
data: data/us-flight-routes.csv.gz
places:
  data: data/us-airports.csv.gz
  fields: {place: iata, name: city}
theme: dark
width: 1100
findings: 4
mark: {type: swarm, projection: albersUsa, unit: flights, cohesion: 0.55, clearance: 16}
