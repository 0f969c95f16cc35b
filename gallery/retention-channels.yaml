wakeline: 1
title: Referred customers stay longest
description: Visitors to a shop, by how they found it. Synthetic data.
data: {sample: shoppers}
nouns: {user: visitor, amount: revenue}
currency: EUR
transforms:
  - retention: {start: signup, period: week, by: channel}
mark: retention
