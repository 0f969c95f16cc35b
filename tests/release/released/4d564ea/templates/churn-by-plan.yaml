# See how often customers use each plan, and who fades away or changes plan.
wakeline: 1
title: Who is drifting away from each plan?
data: {sample: plans}
params:
  period: {default: week, choices: [day, week, month, quarter], description: The calendar period.}
  gap: {default: 30m, description: The idle time that ends a session.}
  plans: {description: "Up to four plans to compare, as a list. By default, the largest."}
transforms:
  - sessionize: {gap: $gap}
  - loyalty-bin: {period: $period}
mark: {type: flow, providers: $plans}
