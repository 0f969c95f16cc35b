# See how visitors come in, the paths that they really take, and where they leave.
wakeline: 1
title: How do visitors come in, and where do they leave?
data: {sample: clicks}
params:
  site: {description: "The site's host, such as example.org. By default it is told from the data."}
  gap: {default: 30m, description: The idle time that ends a session.}
  entrances: {default: auto, description: "true starts outside the site; auto does where few start at the root."}
  root: {description: Follow only the sessions that start at this page.}
  goal: {description: "Run backwards from this page, such as a checkout."}
  background: {default: true, description: "Drop the requests of scripts, feeds and probes."}
  fold-ids: {default: true, description: "Make one page of many, such as /item/:id."}
transforms:
  - clean-log: {site: $site, background: $background, fold-ids: $fold-ids}
  - sessionize: {gap: $gap}
  - paths: {}
mark: {type: tree, method: paths, entrances: $entrances, root: $root, goal: $goal}
