wakeline: 1
title: Paying broke on Android in late March
description: Visitors to a shop, from a first look to a purchase within a day. Synthetic data.
data: {sample: shoppers}
nouns: {user: visitor}
drivers: [device, channel]
annotations:
  - {at: 2024-03-25, text: New app release}
transforms:
  - funnel: {steps: [view, cart, checkout, buy], within: 1d}
mark: funnel
