# Find the corridors along which customers travel between sites, from a log of their visits.
wakeline: 1
title: Along which corridors do customers travel?
data: {sample: store-visits}
places: {data: {sample: stores}}
params:
  radius: {default: 1km, description: Places this close together count as one site.}
  views: {default: [overview], description: "The maps to show, as a list of `overview` and regions."}
transforms:
  - cluster-places: {radius: $radius}
  - transitions: {}
mark: {type: swarm, views: $views}
