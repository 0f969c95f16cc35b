wakeline: 1
title: How visitors move through an outdoor shop
description: Synthetic data. Four weeks of visits to an outdoor shop, for those who start at its home page.
data: {sample: clicks}
transforms:
  - sessionize: {gap: 30m}
  - paths: {}
mark: {type: tree, root: /, method: usage}
