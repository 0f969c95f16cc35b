# See how many come back a day, a week or a month after their own start, and whether newer users do better.
wakeline: 1
title: Who comes back after their first visit?
data: {sample: shoppers}
params:
  period: {choices: [day, week, month, quarter, year], description: "The unit of age. By default, chosen from the data."}
  start: {description: "The page or condition that starts a user's life. By default, any event."}
  return: {description: "The page or condition that counts as coming back. By default, any event."}
  by: {description: A column whose groups to compare.}
transforms:
  - retention: {period: $period, start: $start, return: $return, by: $by}
mark: retention
