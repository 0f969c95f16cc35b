wakeline: 1
title: A year of flights
description: >-
  Seven million domestic flights in 2008, one arc for each route and direction. Data: US Bureau of Transportation
  Statistics and Data.gov; map: US Census Bureau, by us-atlas.
data: data/us-flight-routes.csv.gz
places:
  data: data/us-airports.csv.gz
  fields: {place: iata, lat: latitude, lon: longitude, name: city}
theme: dark
width: 1100
mark: {type: arc, basemap: data/us-states.json, projection: albersUsa, unit: flights}
