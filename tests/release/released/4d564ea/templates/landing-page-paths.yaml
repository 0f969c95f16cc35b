# See where visitors go from a landing page, beside the shortest way that the links allow.
wakeline: 1
title: Where do visitors go from here?
data: {sample: clicks}
params:
  root: {description: "The landing page. By default /, or else the busiest."}
  site: {description: "The site's host, such as example.org. By default it is told from the data."}
  gap: {default: 30m, description: The idle time that ends a session.}
  highlight: {description: A page whose two paths to compare.}
transforms:
  - clean-log: {site: $site}
  - sessionize: {gap: $gap}
  - paths: {}
mark: {type: tree, root: $root, views: [structure, usage], method: usage, highlight: $highlight}
