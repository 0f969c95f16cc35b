wakeline: 1
title: Who makes a habit of organic produce?
description: "Households that bought organic fruit or vegetables from one US grocer in 2017. Data: The Complete Journey, 84.51°."
data: {dataset: completejourney/transactions}
fields: {user: household_id, time: transaction_timestamp}
nouns: {user: household}
transforms:
  - lookup: {data: {dataset: completejourney/products}, on: product_id, columns: [product_category]}
  - filter: year(transaction_timestamp) = 2017 and product_category = 'ORGANICS FRUIT & VEGETABLES'
  - distinct: basket_id
  - funnel:
      steps:
        - {name: one purchase, where: "true"}
        - {name: two, where: "true"}
        - {name: three, where: "true"}
        - {name: four, where: "true"}
      within: 60d
      period: month
mark: funnel
