# See where visitors go from a landing page, beside the shortest way that the links allow.
wakeline: 1
title: Where do visitors go?
data: {sample: clicks}
params:
  root: {description: "The landing page. By default /, or else the busiest."}
  site: {description: "The site's host, such as example.org. By default it is told from the data."}
  gap: {default: 30m, description: The idle time that ends a session.}
  highlight: {description: A page whose two paths to compare.}
  entrances: {default: false, description: "true starts outside the site; auto does where few start at the root."}
  method: {default: usage, choices: [usage, structure, paths], description: The tree in the table.}
  views: {default: [structure, usage], description: "Any of structure, usage, paths and sessions."}
  background: {default: false, description: "Drop the requests of scripts, feeds and probes."}
  fold-ids: {default: false, description: "Make one page of many, such as /item/:id."}
transforms:
  - clean-log: {site: $site, background: $background, fold-ids: $fold-ids}
  - sessionize: {gap: $gap}
  - paths: {}
mark:
  type: tree
  root: $root
  entrances: $entrances
  views: $views
  method: $method
  select: $highlight
