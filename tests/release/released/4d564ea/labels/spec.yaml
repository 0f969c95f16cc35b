wakeline: 1
title: Synthetic orders
params: {interval: 4h}
data: orders.csv
transforms:
  - saliency: {labels: labels.csv, id: [invoice, item], features: [amount]}
mark: {type: knotline, interval: $interval}
