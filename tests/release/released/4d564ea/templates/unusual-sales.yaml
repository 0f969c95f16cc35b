# Start with no labels: rank sellers by a column of your own, and get a sample of rows to label.
wakeline: 1
title: Who made the most unusual sales?
data: {sample: orders}
params:
  score: {default: quantity, description: The column of numbers that stands in for the saliency.}
  importance:
    default: peak
    choices: [peak, salient, total]
    description: Rank sellers by their highest score, by their high scores, or by all of them.
  order:
    default: saliency
    choices: [saliency, similarity]
    description: Put the top sellers first, or those that sell alike together.
  labels: {description: "A CSV for `wakeline label` to write. With enough labels, a tree takes over."}
  id: {description: "The column that identifies a row in that file. By default, `id`."}
  interval: {description: "The time that one stem stands for, such as 1w. By default, a round one."}
  anonymize: {default: false, description: Whether to number sellers and buyers in place of ids.}
transforms:
  - saliency: {column: $score, labels: $labels, id: $id}
mark:
  type: knotline
  interval: $interval
  importance: $importance
  order: $order
  anonymize: $anonymize
