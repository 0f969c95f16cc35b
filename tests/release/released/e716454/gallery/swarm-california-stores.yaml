wakeline: 1
title: One chain, three scales
description: >-
  How the customers of a synthetic chain moved between its stores in a year.
data: {sample: store-visits}
places: {data: {sample: stores}}
theme: dark
width: 1100
height: 700
transforms:
  - cluster-places: {radius: 1km}
  - transitions: {}
mark:
  type: swarm
  views: [overview, Bay Area, Los Angeles]
