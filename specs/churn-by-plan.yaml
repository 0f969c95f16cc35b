# See how often customers use each plan, and who fades away or changes plan.
wakeline: 1
title: Who is drifting away from each plan?
data: {sample: accounts}
params:
  period: {default: week, choices: [day, week, month, quarter, year, auto], description: The calendar period.}
  gap: {default: 30m, description: The idle time that ends a session.}
  measure: {default: sessions, choices: [sessions, events, amount], description: What the levels count or add up.}
  plans: {description: "Up to four plans to compare, as a list. By default two or three, or else the largest."}
nouns: {provider: plan}
transforms:
  - sessionize: {gap: $gap}
  - loyalty-bin: {period: $period, measure: $measure}
mark: {type: flow, providers: $plans}
