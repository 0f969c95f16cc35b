# A whole report on payments: the totals, the oddest with their reasons, and when and to whom.
wakeline: 1
title: Which payments need a second look?
data: {sample: orders}
params:
  peers: {description: "The column whose rows have like prices. By default, the category."}
  limit: {description: "An amount that needs approval, to find purchases split just under it."}
transforms:
  - saliency: {peers: $peers, limit: $limit}
  - aggregate:
      name: totals
      measures:
        rows: {count: true}
        sellers: {distinct: seller}
        total: {sum: amount}
        odd: {count: saliency > 0.5}
        odd_total: {sum: "case when saliency > 0.5 then amount else 0 end"}
  - aggregate:
      name: weekly
      by: {week: "date_trunc('week', time)"}
      measures: {salient: {count: saliency > 0.5}}
  - aggregate:
      name: largest
      where: saliency > 0.5
      by: {seller: "cast(seller as varchar)"}
      measures: {amount: {sum: amount}}
      top: 10
columns: 2
charts:
  - span: 2
    mark:
      type: numbers
      table: totals
      values:
        - {column: rows, noun: transaction}
        - {column: sellers, noun: seller}
        - {column: total, format: money, label: Paid in all}
        - {column: odd, noun: transaction, label: to look at}
        - {column: odd_total, format: money, label: Paid in those}
  - {mark: {type: knotline, importance: peak}, span: 2}
  - title: When the salient ones fall
    findings: 0
    mark:
      type: vega-lite
      table: weekly
      mark: bar
      encoding: {x: {field: week}, y: {field: salient, title: Salient transactions}}
  - title: Who has the most money in salient ones
    findings: 0
    mark:
      type: vega-lite
      table: largest
      mark: bar
      encoding: {y: {field: seller, sort: -x, axis: {title: null, labelLimit: 220}}, x: {field: amount, title: The money in them, axis: {tickCount: 4}}}
