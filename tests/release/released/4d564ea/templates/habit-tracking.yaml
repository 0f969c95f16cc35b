# Follow how regularly people use one product, by week or by month. Needs only users and times.
wakeline: 1
title: How regular are our users?
data: {sample: visits}
params:
  gap: {default: 30m, description: The idle time that ends a session.}
  break: {default: 1, min: 0, max: 12, description: The most missed periods that count as a break.}
transforms:
  - sessionize: {gap: $gap}
  - loyalty-bin: {period: week, scales: {month: {}}}
mark: {type: flow, return-within: $break}
