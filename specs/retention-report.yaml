# A whole report on retention: headline numbers, the flow, who comes and goes, and each cohort.
wakeline: 1
title: Do people keep coming back?
data: {sample: searches}
fields: {provider: none}
params:
  period: {default: week, choices: [day, week, month, quarter, year, auto], description: The calendar period.}
  gap: {default: 30m, description: The idle time that ends a visit.}
  window: {description: "The time to count, such as [2024-01, 2024-06] or last 13 weeks."}
window: $window
transforms:
  - sessionize: {gap: $gap}
  - loyalty-bin: {period: $period}
  - loyalty-totals
  - aggregate:
      name: totals
      table: overall
      measures:
        everyone: {sum: first_seen}
        active: {mean: "case when complete then users end"}
        stayed: {sum: "case when comparable then retained end"}
        before: {sum: "case when comparable then previous end"}
        back: {sum: "case when comparable then returned end"}
        arrived: {sum: "case when comparable then arrived end"}
  - aggregate:
      name: comings
      table: overall
      where: comparable
      by: period
      measures: {Stayed: {sum: retained}, New: {sum: new}, Back: {sum: returned}, Left: {sum: -lost}}
  - aggregate:
      name: grid
      table: overall_cohorts
      where: complete and age between 1 and 12
      by: [cohort, age]
      measures: {share: {mean: share}}
columns: 2
charts:
  - span: 2
    transforms: [loyalty-totals]  # for the labels, also where a spec replaces the list above
    mark:
      type: numbers
      table: totals
      values:
        - {column: everyone, noun: user, label: in all}
        - {column: active, label: "Active in an average ${calendar.period}"}
        - {column: stayed, per: before, format: percent, label: "Still there the next ${calendar.period}"}
        - {column: back, per: arrived, format: percent, label: Of arrivals have been here before}
  - {mark: {type: flow, views: [flow]}, span: 2, height: 320}
  - title: Who stays, comes and goes
    description: Each bar is against the one before, where the data covers both.
    span: 2
    height: 180
    findings: 0
    mark:
      type: vega-lite
      table: comings
      transform: [{fold: [Stayed, Back, New, Left], as: [move, count]}]
      mark: bar
      encoding: {x: {field: period}, y: {field: count, axis: {title: null}}, color: {field: move}}
  - {mark: cohorts, span: 2}
