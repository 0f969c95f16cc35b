wakeline: 1
title: How often do households come back to the grocer?
description: "Shopping trips of 2,469 households in 2017. Data: The Complete Journey, 84.51°."
data: {dataset: completejourney/transactions}
fields: {user: household_id, time: transaction_timestamp}
transforms:
  - filter: year(transaction_timestamp) = 2017
  - sessionize: {gap: 30m}
  - loyalty-bin: {period: month, bins: [1, 3, 6, 11]}
mark: flow
