# Learn from some labelled orders which others look fake, and see the sellers behind them.
wakeline: 1
title: Which sellers' orders look fake?
data: {sample: orders}
params:
  label: {default: fake, description: "The column that says yes, no or nothing for each order."}
  labels: {description: "A CSV of more labels, which `wakeline label` writes."}
  id: {description: "The column that identifies an order in that file. By default, `id`."}
  features: {description: "Columns to learn from. By default, amount, quantity and category."}
  words: {description: "Sensitive words and phrases to look for in the text, as a list."}
  frequency: {default: 5m, description: The interval in which a seller's orders are counted.}
  pairs: {default: true, description: Whether to learn from a seller's orders with the same buyer.}
  signs: {default: false, description: Whether to learn from how unusual each order is as well.}
  learner:
    default: tree
    choices: [tree, boosting]
    description: A tree whose rules can be read, or gradient boosting for many labels.
  hollow: {description: "Columns whose absence makes a knot hollow. By default, the buyer."}
  interval: {description: "The time that one stem stands for, such as 1h. By default, a round one."}
  threshold: {min: 0, max: 1, step: 0.05, description: The least saliency that makes a knot.}
transforms:
  - saliency:
      label: $label
      labels: $labels
      id: $id
      features: $features
      words: $words
      frequency: $frequency
      pair-frequency: $pairs
      signs: $signs
      learner: $learner
mark: {type: knotline, interval: $interval, threshold: $threshold, hollow: $hollow}
