# See which stores share customers, and whose customers a new store takes, period by period.
wakeline: 1
title: Which stores take each other's customers?
data: {sample: store-visits}
places: {data: {sample: stores}}
params:
  period: {default: month, choices: [day, week, month, quarter, year, auto], description: The step of the timeline.}
  radius: {default: 300m, description: Stores this close together count as one site.}
  region: {description: "The region to show. By default, all."}
  store: {description: "The store whose flows to pick out, by id or name."}
  compare: {description: "Two periods to compare, as in [2025-05, 2025-06], or `auto` for before and after a store opened."}
transforms:
  - cluster-places: {radius: $radius}
  - transitions: {period: $period}
mark: {type: arc, region: $region, select: $store, compare: $compare, local-flows: true, unit: switches}
