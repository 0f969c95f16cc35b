# Follow how regularly people use one product. Needs only users and times.
wakeline: 1
title: How regular are our users?
data: {sample: visits}
params:
  period: {default: week, choices: [day, week, month, quarter, year, auto], description: The calendar period.}
  measure: {default: sessions, choices: [sessions, events, amount], description: What the levels count or add up.}
  gap: {default: 30m, description: The idle time that ends a session.}
  break: {default: 1, min: 0, max: 12, description: The most missed periods that count as a break.}
transforms:
  - sessionize: {gap: $gap}
  - loyalty-bin: {period: $period, measure: $measure, scales: {month: {}}}
mark: {type: flow, return-within: $break}
