wakeline: 1
title: Most trainees moved on to work, and almost none to higher education
description: >-
  What 712 young people in Northern Ireland did in the six years after they could leave school, 1993
  to 1999. Source: McVicar and Anyadike-Danes (2002); counts are unweighted.
data: data/school-leavers.csv
fields: {page: path}
nouns: {session: [person, people], page: [activity, activities], click: change}
findings: 0
theme: {colors: {Work: "#0072b2", Higher education: "#e69f00", Jobless: "#d55e00", School: "#332288", Training: "#cc79a7"}}
annotations:
  - {on: Training, text: 1 of 158 ever got to higher education}
transforms:
  - unnest: {column: path, by: ";"}
  - paths: {}
mark: {type: tree, method: paths, entrances: true, subgraph: {max-levels: 3}}
