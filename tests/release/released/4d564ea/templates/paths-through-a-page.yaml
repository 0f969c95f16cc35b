# See the pages that visitors pass before and after a page that matters, such as a checkout.
wakeline: 1
title: What do visitors see on their way?
data: {sample: clicks}
params:
  pages: {description: "One page, or a list. By default /, or else the busiest landing page."}
  site: {description: "The site's host, such as example.org. By default it is told from the data."}
  gap: {default: 30m, description: The idle time that ends a session.}
  min-clicks: {default: 0, min: 0, description: Leave out the links with fewer clicks than this.}
transforms:
  - clean-log: {site: $site}
  - sessionize: {gap: $gap}
  - paths: {}
mark: {type: tree, views: sessions, through: $pages, min-clicks: $min-clicks}
