wakeline: 1
title: Four times as many households buy turkey in November
description: "Households that bought turkey from one US grocer in 2017. Data: The Complete Journey, 84.51°."
data: {dataset: completejourney/transactions}
fields: {user: household_id, time: transaction_timestamp}
nouns: {user: household, session: trip}
drivers: [cut]
findings: 2
height: 300
annotations:
  - {at: 2017-11-23, text: Thanksgiving}
transforms:
  - lookup: {data: {dataset: completejourney/products}, on: product_id, columns: [product_category, product_type]}
  - filter: year(transaction_timestamp) = 2017 and product_category = 'TURKEY'
  - derive:
      cut: case when product_type like 'WHOLE%' then 'whole turkey' when product_type like 'GROUND%' then 'ground' else 'parts' end
  - sessionize
  - loyalty-bin: {period: month}
mark: flow
