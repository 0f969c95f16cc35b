# See who gets through some steps, where the others drop out, and when that changed.
wakeline: 1
title: Who gets all the way through?
data: {sample: shoppers}
params:
  steps: {default: [view, cart, checkout, buy], description: "The steps in order, as a list of pages or conditions."}
  within: {description: "The longest time from the first step to the last, such as 1h or 7d."}
  by: {description: "A column whose groups to compare, such as a channel or the arms of a trial."}
transforms:
  - funnel: {steps: $steps, within: $within, by: $by}
mark: funnel
