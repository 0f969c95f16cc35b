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
coopetition: {rows: 168, digest: xfb249726}
coopetition.window: {filled: 168, distinct: 21, digest: xa1652309}
coopetition.topic: {filled: 168, distinct: 8, digest: xb2e3aad3}
coopetition.competition: {filled: 168, sum: 8.68659928, size: 8.68659928, weighted: 4.54468181}
coopetition.cooperation: {filled: 168, sum: 11.6887335, size: 11.6887335, weighted: 5.75342491}
coopetition.power: {filled: 168, sum: 3.00213421, size: 19.7988048, weighted: 1.2087431}
coopetition.posts: {filled: 168, sum: 1067579, digest: x8212efad}
coopetition.fitted: {filled: 168, sum: 168, digest: xa586dc4f}
contributions: {rows: 504, digest: xacdcea7f}
contributions.window: {filled: 504, distinct: 21, digest: xe42f691c}
contributions.topic: {filled: 504, distinct: 8, digest: x18ab0079}
contributions.group: {filled: 504, distinct: 3, digest: xbb4ee10f}
contributions.competition: {filled: 504, sum: 8.68659928, size: 8.68659928, weighted: 4.09122238}
contributions.cooperation: {filled: 504, sum: 11.6887335, size: 11.6887335, weighted: 5.62758982}
contributions.power: {filled: 504, sum: 3.00213421, size: 20.0374546, weighted: 1.53636744}
fit: {rows: 168, digest: x9dd1b270}
fit.window: {filled: 168, distinct: 21, digest: xa1652309}
fit.topic: {filled: 168, distinct: 8, digest: xb2e3aad3}
fit.r2: {filled: 168, sum: 60.8789079, size: 60.8789079, weighted: 30.5455618}
fit.se: {filled: 168, sum: 4.33360445, size: 4.33360445, weighted: 2.05427676}
fit.durbin_watson: {filled: 168, sum: 351.663099, size: 351.663099, weighted: 172.068136}
fit.observations: {filled: 168, sum: 19992, digest: x9243ccc4}
fit.terms: {filled: 168, sum: 330, digest: xc3e8ef3c}
fit.without: {filled: 0}
terms: {rows: 330, digest: x763f1855}
terms.window: {filled: 330, distinct: 21, digest: x7eaff09e}
terms.topic: {filled: 330, distinct: 8, digest: xf83c40a3}
terms.effect: {filled: 330, distinct: 5, digest: xd067c9e0}
terms.group: {filled: 162, distinct: 3, digest: xf97ec33b}
terms.advocated: {filled: 162, distinct: 7, digest: xa515e9d5}
terms.partner: {filled: 97, distinct: 8, digest: x11095e8f}
terms.audience: {filled: 330, distinct: 8, digest: x2e8e2142}
terms.coefficient: {filled: 330, sum: 2733.47999, size: 2733.49319, weighted: 1298.54832}
terms.sr2: {filled: 330, sum: 77.6096923, size: 77.6096923, weighted: 39.7690721}
terms.p: {filled: 330, sum: 10.4953756, size: 10.4953756, weighted: 4.82387381}
similarity: {rows: 1176, digest: x890e0100}
similarity.window: {filled: 1176, distinct: 21, digest: x69c3f543}
similarity.topic: {filled: 1176, distinct: 8, digest: xe439abc5}
similarity.other: {filled: 1176, distinct: 8, digest: xe439abc5}
similarity.correlation: {filled: 1176, sum: 149.919689, size: 241.672864, weighted: 77.7649725}
similarity.cosine: {filled: 1176, sum: 97.0608592, size: 97.0608592, weighted: 48.5376489}
similarity.similarity: {filled: 1176, sum: 13.0006097, size: 20.3277936, weighted: 6.69311528}
shifts: {rows: 444, digest: x8811b0ed}
shifts.window: {filled: 444, distinct: 20, digest: x6d938a85}
shifts.group: {filled: 444, distinct: 3, digest: x850ebcaf}
shifts.source: {filled: 444, distinct: 8, digest: x3fa9c439}
shifts.target: {filled: 444, distinct: 8, digest: x064d146d}
shifts.share: {filled: 444, sum: 1.54059672, size: 1.54059672, weighted: 0.726262604}
volume: {rows: 192, digest: xf6010cd4}
volume.period: {filled: 192, distinct: 24, digest: x976ea5b0}
volume.topic: {filled: 192, distinct: 8, digest: x834d5583}
volume.posts: {filled: 192, sum: 305214, digest: x91172478}
volume.share: {filled: 192, sum: 24.0, size: 24.0, weighted: 11.8248037}
volume.complete: {filled: 192, sum: 192, digest: x989a205b}
findings: {has: [rank, kind, text, subject, period, value]}
