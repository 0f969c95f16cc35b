wakeline: 1
title: A new store opens in Hayward
description: >-
  Customers of a synthetic chain who changed store, by month. Map: US Census Bureau, by us-atlas.
data: {sample: store-visits}
places: {data: {sample: stores}}
transforms:
  - cluster-places: {radius: 300m}
  - transitions: {period: month}
height: 640
mark:
  type: arc
  basemap: data/us-states.json
  region: Bay Area
  at: 2025-09
  select: Hayward
  unit: switches
