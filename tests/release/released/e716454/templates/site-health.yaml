# A whole report on a site: its traffic, the ways in, where visits end, and what is broken.
wakeline: 1
title: How healthy is the site?
data: {sample: clicks}
params:
  site: {description: "The site's host, such as example.org. By default it is told from the data."}
  gap: {default: 30m, description: The idle time that ends a session.}
  entrances: {default: auto, description: "true starts outside the site; auto does where few start at the root."}
transforms:
  - clean-log: {site: $site, background: true, fold-ids: true}
  - sessionize: {gap: $gap}
  - paths: {}
  - aggregate:
      name: totals
      table: pages
      measures: {sessions: {sum: entries}, views: {sum: views}, errors: {sum: errors}}
  - aggregate:
      name: ends
      table: pages
      by: page
      measures: {exits: {sum: exits}}
      top: 8
  - aggregate:
      name: failing
      table: pages
      where: errors > 0
      by: page
      measures: {errors: {sum: errors}}
      top: 8
columns: 2
charts:
  - span: 2
    mark:
      type: numbers
      table: totals
      values:
        - {column: sessions, noun: session}
        - {column: views, label: Page views}
        - {column: views, per: sessions, label: Views in each}
        - {column: errors, per: views, format: percent, label: Of views fail}
  - {mark: {type: tree, method: paths, entrances: $entrances}, span: 2}
  - title: Where most visits end
    mark:
      type: vega-lite
      table: ends
      mark: bar
      encoding: {y: {field: page, sort: -x, axis: {title: null}}, x: {field: exits}}
  - title: The pages that fail most
    mark:
      type: vega-lite
      table: failing
      mark: bar
      encoding: {y: {field: page, sort: -x, axis: {title: null}}, x: {field: errors, title: Failed views}}
