# See what grows and what shrinks over time, from any signed series.
wakeline: 1
title: What is growing, and what is shrinking?
data: {sample: net-changes}
params:
  period: {choices: [day, week, month, quarter, year], description: Add up the values by this period.}
  change: {default: false, description: "The values are levels, so draw their changes."}
  unit: {description: What the values count.}
mark: {type: river, period: $period, change: $change, unit: $unit, above: Growing, below: Shrinking}
