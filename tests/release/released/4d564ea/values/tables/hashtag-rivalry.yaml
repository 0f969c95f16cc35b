rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 129617, digest: x3298d531}
events.user: {filled: 129617, sum: 1242321350, digest: x6b676c74}
events.time: {filled: 129617, digest: xfd909421}
events.text: {filled: 129617, distinct: 12243, digest: xed780ccb}
events.influence: {filled: 129617, sum: 1019698789, digest: x3e88b0cd}
events.relevant: {filled: 693, distinct: 1, digest: xa2c653fa}
events.topic: {filled: 129617, distinct: 8, digest: xdb3f8c23}
events.group: {filled: 18115, distinct: 3, digest: x02997b8c}
classifier: {rows: 1, digest: x00000000}
classifier.precision: {filled: 1, sum: 0.951492537, size: 0.951492537, weighted: 0.0}
classifier.recall: {filled: 1, sum: 0.988372093, size: 0.988372093, weighted: 0.0}
publics: {rows: 16420, digest: x00000000}
coopetition: {rows: 232, digest: x8751a88b}
coopetition.window: {filled: 232, distinct: 29, digest: xb2f9e22e}
coopetition.topic: {filled: 232, distinct: 8, digest: x33fd71fe}
coopetition.competition: {filled: 232, sum: 8.16723834, size: 8.16723834, weighted: 4.45486396}
coopetition.cooperation: {filled: 232, sum: 12.0160221, size: 12.0160221, weighted: 6.29622449}
coopetition.power: {filled: 232, sum: 3.84878374, size: 20.0094059, weighted: 1.84136052}
coopetition.posts: {filled: 232, sum: 476059.0, size: 476059.0, weighted: 236773.98}
coopetition.fitted: {filled: 232, sum: 232, digest: x2dba3c6e}
contributions: {rows: 696, digest: xd7d30d27}
contributions.window: {filled: 696, distinct: 29, digest: x18eda68c}
contributions.topic: {filled: 696, distinct: 8, digest: x9bf855fc}
contributions.group: {filled: 696, distinct: 3, digest: xf0da8dd0}
contributions.competition: {filled: 696, sum: 8.16723834, size: 8.16723834, weighted: 4.1821535}
contributions.cooperation: {filled: 696, sum: 12.0160221, size: 12.0160221, weighted: 6.96169034}
contributions.power: {filled: 696, sum: 3.84878374, size: 20.1832604, weighted: 2.77953684}
fit: {rows: 232, digest: xc134c888}
fit.window: {filled: 232, distinct: 29, digest: xb2f9e22e}
fit.topic: {filled: 232, distinct: 8, digest: x33fd71fe}
fit.r2: {filled: 232, sum: 78.3898833, size: 78.3898833, weighted: 39.9387273}
fit.se: {filled: 232, sum: 5.89109722, size: 5.89109722, weighted: 3.00985238}
fit.durbin_watson: {filled: 232, sum: 464.6185, size: 464.6185, weighted: 237.813343}
fit.observations: {filled: 232, sum: 10208, digest: x69bde30e}
fit.terms: {filled: 232, sum: 402, digest: xe29056db}
terms: {rows: 402, digest: xb699843b}
terms.window: {filled: 402, distinct: 29, digest: xe515b5a4}
terms.topic: {filled: 402, distinct: 8, digest: x2ae83418}
terms.effect: {filled: 402, distinct: 5, digest: xded94a5e}
terms.group: {filled: 170, distinct: 3, digest: x731bdd71}
terms.advocated: {filled: 170, distinct: 8, digest: x8438386e}
terms.partner: {filled: 105, distinct: 8, digest: x446ae797}
terms.audience: {filled: 402, distinct: 8, digest: xc744741b}
terms.coefficient: {filled: 402, sum: 7366.95574, size: 13159.7472, weighted: 3806.31105}
terms.sr2: {filled: 402, sum: 95.739311, size: 95.739311, weighted: 47.6521881}
terms.p: {filled: 402, sum: 46.493639, size: 46.493639, weighted: 21.8763073}
similarity: {rows: 1624, digest: xacbcde4c}
similarity.window: {filled: 1624, distinct: 29, digest: xe4d52f47}
similarity.topic: {filled: 1624, distinct: 8, digest: x6bee1df8}
similarity.other: {filled: 1624, distinct: 8, digest: x6bee1df8}
similarity.correlation: {filled: 1624, sum: 145.650631, size: 336.68449, weighted: 72.985378}
similarity.cosine: {filled: 1624, sum: 143.571779, size: 143.571779, weighted: 72.7489699}
similarity.similarity: {filled: 1624, sum: 14.2803469, size: 31.0152053, weighted: 7.20099115}
shifts: {rows: 708, digest: x1b698edd}
shifts.window: {filled: 708, distinct: 28, digest: xe2bd197c}
shifts.group: {filled: 708, distinct: 3, digest: x81123161}
shifts.source: {filled: 708, distinct: 8, digest: xdaf76f95}
shifts.target: {filled: 708, distinct: 8, digest: xf7caf57b}
shifts.share: {filled: 708, sum: 3.19715824, size: 3.19715824, weighted: 1.56093637}
