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
    transforms:
      - traffic
      - aggregate:
          name: responses
          table: traffic
          measures: {requests: {sum: requests}, failed: {sum: failed}}
    mark:
      type: numbers
      table: totals
      values:
        - {column: sessions, noun: session}
        - {column: views, label: Page views}
        - {column: views, per: sessions, label: Views in each session}
        - {table: responses, column: failed, per: requests, format: percent, label: "Of all requests fail, with those for files and by robots"}
  - {mark: {type: tree, method: paths, entrances: $entrances}, span: 2}
  - title: Where most visits end
    findings: 0
    mark:
      type: vega-lite
      table: ends
      mark: bar
      encoding: {y: {field: page, sort: -x, axis: {title: null, labelLimit: 220}}, x: {field: exits, axis: {tickCount: 4}}}
  - title: The pages that fail most
    findings: 0
    mark:
      type: vega-lite
      table: failing
      mark: bar
      encoding: {y: {field: page, sort: -x, axis: {title: null, labelLimit: 220}}, x: {field: errors, title: Failed requests by people, axis: {tickCount: 4}}}
  - title: Traffic over time
    span: 2
    height: 160
    mark:
      type: vega-lite
      table: traffic
      mark: bar
      encoding: {x: {field: period}, y: {field: sessions}}
