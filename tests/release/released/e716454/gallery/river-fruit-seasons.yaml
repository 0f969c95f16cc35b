wakeline: 1
title: Apples and citrus give way to summer fruit, then take two thirds by December
description: >-
  Purchases of seven seasonal kinds of fresh fruit at a US grocer in 2017.
  Data: The Complete Journey, 84.51°.
data: {dataset: completejourney/transactions}
fields: {time: transaction_timestamp, topic: fruit, text: product_type}
nouns: {post: purchase, topic: fruit}
width: 1000
findings: 2
theme:
  colors:
    Citrus: "#f5a63b"
    Apples: "#8fbf5a"
    Pears: "#d9d67c"
    Grapes: "#9a7bb8"
    Berries: "#d1566f"
    Stone fruit: "#f7b99c"
    Melons: "#4fae9b"
transforms:
  - lookup:
      data: {dataset: completejourney/products}
      on: product_id
      columns: [product_category, product_type]
  - filter: >-
      year(transaction_timestamp) = 2017 and product_category in
      ('CITRUS', 'APPLES', 'PEARS', 'GRAPES', 'BERRIES', 'STONE FRUIT', 'MELONS')
  - derive: {fruit: "left(product_category, 1) || lower(substring(product_category, 2))"}
mark:
  type: river
  period: month
  stop-words: [ranier]
  topics: [Citrus, Apples, Pears, Grapes, Berries, Stone fruit, Melons]
