wakeline: 1
title: The size guide is two clicks away, but shoppers take four
description: Synthetic data. Four weeks of visits to an outdoor shop.
width: 1200
data: {sample: clicks}
transforms:
  - sessionize: {gap: 30m}
  - paths: {}
mark:
  type: tree
  root: /
  views: [structure, usage]
  select: /help/size-guide
  broken-links: true
