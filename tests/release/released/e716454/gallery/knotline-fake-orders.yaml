wakeline: 1
title: A buyer with no address, and 220,000 items for ten cents
description: Two days of synthetic orders in an online market, scored from a few labelled ones.
data: {sample: orders}
transforms:
  - saliency:
      label: fake
      features: [amount, quantity, address]
      words: [cash back, credits]
      frequency: 5m
      pair-frequency: true
mark: {type: knotline, interval: 1h, hollow: address, pack: true}
