wakeline: 1
title: What buyers see on their way to paying
description: Synthetic data. Four weeks of visits to an outdoor shop.
theme: dark
data: {sample: clicks}
transforms:
  - sessionize: {gap: 30m}
  - paths: {}
mark: {type: tree, views: sessions, through: /checkout/thanks, min-clicks: 12}
