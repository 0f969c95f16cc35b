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
coopetition: {rows: 168, digest: x2b7b6f18}
coopetition.window: {filled: 168, distinct: 21, digest: xa1652309}
coopetition.topic: {filled: 168, distinct: 8, digest: xb2e3aad3}
coopetition.competition: {filled: 168, sum: 8.98534117, size: 8.98534117, weighted: 4.31427937}
coopetition.cooperation: {filled: 168, sum: 8.87902187, size: 8.87902187, weighted: 4.74072907}
coopetition.power: {filled: 168, sum: -0.106319305, size: 17.4023584, weighted: 0.426449696}
coopetition.posts: {filled: 168, sum: 1067579.0, size: 1067579.0, weighted: 537427.492}
coopetition.fitted: {filled: 168, sum: 168, digest: xa586dc4f}
contributions: {rows: 504, digest: xacdcea7f}
contributions.window: {filled: 504, distinct: 21, digest: xe42f691c}
contributions.topic: {filled: 504, distinct: 8, digest: x18ab0079}
contributions.group: {filled: 504, distinct: 3, digest: xbb4ee10f}
contributions.competition: {filled: 504, sum: 8.98534117, size: 8.98534117, weighted: 4.10029247}
contributions.cooperation: {filled: 504, sum: 8.87902187, size: 8.87902187, weighted: 4.5789583}
contributions.power: {filled: 504, sum: -0.106319305, size: 17.864363, weighted: 0.478665826}
fit: {rows: 168, digest: x6773060e}
fit.window: {filled: 168, distinct: 21, digest: xa1652309}
fit.topic: {filled: 168, distinct: 8, digest: xb2e3aad3}
fit.r2: {filled: 168, sum: 60.688249, size: 60.688249, weighted: 31.1391396}
fit.se: {filled: 168, sum: 3.89433749, size: 3.89433749, weighted: 2.05662149}
fit.durbin_watson: {filled: 168, sum: 351.465378, size: 351.465378, weighted: 183.641712}
fit.observations: {filled: 168, sum: 19992, digest: x9243ccc4}
fit.terms: {filled: 168, sum: 334, digest: x7df1f54a}
terms: {rows: 334, digest: xc5879264}
terms.window: {filled: 334, distinct: 21, digest: x08872331}
terms.topic: {filled: 334, distinct: 8, digest: xb5cd0184}
terms.effect: {filled: 334, distinct: 5, digest: x7a6b9f45}
terms.group: {filled: 166, distinct: 3, digest: xdaf0d255}
terms.advocated: {filled: 166, distinct: 8, digest: x3ef7557c}
terms.partner: {filled: 99, distinct: 7, digest: x8d484910}
terms.audience: {filled: 334, distinct: 8, digest: x712c76f2}
terms.coefficient: {filled: 334, sum: 1212.56036, size: 3507.69717, weighted: 764.712837}
terms.sr2: {filled: 334, sum: 76.7113329, size: 76.7113329, weighted: 38.6462112}
terms.p: {filled: 334, sum: 11.6896758, size: 11.6896758, weighted: 5.32968583}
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
