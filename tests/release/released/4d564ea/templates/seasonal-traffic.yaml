# Watch the streams between places swell and fade through the year, from dated counts.
wakeline: 1
title: How does traffic shift with the seasons?
data: {sample: store-moves}
places: {data: {sample: stores}}
params:
  period: {default: quarter, choices: [day, week, month, quarter, year], description: The step of the timeline.}
  unit: {default: trips, description: "What is counted, in the plural."}
  region: {description: "The region to show. By default, the flows between regions."}
mark: {type: swarm, period: $period, region: $region, unit: $unit}
