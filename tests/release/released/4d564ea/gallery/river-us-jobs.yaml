wakeline: 1
title: Where America lost its jobs, and where it won them back
description: >-
  Monthly changes in payroll jobs by sector, added up by quarter, 2006 to 2013.
  Source: US Bureau of Labor Statistics, via vega-datasets.
data: {dataset: us-employment}
fields: {time: month}
width: 1200
height: 620
transforms:
  - filter: month between '2006-03-01' and '2013-12-01'
  - derive:
      industry: manufacturing + mining_and_logging
      offices: financial_activities + information
      leisure: leisure_and_hospitality + other_services
  - fold:
      columns:
        construction: Construction
        industry: Factories, mines
        trade_transportation_utilties: Trade, transport
        offices: Finance, media
        professional_and_business_services: Business services
        education_and_health_services: Health, education
        leisure: Leisure, other
        government: Government
mark:
  type: river
  change: true
  period: quarter
  unit: thousand jobs a quarter
  above: Adding jobs
  below: Losing jobs
