# Map a site from a table of links or a crawl, and find its broken links.
wakeline: 1
title: How is the site linked, and where is it broken?
data: {sample: site-links}
params:
  root: {description: "The page in the middle. By default /, or else the main landing page."}
  pages: {min: 1, max: 2000, description: "The most pages to draw. By default, as many as fit."}
mark:
  type: tree
  method: structure
  root: $root
  broken-links: true
  subgraph: {max-nodes: $pages}
