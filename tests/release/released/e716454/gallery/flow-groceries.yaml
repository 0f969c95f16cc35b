wakeline: 1
title: Regulars almost never skip a month; nearly a quarter of occasional shoppers do
description: "Households of one US grocer in 2017, by their shopping trips. Data: The Complete Journey, 84.51°."
data: {dataset: completejourney/transactions}
fields: {user: household_id, time: transaction_timestamp}
nouns: {user: household, session: trip}
transforms:
  - filter: year(transaction_timestamp) = 2017
  - sessionize: {gap: 30m}
  - loyalty-bin: {period: month, bins: [1, 3, 6, 11]}
mark: flow
