rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 30698, digest: x5056b633}
events.id: {filled: 30698, sum: 471198951, digest: xcf45be29}
events.time: {filled: 30698, digest: xe2703a77}
events.seller: {filled: 30698, sum: 318746918, digest: x15012e9e}
events.buyer: {filled: 30698, sum: 373156287776, digest: x977e3914}
events.category: {filled: 30698, distinct: 8, digest: x5f90f83c}
events.amount: {filled: 30698, sum: 1824728.27, size: 1824728.27, weighted: 902673.401}
events.quantity: {filled: 30698, sum: 291419, digest: xa048277b}
events.address: {filled: 30032, distinct: 6, digest: xc8b44e3f}
events.text: {filled: 12326, distinct: 7, digest: xce5b258f}
events.fake: {filled: 1654, sum: 99, digest: x4aaf78af}
events.saliency: {filled: 30698, sum: 996.334365, size: 996.334365, weighted: 497.843751}
events.reason: {filled: 17, distinct: 17, digest: xd57927d0}
rules: {rows: 0, digest: x00000000}
rules.rank: {filled: 0}
rules.rule: {filled: 0}
rules.saliency: {filled: 0}
rules.rows: {filled: 0}
rules.salient: {filled: 0}
quality: {rows: 0, digest: x00000000}
quality.scope: {filled: 0}
quality.rows: {filled: 0}
quality.salient: {filled: 0}
quality.precision: {filled: 0}
quality.recall: {filled: 0}
quality.auc: {filled: 0}
quality.average_precision: {filled: 0}
quality.base_rate: {filled: 0}
quality.folds: {filled: 0}
to_label: {rows: 300, digest: xc063b60d}
to_label.label: {filled: 0}
to_label.id: {filled: 300, sum: 4549922, digest: xd16525cf}
to_label.time: {filled: 300, digest: x52de57f2}
to_label.seller: {filled: 300, sum: 3062582, digest: x1f325b3f}
to_label.buyer: {filled: 300, sum: 12275528996, digest: x37d732a8}
to_label.category: {filled: 300, distinct: 8, digest: xe0532593}
to_label.amount: {filled: 300, sum: 29054.78, size: 29054.78, weighted: 13888.0547}
to_label.quantity: {filled: 300, sum: 222629, digest: xf653f535}
to_label.address: {filled: 279, distinct: 6, digest: xe738ac10}
to_label.text: {filled: 139, distinct: 7, digest: x0d545d55}
to_label.fake: {filled: 21, sum: 6, digest: xfcc4d102}
to_label.saliency: {filled: 300, sum: 31.002726, size: 31.002726, weighted: 14.622922}
to_label.reason: {filled: 3, distinct: 3, digest: x5b2046c4}
totals: {rows: 1, digest: x35722991}
totals.rows: {filled: 1, sum: 30698, digest: x9c4b0822}
totals.sellers: {filled: 1, sum: 1221, digest: xed3c251a}
totals.total: {filled: 1, sum: 1824728.27, size: 1824728.27, weighted: 380954.414}
totals.odd: {filled: 1, sum: 17, digest: x2da9f703}
totals.odd_total: {filled: 1, sum: 30.56, size: 30.56, weighted: 6.3801099}
weekly: {rows: 1, digest: xfdac707f}
weekly.week: {filled: 1, digest: x7ea56457}
weekly.salient: {filled: 1, sum: 17, digest: x2da9f703}
largest: {rows: 10, digest: x5c917e09}
largest.seller: {filled: 10, distinct: 10, digest: x788ea90b}
largest.amount: {filled: 10, sum: 27.82, size: 27.82, weighted: 14.3031285}
map: {rows: 383, digest: x083bafc4}
map.category: {filled: 383, distinct: 8, digest: x55b3a54e}
map.interval: {filled: 383, distinct: 48, digest: x17e989b1}
map.transactions: {filled: 383, sum: 30698, digest: x7fa405ac}
map.saliency: {filled: 383, sum: 996.334365, size: 996.334365, weighted: 449.978136}
map.volume: {filled: 383, sum: 291419, digest: x3f783da4}
map.salient: {filled: 383, sum: 17, digest: x993d782f}
knots: {rows: 22765, digest: xf0613dba}
knots.seller: {filled: 22765, sum: 239003139, digest: x1b29002c}
knots.interval: {filled: 22765, distinct: 48, digest: x36913662}
knots.category: {filled: 22765, distinct: 8, digest: xc13e9b2a}
knots.transactions: {filled: 22765, sum: 30698, digest: x5c25b93c}
knots.saliency: {filled: 22765, sum: 996.334365, size: 996.334365, weighted: 499.166339}
knots.peak: {filled: 22765, sum: 831.215077, size: 831.215077, weighted: 418.63365}
knots.size: {filled: 22765, sum: 291419, digest: xf7ff8ef2}
knots.stem: {filled: 22765, sum: 1824728.27, size: 1824728.27, weighted: 917223.214}
knots.hollow: {filled: 22765, sum: 0, digest: x00000000}
knotlines: {rows: 1221, digest: xeae57cbf, first: ['7002', '7023', '7024', '7021', '7018']}
knotlines.seller: {filled: 1221, sum: 12866739, digest: xe69c2866}
knotlines.importance: {filled: 1221, sum: 167.600295, size: 167.600295, weighted: 86.2678059}
knotlines.saliency: {filled: 1221, sum: 996.334365, size: 996.334365, weighted: 509.359608}
knotlines.transactions: {filled: 1221, sum: 30698, digest: xafdd7adc}
findings: {has: [chart, rank, kind, text, subject, period, value]}
