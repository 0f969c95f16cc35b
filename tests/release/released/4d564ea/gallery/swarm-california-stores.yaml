wakeline: 1
title: One chain, three scales
description: >-
  How the customers of a synthetic chain moved between its stores in a year. Map: US Census Bureau,
  by us-atlas.
data: {sample: store-visits}
places: {data: {sample: stores}}
theme: dark
width: 1100
transforms:
  - cluster-places: {radius: 1km}
  - transitions: {}
mark:
  type: swarm
  basemap: data/us-states.json
  views: [overview, Bay Area, Los Angeles]
