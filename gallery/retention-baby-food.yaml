wakeline: 1
title: How long do households go on buying for a baby?
description: "Households that bought baby food, formula or diapers from one US grocer in 2017. Data: The Complete Journey, 84.51°."
data: {dataset: completejourney/transactions}
fields: {user: household_id, time: transaction_timestamp, amount: sales_value}
nouns: {user: household, event: purchase, amount: spending}
findings: 2
currency: USD
transforms:
  - lookup: {data: {dataset: completejourney/products}, on: product_id, columns: [product_category]}
  - filter: year(transaction_timestamp) = 2017 and product_category in ('BABY FOODS', 'INFANT FORMULA', 'DIAPERS & DISPOSABLES')
  - retention: {period: month}
mark: retention
