# A whole report on conversion: headline numbers, the funnel over time, and who comes back.
wakeline: 1
title: Do visitors convert, and do they stay?
data: {sample: shoppers}
params:
  steps: {default: [view, cart, checkout, buy], description: "The steps in order, as a list of pages or conditions."}
  within: {description: "The longest time from the first step to the last, such as 1h or 7d."}
  by: {description: "A column whose groups to compare, such as a channel or the arms of a trial."}
transforms:
  - funnel: {steps: $steps, within: $within, by: $by}
  - retention: {by: $by}
charts:
  - mark:
      type: numbers
      table: funnel_totals
      values:
        - {column: entered, noun: user, label: enter}
        - {column: finished, label: Reach the last step}
        - {column: share, format: percent, label: Conversion}
        - {column: open, label: May yet go further}
  - {title: Where they drop out, mark: funnel}
  - {title: Who comes back, mark: {type: retention, views: [curves, amount, over-time]}}
