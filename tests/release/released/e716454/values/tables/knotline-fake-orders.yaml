rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 30698, digest: x3f0d7a7b}
events.id: {filled: 30698, sum: 471198951, digest: xcf45be29}
events.time: {filled: 30698, digest: xe2703a77}
events.seller: {filled: 30698, sum: 318746918, digest: x15012e9e}
events.buyer: {filled: 30698, sum: 373156287776, digest: x977e3914}
events.category: {filled: 30698, distinct: 8, digest: x5f90f83c}
events.amount: {filled: 30698, sum: 1824728.27, size: 1824728.27, weighted: 902666.608}
events.quantity: {filled: 30698, sum: 291419, digest: xa048277b}
events.address: {filled: 30032, distinct: 6, digest: xc8b44e3f}
events.text: {filled: 12326, distinct: 7, digest: xce5b258f}
events.fake: {filled: 1654, sum: 99, digest: x4aaf78af}
events.saliency: {filled: 30698, sum: 393.327972, size: 393.327972, weighted: 197.992517}
events.reason: {filled: 360, distinct: 2, digest: xc5dcda61}
rules: {rows: 4, digest: x8a6cd744}
rules.rank: {filled: 4, sum: 10, digest: x10020213}
rules.rule: {filled: 4, distinct: 4, digest: xa98ada35}
rules.saliency: {filled: 4, sum: 1.98048356, size: 1.98048356, weighted: 0.438001652}
rules.rows: {filled: 4, sum: 1654, digest: xc4a3f91a}
rules.salient: {filled: 4, sum: 99, digest: x2b0656e4}
quality: {rows: 2, digest: x73959f37}
quality.scope: {filled: 2, distinct: 2, digest: x5a8feb61}
quality.rows: {filled: 2, sum: 3308, digest: xa8587296}
quality.salient: {filled: 2, sum: 198, digest: xecec3fb6}
quality.precision: {filled: 2, sum: 2, digest: x54419b00}
quality.recall: {filled: 2, sum: 1.97979798, size: 1.97979798, weighted: 1.43797485}
quality.auc: {filled: 2, sum: 1.99861964, size: 1.99861964, weighted: 1.45057753}
quality.average_precision: {filled: 2, sum: 1.99033288, size: 1.99033288, weighted: 1.44502885}
quality.base_rate: {filled: 2, sum: 0.119709794, size: 0.119709794, weighted: 0.086879491}
quality.folds: {filled: 1, distinct: 1, digest: x4ed6d3b8}
to_label: {rows: 300, digest: xd48e245a}
to_label.label: {filled: 0}
to_label.id: {filled: 300, sum: 4109376, digest: x11983a88}
to_label.time: {filled: 300, digest: xa2850c81}
to_label.seller: {filled: 300, sum: 3010774, digest: x294c07d2}
to_label.buyer: {filled: 300, sum: 30235584096, digest: x19f95043}
to_label.category: {filled: 300, distinct: 8, digest: x42b095c5}
to_label.amount: {filled: 300, sum: 17703.52, size: 17703.52, weighted: 8871.56297}
to_label.quantity: {filled: 300, sum: 220479, digest: xc8d8f196}
to_label.address: {filled: 263, distinct: 6, digest: xa886ac21}
to_label.text: {filled: 147, distinct: 7, digest: x5da2410c}
to_label.fake: {filled: 0}
to_label.saliency: {filled: 300, sum: 33.8538802, size: 33.8538802, weighted: 18.9358196}
to_label.reason: {filled: 34, distinct: 2, digest: xc828ff73}
map: {rows: 383, digest: xc2bfe377}
map.category: {filled: 383, distinct: 8, digest: x55b3a54e}
map.interval: {filled: 383, distinct: 48, digest: x17e989b1}
map.transactions: {filled: 383, sum: 30698, digest: x7fa405ac}
map.saliency: {filled: 383, sum: 393.32797, size: 393.32797, weighted: 128.311952}
map.volume: {filled: 383, sum: 291419, digest: x3f783da4}
map.salient: {filled: 383, sum: 360, digest: x253a0bd8}
knots: {rows: 22765, digest: x459b773e}
knots.seller: {filled: 22765, sum: 239003139, digest: x1b29002c}
knots.interval: {filled: 22765, distinct: 48, digest: x36913662}
knots.category: {filled: 22765, distinct: 8, digest: xc13e9b2a}
knots.transactions: {filled: 22765, sum: 30698, digest: x5c25b93c}
knots.saliency: {filled: 22765, sum: 393.325409, size: 393.325409, weighted: 128.88544}
knots.peak: {filled: 22765, sum: 58.9585192, size: 58.9585192, weighted: 27.3035977}
knots.size: {filled: 22765, sum: 291419, digest: xf7ff8ef2}
knots.stem: {filled: 22765, sum: 1824728.27, size: 1824728.27, weighted: 915729.567}
knots.hollow: {filled: 22765, sum: 330, digest: x4e48e79c}
knotlines: {rows: 1221, digest: xeae57cbf, first: ['7001', '7013', '7014', '7015', '7012']}
knotlines.seller: {filled: 1221, sum: 12866739, digest: xe69c2866}
knotlines.importance: {filled: 1221, sum: 355.172547, size: 355.172547, weighted: 206.648448}
knotlines.saliency: {filled: 1221, sum: 393.327926, size: 393.327926, weighted: 226.23408}
knotlines.transactions: {filled: 1221, sum: 30698, digest: xafdd7adc}
findings: {has: [rank, kind, text, subject, period, value]}
