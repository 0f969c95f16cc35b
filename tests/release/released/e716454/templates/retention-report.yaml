# A whole report on retention: headline numbers, the flow, who comes and goes, and each cohort.
wakeline: 1
title: Do people keep coming back?
data: {sample: searches}
fields: {provider: none}
params:
  period: {default: week, choices: [day, week, month, quarter, year, auto], description: The calendar period.}
  gap: {default: 30m, description: The idle time that ends a visit.}
  window: {description: "The time that the flow shows, such as [2024-01, 2024-06]."}
transforms:
  - sessionize: {gap: $gap}
  - loyalty-bin: {period: $period}
  - aggregate:
      name: totals
      table: lifecycle
      measures:
        everyone: {sum: new}
        active: {mean: "case when complete then users end"}
        stayed: {sum: "case when complete then retained end"}
        before: {sum: "case when complete then retained + lost end"}
        back: {sum: "case when complete then returned end"}
        arrived: {sum: "case when complete and retained + lost > 0 then returned + new end"}
  - aggregate:
      name: comings
      table: lifecycle
      where: complete and retained + lost > 0
      by: period
      measures: {Stayed: {sum: retained}, New: {sum: new}, Back: {sum: returned}, Left: {sum: -lost}}
  - aggregate:
      name: grid
      table: cohorts
      where: complete and age between 1 and 12
      by: [cohort, age]
      measures: {share: {mean: share}}
columns: 2
charts:
  - span: 2
    mark:
      type: numbers
      table: totals
      values:
        - {column: everyone, noun: user, label: in all}
        - {column: active, label: Active in an average period}
        - {column: stayed, per: before, format: percent, label: Still there in the next period}
        - {column: back, per: arrived, format: percent, label: Of arrivals have been here before}
  - {mark: {type: flow, views: [flow], window: $window}, span: 2, height: 320}
  - title: Who stays, comes and goes
    description: Against the period before. Incomplete periods are left out.
    mark:
      type: vega-lite
      table: comings
      transform: [{fold: [Stayed, Back, New, Left], as: [move, count]}]
      mark: bar
      encoding: {x: {field: period}, y: {field: count, axis: {title: null}}, color: {field: move}}
  - title: How long each cohort lasts
    description: The first cohort includes everyone who started before the data.
    mark:
      type: vega-lite
      table: grid
      mark: rect
      encoding:
        x: {field: age, type: ordinal, title: Periods since first seen}
        y: {field: cohort, type: ordinal, title: First seen}
        color: {field: share, title: Active, scale: {zero: true}, legend: {format: .0%}}
