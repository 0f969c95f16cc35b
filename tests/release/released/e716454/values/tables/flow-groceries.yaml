rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {has: [household_id, store_id, basket_id, product_id, quantity, sales_value, retail_disc, coupon_disc, coupon_match_disc, week, transaction_timestamp, session]}
sessions: {rows: 143132, digest: x845f422e}
sessions.user: {filled: 143132, sum: 179790215, digest: xb378e3a1}
sessions.session: {filled: 143132, distinct: 143132, digest: x9b1d5dd2}
sessions.start: {filled: 143132, digest: xbdfb679e}
sessions.end: {filled: 143132, digest: x60a9938a}
sessions.events: {filled: 143132, sum: 1468773, digest: xec183165}
switches: {rows: 0, digest: x00000000}
switches.user: {filled: 0}
switches.time: {filled: 0}
switches.source: {filled: 0}
switches.target: {filled: 0}
loyalty: {rows: 24372, digest: x2d48102d}
loyalty.provider: {filled: 24372, distinct: 1, digest: xa16e470a}
loyalty.period: {filled: 24372, distinct: 12, digest: xdcbc89a0}
loyalty.user: {filled: 24372, sum: 30503522, digest: x4a71bb53}
loyalty.sessions: {filled: 24372, sum: 143132, digest: x8793e18a}
loyalty.level: {filled: 24372, sum: 29440, digest: xa1ff38db}
layers: {rows: 48, digest: x44dec172}
layers.provider: {filled: 48, distinct: 1, digest: x5361e72e}
layers.period: {filled: 48, distinct: 12, digest: xca6d9fde}
layers.level: {filled: 48, sum: 72, digest: x3d33b0fb}
layers.users: {filled: 48, sum: 24372, digest: xb6e99082}
layers.name: {filled: 48, distinct: 4, digest: x89fd98c7}
layers.complete: {filled: 48, sum: 48, digest: xe6268816}
branches: {rows: 256, digest: x37d479da}
branches.provider: {filled: 256, distinct: 1, digest: xbcb4d0f9}
branches.period: {filled: 256, distinct: 11, digest: x1e0cf12d}
branches.source: {filled: 215, sum: 318, digest: xb823c37a}
branches.target: {filled: 215, sum: 318, digest: xb823c37a}
branches.users: {filled: 256, sum: 24471, digest: x35e05c82}
branches.complete: {filled: 256, sum: 256, digest: x20cd8079}
lifecycle: {rows: 12, digest: xe4794e03}
lifecycle.provider: {filled: 12, distinct: 1, digest: xd4d879cb}
lifecycle.period: {filled: 12, distinct: 12, digest: xf29b67f7}
lifecycle.users: {filled: 12, sum: 24372, digest: x4ad48885}
lifecycle.new: {filled: 12, sum: 2469, digest: x9819733f}
lifecycle.retained: {filled: 12, sum: 20234, digest: xc4e55f2b}
lifecycle.returned: {filled: 12, sum: 1669, digest: x2d9e5d14}
lifecycle.lost: {filled: 12, sum: 2081, digest: xd541a4c6}
lifecycle.complete: {filled: 12, sum: 12, digest: xf989a205}
cohorts: {rows: 78, digest: xf9c84015}
cohorts.provider: {filled: 78, distinct: 1, digest: x677f17ac}
cohorts.cohort: {filled: 78, distinct: 12, digest: x93fb9e68}
cohorts.age: {filled: 78, sum: 286, digest: xb793ae3b}
cohorts.period: {filled: 78, distinct: 12, digest: xbde8a92a}
cohorts.users: {filled: 78, sum: 24372, digest: xaba6cf63}
cohorts.share: {filled: 78, sum: 54.6219852, size: 54.6219852, weighted: 23.8726894}
cohorts.complete: {filled: 78, sum: 78, digest: xd5fe9d25}
findings: {has: [rank, kind, text, subject, period, value]}
