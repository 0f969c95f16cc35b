rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 4624, digest: x32623480}
events.household_id: {filled: 4624, sum: 5661196, digest: xafcd7ba5}
events.store_id: {filled: 4624, sum: 14865863, digest: x92743313}
events.basket_id: {filled: 4624, sum: 167778809617938, digest: xa9dc6e5d}
events.product_id: {filled: 4624, sum: 10607312183, digest: xbddf1149}
events.quantity: {filled: 4624, sum: 5805, digest: x700db46d}
events.sales_value: {filled: 4624, sum: 12466.84, size: 12466.84, weighted: 6171.75492}
events.retail_disc: {filled: 4624, sum: 4049.61, size: 4049.61, weighted: 2042.51511}
events.coupon_disc: {filled: 4624, sum: 188.84, size: 188.84, weighted: 98.2906123}
events.coupon_match_disc: {filled: 4624, sum: 14.7, size: 14.7, weighted: 6.85170092}
events.week: {filled: 4624, sum: 142327, digest: x3110f98b}
events.transaction_timestamp: {filled: 4624, digest: x58ef76b0}
events.product_category: {filled: 4624, distinct: 1, digest: x82c9aeab}
events.dollars: {filled: 4624, sum: 12466.84, size: 12466.84, weighted: 6171.75492}
loyalty: {rows: 2940, digest: x8e4c62d0}
loyalty.provider: {filled: 2940, distinct: 1, digest: xb32c8ff1}
loyalty.period: {filled: 2940, distinct: 12, digest: x6ea5ed98}
loyalty.user: {filled: 2940, sum: 3648087, digest: x88b83b7c}
loyalty.sessions: {filled: 0}
loyalty.level: {filled: 2940, sum: 2783, digest: x497858bc}
loyalty.amount: {filled: 2940, sum: 12466.84, size: 12466.84, weighted: 6344.74845}
layers: {rows: 48, digest: x30012704}
layers.provider: {filled: 48, distinct: 1, digest: x5361e72e}
layers.period: {filled: 48, distinct: 12, digest: xca6d9fde}
layers.level: {filled: 48, sum: 72, digest: x3d33b0fb}
layers.users: {filled: 48, sum: 2940, digest: x614de140}
layers.name: {filled: 48, distinct: 4, digest: x7ce81ea6}
layers.complete: {filled: 48, sum: 48, digest: xe6268816}
layers.amount: {filled: 48, sum: 12466.84, size: 12466.84, weighted: 6364.01785}
branches: {rows: 258, digest: x6b94c5f3}
branches.provider: {filled: 258, distinct: 1, digest: xe02e3a9b}
branches.period: {filled: 258, distinct: 11, digest: xac8cdce9}
branches.source: {filled: 214, sum: 326, digest: xa649d3be}
branches.target: {filled: 214, sum: 315, digest: x5ab6cee2}
branches.users: {filled: 258, sum: 4536, digest: xfb9a8214}
branches.complete: {filled: 258, sum: 258, digest: x750f1b7a}
branches.amount_gained: {filled: 258, sum: 9070.45, size: 9070.45, weighted: 5052.62967}
branches.amount_lost: {filled: 258, sum: 8285.48, size: 8285.48, weighted: 3679.1938}
lifecycle: {rows: 12, digest: x75b695f9}
lifecycle.provider: {filled: 12, distinct: 1, digest: xd4d879cb}
lifecycle.period: {filled: 12, distinct: 12, digest: xf29b67f7}
lifecycle.users: {filled: 12, sum: 2940, digest: xe8ba9f81}
lifecycle.new: {filled: 12, sum: 1191, digest: x39f96b72}
lifecycle.retained: {filled: 12, sum: 859, digest: x56fcf184}
lifecycle.returned: {filled: 12, sum: 890, digest: x29706a7b}
lifecycle.lost: {filled: 12, sum: 1776, digest: x3f4d2a58}
lifecycle.complete: {filled: 12, sum: 12, digest: xf989a205}
lifecycle.amount: {filled: 12, sum: 12466.84, size: 12466.84, weighted: 6067.51819}
lifecycle.amount_gained: {filled: 12, sum: 9070.45, size: 9070.45, weighted: 4401.77909}
lifecycle.amount_lost: {filled: 12, sum: 8285.48, size: 8285.48, weighted: 3645.45752}
cohorts: {rows: 78, digest: xb6713ddb}
cohorts.provider: {filled: 78, distinct: 1, digest: x677f17ac}
cohorts.cohort: {filled: 78, distinct: 12, digest: x93fb9e68}
cohorts.age: {filled: 78, sum: 286, digest: xb793ae3b}
cohorts.period: {filled: 78, distinct: 12, digest: xbde8a92a}
cohorts.users: {filled: 78, sum: 2940, digest: xfd9bf0f8}
cohorts.share: {filled: 78, sum: 26.1149513, size: 26.1149513, weighted: 13.4159862}
cohorts.complete: {filled: 78, sum: 78, digest: xd5fe9d25}
findings: {has: [rank, kind, text, subject, period, value]}
