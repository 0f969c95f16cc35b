rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 262568, digest: x18bc9149}
events.household_id: {filled: 262568, sum: 338993864, digest: xe98a7b75}
events.store_id: {filled: 262568, sum: 867104975, digest: xd389a51d}
events.basket_id: {filled: 262568, sum: 9265766700185644, digest: x62b1a7ec}
events.product_id: {filled: 262568, sum: 675507935070, digest: x2a9daf41}
events.quantity: {filled: 262568, sum: 327830, digest: x1deefc38}
events.sales_value: {filled: 262568, sum: 883788.65, size: 883788.65, weighted: 441242.655}
events.retail_disc: {filled: 262568, sum: 172286.25, size: 172286.25, weighted: 85781.068}
events.coupon_disc: {filled: 262568, sum: 462.69, size: 462.69, weighted: 228.109096}
events.coupon_match_disc: {filled: 262568, sum: 101.2, size: 101.2, weighted: 51.8070016}
events.week: {filled: 262568, sum: 7110980, digest: x61db38c0}
events.transaction_timestamp: {filled: 262568, digest: x96101e9e}
events.department: {filled: 262568, distinct: 6, digest: xd1bbe47e}
events.product_type: {filled: 262568, distinct: 518, digest: x4aa3677b}
events.saliency: {filled: 262568, sum: 5562.10072, size: 5562.10072, weighted: 2776.91878}
events.reason: {filled: 25, distinct: 18, digest: xfc5d631b}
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
to_label: {rows: 300, digest: x804f3ce2}
to_label.label: {filled: 0}
to_label.household_id: {filled: 300, sum: 390826, digest: xbfe18a38}
to_label.store_id: {filled: 300, sum: 711328, digest: x637812d7}
to_label.basket_id: {filled: 300, sum: 10623020553034, digest: xb4ff49db}
to_label.product_id: {filled: 300, sum: 1167047465, digest: xc5e02701}
to_label.quantity: {filled: 300, sum: 383, digest: x65c8b128}
to_label.sales_value: {filled: 300, sum: 1440.85, size: 1440.85, weighted: 713.491069}
to_label.retail_disc: {filled: 300, sum: 338.64, size: 338.64, weighted: 180.044759}
to_label.coupon_disc: {filled: 300, sum: 0, digest: x00000000}
to_label.coupon_match_disc: {filled: 300, sum: 0, digest: x00000000}
to_label.week: {filled: 300, sum: 8201, digest: xfdd18746}
to_label.transaction_timestamp: {filled: 300, digest: x1b41a5d8}
to_label.department: {filled: 300, distinct: 6, digest: x013a4b59}
to_label.product_type: {filled: 300, distinct: 114, digest: x1774ec4a}
to_label.saliency: {filled: 300, sum: 26.794412, size: 26.794412, weighted: 13.074523}
to_label.reason: {filled: 2, distinct: 2, digest: x17acd15e}
map: {rows: 162, digest: xf65a27e8}
map.category: {filled: 162, distinct: 6, digest: xc3391435}
map.interval: {filled: 162, distinct: 27, digest: xee59dc80}
map.transactions: {filled: 162, sum: 262477, digest: xec19116a}
map.saliency: {filled: 162, sum: 5560.98821, size: 5560.98821, weighted: 2814.52937}
map.volume: {filled: 162, sum: 327721, digest: xd4782d5a}
map.salient: {filled: 162, sum: 25, digest: x5912e681}
knots: {rows: 81303, digest: x180e9e5f}
knots.seller: {filled: 81303, sum: 103005110, digest: xbfea26b8}
knots.interval: {filled: 81303, distinct: 27, digest: x83a7fb02}
knots.category: {filled: 81303, distinct: 6, digest: x651acad3}
knots.transactions: {filled: 81303, sum: 262477, digest: x1f61153d}
knots.saliency: {filled: 81303, sum: 5560.98821, size: 5560.98821, weighted: 2786.21923}
knots.peak: {filled: 81303, sum: 2460.75793, size: 2460.75793, weighted: 1228.24134}
knots.size: {filled: 81303, sum: 327721, digest: x2ce6c401}
knots.stem: {filled: 81303, sum: 883493.84, size: 883493.84, weighted: 441073.514}
knots.hollow: {filled: 81303, sum: 0, digest: x00000000}
knotlines: {rows: 2421, digest: x3502a044, first: ['27', '891', '1117', '1767', '1633']}
knotlines.seller: {filled: 2421, sum: 3024387, digest: x3bb7ed7c}
knotlines.importance: {filled: 2421, sum: 325.455515, size: 325.455515, weighted: 166.037608}
knotlines.saliency: {filled: 2421, sum: 5560.98821, size: 5560.98821, weighted: 2776.05474}
knotlines.transactions: {filled: 2421, sum: 262477, digest: xe26a9b8a}
findings: {has: [rank, kind, text, subject, period, value]}
