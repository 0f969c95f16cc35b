wakeline: 1
title: Buyers of frozen pies more than double in the month of Thanksgiving
description: "Households that bought a frozen pie or dessert from one US grocer in 2017. Data: The Complete Journey, 84.51°."
data: {dataset: completejourney/transactions}
fields: {user: household_id, time: transaction_timestamp, amount: dollars}
nouns: {user: household}
findings: 2
annotations:
  - {at: 2017-11-23, text: Thanksgiving}
transforms:
  - lookup: {data: {dataset: completejourney/products}, on: product_id, columns: [product_category]}
  - filter: year(transaction_timestamp) = 2017 and product_category = 'FROZEN PIE/DESSERTS'
  - derive: {dollars: sales_value}
  - loyalty-bin:
      period: month
      measure: amount
      bins: [0, 2.5, 5, 10]
      names: [under $2.50, $2.50–5, $5–10, $10+]
mark: {type: flow, return-within: 0}
