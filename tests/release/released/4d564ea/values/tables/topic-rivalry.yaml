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
coopetition: {rows: 240, digest: xab829754}
coopetition.window: {filled: 240, distinct: 30, digest: x23345b86}
coopetition.topic: {filled: 240, distinct: 8, digest: x2420aae4}
coopetition.competition: {filled: 240, sum: 13.49303, size: 13.49303, weighted: 7.52734298}
coopetition.cooperation: {filled: 240, sum: 13.0665875, size: 13.0665875, weighted: 6.00998243}
coopetition.power: {filled: 240, sum: -0.426442472, size: 26.1255117, weighted: -1.51736055}
coopetition.posts: {filled: 240, sum: 1153466.0, size: 1153466.0, weighted: 576871.088}
coopetition.fitted: {filled: 240, sum: 240, digest: x7ec0a871}
contributions: {rows: 720, digest: x691d587a}
contributions.window: {filled: 720, distinct: 30, digest: x699d1294}
contributions.topic: {filled: 720, distinct: 8, digest: x6c6200ad}
contributions.group: {filled: 720, distinct: 3, digest: x30278aa8}
contributions.competition: {filled: 720, sum: 13.49303, size: 13.49303, weighted: 5.9458055}
contributions.cooperation: {filled: 720, sum: 13.0665875, size: 13.0665875, weighted: 6.49340548}
contributions.power: {filled: 720, sum: -0.426442472, size: 26.3640896, weighted: 0.547599983}
fit: {rows: 240, digest: x9d4a29e7}
fit.window: {filled: 240, distinct: 30, digest: x23345b86}
fit.topic: {filled: 240, distinct: 8, digest: x2420aae4}
fit.r2: {filled: 240, sum: 91.0965236, size: 91.0965236, weighted: 49.5161955}
fit.se: {filled: 240, sum: 5.47570226, size: 5.47570226, weighted: 2.87290544}
fit.durbin_watson: {filled: 240, sum: 503.01351, size: 503.01351, weighted: 264.958351}
fit.observations: {filled: 240, sum: 21600, digest: x9b41f38f}
fit.terms: {filled: 240, sum: 476, digest: xdc148ef1}
terms: {rows: 476, digest: x1882b560}
terms.window: {filled: 476, distinct: 30, digest: x374a2198}
terms.topic: {filled: 476, distinct: 8, digest: xd014587a}
terms.effect: {filled: 476, distinct: 5, digest: x8cc01116}
terms.group: {filled: 236, distinct: 3, digest: x177a5585}
terms.advocated: {filled: 236, distinct: 8, digest: x79872b16}
terms.partner: {filled: 136, distinct: 8, digest: x6e14b1a6}
terms.audience: {filled: 476, distinct: 8, digest: x895e643d}
terms.coefficient: {filled: 476, sum: 9100.05642, size: 10790.4675, weighted: 5405.46732}
terms.sr2: {filled: 476, sum: 114.096029, size: 114.096029, weighted: 55.2439395}
terms.p: {filled: 476, sum: 23.2160366, size: 23.2160366, weighted: 12.8489561}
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
