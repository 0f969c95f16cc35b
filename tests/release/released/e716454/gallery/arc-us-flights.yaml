wakeline: 1
title: America's busiest air routes are short hops
description: >-
  Seven million domestic flights in 2008. Data: US Bureau of Transportation Statistics.
data: data/us-flight-routes.csv.gz
theme: dark
width: 1100
mark: {type: arc, projection: albersUsa, unit: flights}
