rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {has: [household_id, store_id, basket_id, product_id, quantity, sales_value, retail_disc, coupon_disc, coupon_match_disc, week, transaction_timestamp, session]}
sessions: {rows: 143212, digest: x7b4fc1de}
sessions.user: {filled: 143212, sum: 179872526, digest: x5f3568d3}
sessions.session: {filled: 143212, distinct: 143212, digest: x1c1637a3}
sessions.start: {filled: 143212, digest: xf3296c62}
sessions.end: {filled: 143212, digest: x2963645f}
sessions.events: {filled: 143212, sum: 1469307, digest: x01288550}
switches: {rows: 0, digest: x00000000}
switches.user: {filled: 0}
switches.time: {filled: 0}
switches.source: {filled: 0}
switches.target: {filled: 0}
loyalty: {rows: 24449, digest: xd1d01201}
loyalty.provider: {filled: 24449, distinct: 1, digest: xf730a9e5}
loyalty.period: {filled: 24449, distinct: 13, digest: xd99ae5c4}
loyalty.user: {filled: 24449, sum: 30582140, digest: xa5038383}
loyalty.sessions: {filled: 24449, sum: 143212, digest: xedb2eea5}
loyalty.level: {filled: 24449, sum: 17897, digest: xdb5a828c}
layers: {rows: 52, digest: xbc6c2c44}
layers.provider: {filled: 52, distinct: 1, digest: x9a54ba72}
layers.period: {filled: 52, distinct: 13, digest: x275b40ea}
layers.level: {filled: 52, sum: 78, digest: xd7a2aa65}
layers.users: {filled: 52, sum: 24449, digest: x209cfa4e}
layers.name: {filled: 52, distinct: 4, digest: x8aa5d88a}
layers.complete: {filled: 52, sum: 48, digest: xe6268816}
branches: {rows: 249, digest: x0a1733d5}
branches.provider: {filled: 249, distinct: 1, digest: x408bdf42}
branches.period: {filled: 249, distinct: 12, digest: x03e0ef25}
branches.source: {filled: 211, sum: 302, digest: xdbd7a2f0}
branches.target: {filled: 212, sum: 302, digest: x1cad8278}
branches.users: {filled: 249, sum: 26534, digest: xd2bbdc38}
branches.complete: {filled: 249, sum: 240, digest: x7ec0a871}
lifecycle: {rows: 13, digest: xafc97da7}
lifecycle.provider: {filled: 13, distinct: 1, digest: xe6952e9c}
lifecycle.period: {filled: 13, distinct: 13, digest: x09d6d03a}
lifecycle.users: {filled: 13, sum: 24449, digest: x76cd5c03}
lifecycle.new: {filled: 13, sum: 2469, digest: x9819733f}
lifecycle.retained: {filled: 13, sum: 20305, digest: x6f6dd407}
lifecycle.returned: {filled: 13, sum: 1675, digest: xf1e45bfb}
lifecycle.lost: {filled: 13, sum: 4067, digest: x3dfda835}
lifecycle.complete: {filled: 13, sum: 12, digest: xf989a205}
cohorts: {rows: 90, digest: x2408dcd5}
cohorts.provider: {filled: 90, distinct: 1, digest: x3c579177}
cohorts.cohort: {filled: 90, distinct: 12, digest: x86970660}
cohorts.age: {filled: 90, sum: 364, digest: x74581717}
cohorts.period: {filled: 90, distinct: 13, digest: xd4b18c4d}
cohorts.users: {filled: 90, sum: 24449, digest: xd4e9b962}
cohorts.share: {filled: 90, sum: 54.834492, size: 54.834492, weighted: 23.9889169}
cohorts.complete: {filled: 90, sum: 78, digest: xd5fe9d25}
totals: {rows: 1, digest: xc5a43bf8}
totals.everyone: {filled: 1, sum: 2469, digest: xfeb0b148}
totals.active: {filled: 1, sum: 2031, digest: xceea9036}
totals.stayed: {filled: 1, sum: 20234, digest: xffcb03e6}
totals.before: {filled: 1, sum: 22315, digest: x1a19ba5f}
totals.back: {filled: 1, sum: 1669, digest: x04c34fbe}
totals.arrived: {filled: 1, sum: 2156, digest: xf4dd625b}
comings: {rows: 11, digest: xdeb489fc}
comings.period: {filled: 11, distinct: 11, digest: xbf1f18b1}
comings.Stayed: {filled: 11, sum: 20234, digest: xc4e55f2b}
comings.New: {filled: 11, sum: 487, digest: xf251756e}
comings.Back: {filled: 11, sum: 1669, digest: x2d9e5d14}
comings.Left: {filled: 11, sum: -2081, digest: x5905248c}
grid: {rows: 66, digest: xe9040d31}
grid.cohort: {filled: 66, distinct: 11, digest: xa1603671}
grid.age: {filled: 66, sum: 286, digest: xb793ae3b}
grid.share: {filled: 66, sum: 42.62199, size: 42.62199, weighted: 21.6191903}
findings: {has: [chart, rank, kind, text, subject, period, value]}
