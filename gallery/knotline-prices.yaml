wakeline: 1
title: Which fresh-food prices were furthest from the usual?
description: >-
  Fresh food bought in 2017, each price set against that product's usual one, with no labels.
  Data: The Complete Journey, 84.51°.
data: {dataset: completejourney/transactions}
fields:
  seller: household_id
  buyer: store_id
  time: transaction_timestamp
  category: department
  amount: sales_value
  text: product_type
currency: USD
nouns: {transaction: purchase}
transforms:
  - lookup:
      data: {dataset: completejourney/products}
      on: product_id
      columns: [department, product_type]
  - filter: department in ('DELI', 'MEAT', 'PRODUCE', 'SALAD BAR', 'PASTRY', 'SEAFOOD')
  - saliency: {peers: product_id}
mark: {type: knotline, interval: 2w, window: 2017}
