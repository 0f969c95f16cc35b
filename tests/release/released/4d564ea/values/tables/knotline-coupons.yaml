rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 18891, digest: x7d2dc061}
events.household_id: {filled: 18891, sum: 24684765, digest: x50432a93}
events.store_id: {filled: 18891, sum: 59358199, digest: xf37bef15}
events.basket_id: {filled: 18891, sum: 674461919917508, digest: x94a72b56}
events.product_id: {filled: 18891, sum: 86077872555, digest: x10a350a2}
events.quantity: {filled: 18891, sum: 26502, digest: x5f740cf0}
events.sales_value: {filled: 18891, sum: 77333.49, size: 77333.49, weighted: 38487.3666}
events.retail_disc: {filled: 18891, sum: 19533.07, size: 19533.07, weighted: 9815.03673}
events.coupon_disc: {filled: 18891, sum: 19787.61, size: 19787.61, weighted: 9926.80757}
events.coupon_match_disc: {filled: 18891, sum: 4539.65, size: 4539.65, weighted: 2250.93853}
events.week: {filled: 18891, sum: 538674, digest: x065992f9}
events.transaction_timestamp: {filled: 18891, digest: x20cecfaa}
events.department: {filled: 18891, distinct: 14, digest: xb45150e8}
events.product_type: {filled: 18889, distinct: 684, digest: x507cac2f}
events.coupon_share: {filled: 18891, sum: 6612.95189, size: 6612.95189, weighted: 3308.32492}
events.saliency: {filled: 18891, sum: 6612.95189, size: 6612.95189, weighted: 3308.32492}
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
to_label: {rows: 300, digest: xbe81dbc8}
to_label.label: {filled: 0}
to_label.household_id: {filled: 300, sum: 407963, digest: x7726ed78}
to_label.store_id: {filled: 300, sum: 1000896, digest: x5c8890ba}
to_label.basket_id: {filled: 300, sum: 10825077860216, digest: xc93ec187}
to_label.product_id: {filled: 300, sum: 1378663073, digest: x2cee3065}
to_label.quantity: {filled: 300, sum: 382, digest: xdb8c9a1c}
to_label.sales_value: {filled: 300, sum: 1314.11, size: 1314.11, weighted: 632.939003}
to_label.retail_disc: {filled: 300, sum: 317.35, size: 317.35, weighted: 158.095142}
to_label.coupon_disc: {filled: 300, sum: 610.31, size: 610.31, weighted: 295.253878}
to_label.coupon_match_disc: {filled: 300, sum: 45.94, size: 45.94, weighted: 22.4257938}
to_label.week: {filled: 300, sum: 9032, digest: xdbda156d}
to_label.transaction_timestamp: {filled: 300, digest: xa6733a21}
to_label.department: {filled: 300, distinct: 14, digest: xbe2aeb16}
to_label.product_type: {filled: 298, distinct: 134, digest: xaab5fde5}
to_label.coupon_share: {filled: 300, sum: 159.534494, size: 159.534494, weighted: 80.6777395}
to_label.saliency: {filled: 300, sum: 159.534494, size: 159.534494, weighted: 80.6777395}
map: {rows: 211, digest: xee851ff1}
map.category: {filled: 211, distinct: 14, digest: x067876e5}
map.interval: {filled: 211, distinct: 26, digest: x6168acc7}
map.transactions: {filled: 211, sum: 9761, digest: x6f79f661}
map.saliency: {filled: 211, sum: 3381.88996, size: 3381.88996, weighted: 1351.01069}
map.volume: {filled: 211, sum: 13518.0, size: 13518.0, weighted: 5334.40662}
knots: {rows: 4796, digest: x6bb6ed8d}
knots.seller: {filled: 4796, sum: 6146289, digest: x535f9523}
knots.interval: {filled: 4796, distinct: 26, digest: xbc85978f}
knots.category: {filled: 4796, distinct: 14, digest: x7e88a3e7}
knots.transactions: {filled: 4796, sum: 9761, digest: x082af87b}
knots.saliency: {filled: 4796, sum: 3381.88991, size: 3381.88991, weighted: 1739.72551}
knots.peak: {filled: 4796, sum: 1957.25057, size: 1957.25057, weighted: 998.060019}
knots.size: {filled: 4796, sum: 13518.0, size: 13518.0, weighted: 6818.74149}
knots.stem: {filled: 4796, sum: 39326.31, size: 39326.31, weighted: 19743.962}
knots.hollow: {filled: 4796, sum: 0, digest: x00000000}
knotlines: {rows: 1113, digest: x1e6b6524, first: ['2119', '1110', '2467', '574', '1166']}
knotlines.seller: {filled: 1113, sum: 1393972, digest: x3ffe5a47}
knotlines.importance: {filled: 1113, sum: 1369.10418, size: 1369.10418, weighted: 650.852132}
knotlines.saliency: {filled: 1113, sum: 3381.88995, size: 3381.88995, weighted: 1636.26147}
knotlines.transactions: {filled: 1113, sum: 9761, digest: x402e5596}
