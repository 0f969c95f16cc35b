rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 30698, digest: x5abc7ac8}
events.id: {filled: 30698, sum: 471198951, digest: xcf45be29}
events.time: {filled: 30698, digest: xe2703a77}
events.seller: {filled: 30698, sum: 318746918, digest: x15012e9e}
events.buyer: {filled: 30698, sum: 373156287776, digest: x977e3914}
events.category: {filled: 30698, distinct: 8, digest: x5f90f83c}
events.amount: {filled: 30698, sum: 1824728.27, size: 1824728.27, weighted: 910810.652}
events.quantity: {filled: 30698, sum: 291419, digest: xa048277b}
events.address: {filled: 30032, distinct: 6, digest: xc8b44e3f}
events.text: {filled: 12326, distinct: 7, digest: xce5b258f}
events.fake: {filled: 1654, sum: 99, digest: x4aaf78af}
events.saliency: {filled: 30698, sum: 291419.0, size: 291419.0, weighted: 155859.374}
rules: {rows: 0, digest: x00000000}
rules.rank: {filled: 0}
rules.rule: {filled: 0}
rules.saliency: {filled: 0, sum: 0.0, size: 0.0, weighted: 0.0}
rules.rows: {filled: 0}
rules.salient: {filled: 0}
quality: {rows: 0, digest: x00000000}
quality.scope: {filled: 0}
quality.rows: {filled: 0}
quality.salient: {filled: 0}
quality.precision: {filled: 0, sum: 0.0, size: 0.0, weighted: 0.0}
quality.recall: {filled: 0, sum: 0.0, size: 0.0, weighted: 0.0}
quality.auc: {filled: 0, sum: 0.0, size: 0.0, weighted: 0.0}
quality.average_precision: {filled: 0, sum: 0.0, size: 0.0, weighted: 0.0}
to_label: {rows: 300, digest: x8998dc83}
to_label.label: {filled: 0}
to_label.id: {filled: 300, sum: 4445402, digest: x2a794e2c}
to_label.time: {filled: 300, digest: xda22e42c}
to_label.seller: {filled: 300, sum: 3092052, digest: x4cf2e495}
to_label.buyer: {filled: 300, sum: 5091502616, digest: x4bd1afb0}
to_label.category: {filled: 300, distinct: 8, digest: x4d457c1a}
to_label.amount: {filled: 300, sum: 19746.45, size: 19746.45, weighted: 10373.0333}
to_label.quantity: {filled: 300, sum: 223199, digest: xdb011367}
to_label.address: {filled: 291, distinct: 6, digest: xbc019762}
to_label.text: {filled: 146, distinct: 7, digest: xf99485c3}
to_label.fake: {filled: 17, sum: 2, digest: x54419b00}
to_label.saliency: {filled: 300, sum: 223199.0, size: 223199.0, weighted: 210635.807}
map: {rows: 383, digest: xf7bab41d}
map.category: {filled: 383, distinct: 8, digest: x55b3a54e}
map.interval: {filled: 383, distinct: 48, digest: x17e989b1}
map.transactions: {filled: 383, sum: 30698, digest: x7fa405ac}
map.saliency: {filled: 383, sum: 291419.0, size: 291419.0, weighted: 113058.805}
map.volume: {filled: 383, sum: 291419.0, size: 291419.0, weighted: 113058.805}
knots: {rows: 22765, digest: xf12c4379}
knots.seller: {filled: 22765, sum: 239003139, digest: x1b29002c}
knots.interval: {filled: 22765, distinct: 48, digest: x36913662}
knots.category: {filled: 22765, distinct: 8, digest: xc13e9b2a}
knots.transactions: {filled: 22765, sum: 30698, digest: x5c25b93c}
knots.saliency: {filled: 22765, sum: 291419.0, size: 291419.0, weighted: 80114.7005}
knots.peak: {filled: 22765, sum: 281624.0, size: 281624.0, weighted: 75362.5562}
knots.size: {filled: 22765, sum: 291419.0, size: 291419.0, weighted: 80114.7005}
knots.stem: {filled: 22765, sum: 1824728.27, size: 1824728.27, weighted: 907399.348}
knots.hollow: {filled: 22765, sum: 0, digest: x00000000}
knotlines: {rows: 1221, digest: xeae57cbf, first: ['7002', '7021', '7023', '7019', '7017']}
knotlines.seller: {filled: 1221, sum: 12866739, digest: xe69c2866}
knotlines.importance: {filled: 1221, sum: 246112.0, size: 246112.0, weighted: 157762.612}
knotlines.saliency: {filled: 1221, sum: 291419.0, size: 291419.0, weighted: 180833.549}
knotlines.transactions: {filled: 1221, sum: 30698, digest: xafdd7adc}
