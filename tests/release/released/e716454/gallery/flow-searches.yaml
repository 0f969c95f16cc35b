wakeline: 1
title: Aster's bad fortnight sent its searchers to Birch
description: Synthetic search log of 1,500 people.
data: {sample: searches}
nouns: {user: [person, people], provider: engine, event: search}
findings: 2
transforms:
  - sessionize: {gap: 30m}
  - loyalty-bin: {period: week, bins: [1, 2, 4, 7], scales: {month: [1, 4, 10, 20]}}
mark:
  type: flow
  providers: [Aster, Birch]
  select: {provider: Birch, period: 2024-02-05, source: outside}
