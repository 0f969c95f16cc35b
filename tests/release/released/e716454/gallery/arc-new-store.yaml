wakeline: 1
title: A new store in Hayward draws customers from all round the bay
description: Customers of a synthetic chain who changed store between two visits.
data: {sample: store-visits}
places: {data: {sample: stores}}
annotations:
  - {at: 2025-06-01, text: Hayward opens}
transforms:
  - cluster-places: {radius: 300m}
  - transitions: {period: month}
height: 560
mark:
  type: arc
  region: Bay Area
  compare: [[2025-03, 2025-05], [2025-09, 2025-11]]
  unit: switches
