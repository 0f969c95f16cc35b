wakeline: 1
title: Do coffee drinkers stick to one kind?
description: "The kinds of coffee that households bought from one US grocer in 2017, in order. Data: The Complete Journey, 84.51°."
data: {dataset: completejourney/transactions}
fields: {user: household_id, time: transaction_timestamp, page: kind}
nouns: {user: household, session: household, page: kind, click: switch}
findings: {show: 2}
transforms:
  - lookup: {data: {dataset: completejourney/products}, on: product_id, columns: [product_category, product_type]}
  - filter: year(transaction_timestamp) = 2017 and product_category = 'COFFEE' and regexp_matches(product_type, 'GROUND|BEAN|INSTANT')
  - derive:
      kind: case when product_type like '%BEAN%' then 'Beans' when product_type like 'GROUND%' then 'Ground' else 'Instant' end
      session: household_id
  - distinct: basket_id
  - paths: {}
mark: {type: tree, method: paths, entrances: true, subgraph: {max-levels: 3}}
