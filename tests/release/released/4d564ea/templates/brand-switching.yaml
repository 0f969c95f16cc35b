# Compare rival brands or services, and see who defects to whom and over what.
wakeline: 1
title: Who switches, and to whom?
data: {sample: searches}
params:
  period: {default: week, choices: [day, week, month, quarter], description: The calendar period.}
  gap: {default: 30m, description: The idle time that ends a visit.}
  brands: {description: "Up to four brands to compare, as a list. By default, the largest."}
  smallest: {default: 0, min: 0, max: 100, description: Hide branches with fewer users.}
transforms:
  - sessionize: {gap: $gap}
  - loyalty-bin: {period: $period}
mark: {type: flow, providers: $brands, min-branch: $smallest}
