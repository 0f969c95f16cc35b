rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 305214, digest: x466a7079}
events.user: {filled: 305214, sum: 5787370092, digest: xf7703f3d}
events.time: {filled: 305214, digest: xfa56287b}
events.topic: {filled: 305214, distinct: 8, digest: x8af22745}
events.text: {filled: 305214, distinct: 11520, digest: xc652685e}
events.group: {filled: 44910, distinct: 3, digest: x7ba268ea}
events.influence: {filled: 305214, sum: 2439447486, digest: x2c373bac}
coopetition: {rows: 240, digest: x43d9f7a7}
coopetition.window: {filled: 240, distinct: 30, digest: x23345b86}
coopetition.topic: {filled: 240, distinct: 8, digest: x2420aae4}
coopetition.competition: {filled: 240, sum: 13.1224447, size: 13.1224447, weighted: 6.97117082}
coopetition.cooperation: {filled: 240, sum: 17.4206753, size: 17.4206753, weighted: 8.63386685}
coopetition.power: {filled: 240, sum: 4.29823058, size: 29.7945579, weighted: 1.66269604}
coopetition.posts: {filled: 240, sum: 1153466, digest: xc2ceeb37}
coopetition.fitted: {filled: 240, sum: 240, digest: x7ec0a871}
contributions: {rows: 720, digest: x691d587a}
contributions.window: {filled: 720, distinct: 30, digest: x699d1294}
contributions.topic: {filled: 720, distinct: 8, digest: x6c6200ad}
contributions.group: {filled: 720, distinct: 3, digest: x30278aa8}
contributions.competition: {filled: 720, sum: 13.1224447, size: 13.1224447, weighted: 5.80347889}
contributions.cooperation: {filled: 720, sum: 17.4206753, size: 17.4206753, weighted: 8.81955215}
contributions.power: {filled: 720, sum: 4.29823058, size: 30.2656762, weighted: 3.01607327}
fit: {rows: 240, digest: x612b283f}
fit.window: {filled: 240, distinct: 30, digest: x23345b86}
fit.topic: {filled: 240, distinct: 8, digest: x2420aae4}
fit.r2: {filled: 240, sum: 84.0384015, size: 84.0384015, weighted: 40.2329731}
fit.se: {filled: 240, sum: 6.26668418, size: 6.26668418, weighted: 3.04086274}
fit.durbin_watson: {filled: 240, sum: 502.68469, size: 502.68469, weighted: 244.973751}
fit.observations: {filled: 240, sum: 21600, digest: x9b41f38f}
fit.terms: {filled: 240, sum: 444, digest: xef161341}
fit.without: {filled: 0}
terms: {rows: 444, digest: x689cb511}
terms.window: {filled: 444, distinct: 30, digest: xfa6b5ea1}
terms.topic: {filled: 444, distinct: 8, digest: x81903888}
terms.effect: {filled: 444, distinct: 5, digest: x96e02cda}
terms.group: {filled: 204, distinct: 3, digest: xd184b4dd}
terms.advocated: {filled: 204, distinct: 6, digest: x882dc77f}
terms.partner: {filled: 122, distinct: 8, digest: xee70ef10}
terms.audience: {filled: 444, distinct: 8, digest: xb635497a}
terms.coefficient: {filled: 444, sum: 4612.36705, size: 4612.57253, weighted: 2293.2486}
terms.sr2: {filled: 444, sum: 103.591675, size: 103.591675, weighted: 50.0077833}
terms.p: {filled: 444, sum: 21.2934113, size: 21.2934113, weighted: 12.0687271}
similarity: {rows: 1680, digest: x53963738}
similarity.window: {filled: 1680, distinct: 30, digest: xf66e80b0}
similarity.topic: {filled: 1680, distinct: 8, digest: xfce4ac3f}
similarity.other: {filled: 1680, distinct: 8, digest: xfce4ac3f}
similarity.correlation: {filled: 1680, sum: 154.237154, size: 321.632077, weighted: 75.4032693}
similarity.cosine: {filled: 1680, sum: 137.931005, size: 137.931005, weighted: 67.7046209}
similarity.similarity: {filled: 1680, sum: 13.5478034, size: 26.8430327, weighted: 6.64586928}
shifts: {rows: 668, digest: xaf335c00}
shifts.window: {filled: 668, distinct: 29, digest: xf42a9289}
shifts.group: {filled: 668, distinct: 3, digest: x3801a2a2}
shifts.source: {filled: 668, distinct: 8, digest: x670256ed}
shifts.target: {filled: 668, distinct: 8, digest: x852a2897}
shifts.share: {filled: 668, sum: 2.2616272, size: 2.2616272, weighted: 1.09463165}
volume: {rows: 192, digest: xf6010cd4}
volume.period: {filled: 192, distinct: 24, digest: x976ea5b0}
volume.topic: {filled: 192, distinct: 8, digest: x834d5583}
volume.posts: {filled: 192, sum: 305214, digest: x91172478}
volume.share: {filled: 192, sum: 24.0, size: 24.0, weighted: 11.8248037}
volume.complete: {filled: 192, sum: 192, digest: x989a205b}
findings: {has: [rank, kind, text, subject, period, value]}
