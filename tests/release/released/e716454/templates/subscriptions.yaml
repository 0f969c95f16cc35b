# See who keeps a subscription and who cancels. Each row has a start and an end, which may be empty.
wakeline: 1
title: Who stays subscribed?
data: {sample: subscriptions}
params:
  period: {default: month, choices: [day, week, month, quarter, year, auto], description: The calendar period.}
  measure: {default: sessions, choices: [sessions, amount], description: "With amount, the levels are what each customer pays."}
  plans: {description: "Up to four plans to compare, as a list. By default two or three, or else the largest."}
nouns: {user: customer, provider: plan}
transforms:
  - loyalty-bin: {period: $period, measure: $measure}
mark: {type: flow, providers: $plans}
