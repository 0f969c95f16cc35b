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
classifier: {rows: 1, digest: x511c23f7}
classifier.topic: {filled: 0}
classifier.trained: {filled: 1, sum: 450, digest: xa2f8988b}
classifier.held_out: {filled: 1, sum: 300, digest: x5b5c8ff5}
classifier.precision: {filled: 1, sum: 0.951492537, size: 0.951492537, weighted: 0.301466747}
classifier.recall: {filled: 1, sum: 0.988372093, size: 0.988372093, weighted: 0.313151504}
classifier.posts: {filled: 1, sum: 143486, digest: xd88adeb4}
classifier.kept: {filled: 1, sum: 129617, digest: x0011e55a}
publics: {rows: 16420, digest: xdf28913e}
publics.user: {filled: 16420, sum: 181761305, digest: xf031b5f7}
publics.public: {filled: 16420, distinct: 3, digest: xcb26c031}
publics.topics: {filled: 2170, sum: 5775, digest: xb533ee03}
publics.topic: {filled: 284, distinct: 8, digest: x8a2abccd}
publics.posts: {filled: 16420, sum: 129617, digest: xabe11600}
publics.influence: {filled: 16420, sum: 14031382, digest: x504ad65c}
publics.leader: {filled: 16420, sum: 140, digest: x09f06242}
coopetition: {rows: 232, digest: xe3548cf3}
coopetition.window: {filled: 232, distinct: 29, digest: xb2f9e22e}
coopetition.topic: {filled: 232, distinct: 8, digest: x33fd71fe}
coopetition.competition: {filled: 232, sum: 8.40623336, size: 8.40623336, weighted: 4.55087516}
coopetition.cooperation: {filled: 232, sum: 13.0378747, size: 13.0378747, weighted: 6.99408405}
coopetition.power: {filled: 232, sum: 4.63164137, size: 21.2157558, weighted: 2.44320889}
coopetition.posts: {filled: 232, sum: 476059, digest: xe655351b}
coopetition.fitted: {filled: 232, sum: 232, digest: x2dba3c6e}
contributions: {rows: 696, digest: xd7d30d27}
contributions.window: {filled: 696, distinct: 29, digest: x18eda68c}
contributions.topic: {filled: 696, distinct: 8, digest: x9bf855fc}
contributions.group: {filled: 696, distinct: 3, digest: xf0da8dd0}
contributions.competition: {filled: 696, sum: 8.40623336, size: 8.40623336, weighted: 4.34110485}
contributions.cooperation: {filled: 696, sum: 13.0378747, size: 13.0378747, weighted: 7.04831258}
contributions.power: {filled: 696, sum: 4.63164137, size: 21.4441081, weighted: 2.70720772}
fit: {rows: 232, digest: xf8bb5b79}
fit.window: {filled: 232, distinct: 29, digest: xb2f9e22e}
fit.topic: {filled: 232, distinct: 8, digest: x33fd71fe}
fit.r2: {filled: 232, sum: 57.8625033, size: 57.8625033, weighted: 28.9932345}
fit.se: {filled: 232, sum: 6.94068782, size: 6.94068782, weighted: 3.47009962}
fit.durbin_watson: {filled: 232, sum: 463.853097, size: 463.853097, weighted: 229.786546}
fit.observations: {filled: 232, sum: 10208, digest: x69bde30e}
fit.terms: {filled: 232, sum: 326, digest: xa5b80457}
fit.without: {filled: 0}
terms: {rows: 326, digest: x0b7e15f4}
terms.window: {filled: 326, distinct: 29, digest: x44ceed40}
terms.topic: {filled: 326, distinct: 8, digest: x87fc172b}
terms.effect: {filled: 326, distinct: 5, digest: xfea6d60a}
terms.group: {filled: 94, distinct: 3, digest: xc76c6a93}
terms.advocated: {filled: 94, distinct: 7, digest: xe1978560}
terms.partner: {filled: 65, distinct: 7, digest: x47168f7f}
terms.audience: {filled: 326, distinct: 8, digest: xd8f3174e}
terms.coefficient: {filled: 326, sum: 7699.57822, size: 7703.42896, weighted: 2997.31087}
terms.sr2: {filled: 326, sum: 72.846046, size: 72.846046, weighted: 36.7803721}
terms.p: {filled: 326, sum: 46.9007498, size: 46.9007498, weighted: 22.1605638}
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
volume: {rows: 416, digest: x4f46b5fa}
volume.period: {filled: 416, distinct: 52, digest: xcacb9ab9}
volume.topic: {filled: 416, distinct: 8, digest: xc7278e9d}
volume.posts: {filled: 416, sum: 129617, digest: x6ce74a9f}
volume.share: {filled: 416, sum: 52.0, size: 52.0, weighted: 27.3221271}
volume.complete: {filled: 416, sum: 408, digest: x244784c1}
findings: {has: [rank, kind, text, subject, period, value]}
