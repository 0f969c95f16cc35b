wakeline: 1
title: One buyer in eight signs in just before paying
description: Synthetic data. Four weeks of visits to an outdoor shop.
theme: dark
findings: 2
data: {sample: clicks}
transforms:
  - sessionize: {gap: 30m}
  - paths: {}
mark: {type: tree, goal: /checkout/thanks, select: /account/sign-in}
