# Compare rival brands or services, and see who defects to whom and over what.
wakeline: 1
title: Who switches, and to whom?
data: {sample: searches}
params:
  period: {default: week, choices: [day, week, month, quarter, year, auto], description: The calendar period.}
  gap: {default: 30m, description: The idle time that ends a visit.}
  switches: {default: within, choices: [within, between, rows], description: "Switches within a visit, or between one visit and the next, which suits purchases."}
  measure: {default: sessions, choices: [sessions, events, amount], description: What the levels count or add up.}
  brands: {description: "Up to four brands to compare, as a list. By default two or three, or else the largest."}
  smallest: {default: 0, min: 0, max: 100, description: Hide branches with fewer users.}
transforms:
  - sessionize: {gap: $gap, switches: $switches}
  - loyalty-bin: {period: $period, measure: $measure}
mark: {type: flow, providers: $brands, min-branch: $smallest}
