# A whole report on a network of places: the moves between them, the busiest, and who gains.
wakeline: 1
title: How do people move around the network?
data: {sample: store-visits}
places: {data: {sample: stores}}
params:
  region: {description: "The region that the map shows. By default, all."}
columns: 2
transforms:
  - transitions: {}
  - aggregate:
      name: totals
      table: transitions
      where: origin <> destination
      measures: {moves: {sum: count}, routes: {count: true}, places: {distinct: origin}, largest: {max: count}}
charts:
  - span: 2
    mark:
      type: numbers
      table: totals
      values:
        - {column: moves, noun: move, label: that are not round trips}
        - {column: places, noun: place, label: that they start from}
        - {column: routes, label: Routes in use}
        - {column: largest, per: moves, format: percent, label: Take the busiest route}
  - {mark: {type: arc, region: $region, local-flows: true}, span: 2}
  - title: The most arrivals
    findings: 0
    transforms:
      - aggregate: {name: busiest, table: places, by: name, measures: {arrivals: {sum: arrivals}}, top: 10}
    mark:
      type: vega-lite
      table: busiest
      mark: bar
      encoding: {y: {field: name, sort: -x, axis: {title: null, labelLimit: 220}}, x: {field: arrivals, axis: {tickCount: 4}}}
  - title: The largest gains and losses
    transforms:
      - aggregate:
          name: balance
          table: places
          by: name
          measures: {size: {sum: abs(arrivals - departures)}, net: {sum: arrivals - departures}}
          top: 10
    mark:
      type: vega-lite
      table: balance
      mark: bar
      encoding:
        y: {field: name, sort: -x, axis: {title: null, labelLimit: 220}}
        x: {field: net, title: Arrivals less departures, axis: {tickCount: 4}}
