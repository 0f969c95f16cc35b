wakeline: 1
title: The households whose coupons paid most of the price
description: >-
  Grocery purchases made with a manufacturer's coupon, July to December 2017. Saliency is the share
  of the price that the coupon paid. Data: The Complete Journey, 84.51°.
data: {dataset: completejourney/transactions}
fields:
  seller: household_id
  buyer: store_id
  time: transaction_timestamp
  category: department
  amount: sales_value
  text: product_type
currency: USD
transforms:
  - filter: coupon_disc > 0 and sales_value > 0
  - lookup:
      data: {dataset: completejourney/products}
      on: product_id
      columns: [department, product_type]
  - derive: {coupon_share: "least(coupon_disc / sales_value, 1)"}
  - saliency: {column: coupon_share}
mark: {type: knotline, interval: 1w, window: [2017-07-03, 2017-12-31], max-categories: 8}
