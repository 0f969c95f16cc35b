# Map a ready table of origins, destinations and counts: trips, transfers or shipments.
wakeline: 1
title: From where to where?
data: {sample: store-moves}
places: {data: {sample: stores}}
params:
  unit: {default: trips, description: "What is counted, in the plural."}
  region: {description: "The region to show. By default, all."}
  min-count: {default: 0, description: Hide flows smaller than this.}
  period: {choices: [day, week, month, quarter, year, auto], description: "The step of a timeline. By default, none."}
  net: {default: false, description: "Draw one flow for each pair: the larger direction less the smaller."}
mark: {type: arc, region: $region, unit: $unit, min-count: $min-count, period: $period, net: $net}
