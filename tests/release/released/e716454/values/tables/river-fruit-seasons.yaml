rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 35002, digest: xec894031}
events.household_id: {filled: 35002, sum: 45222241, digest: xa38f88e6}
events.store_id: {filled: 35002, sum: 110527267, digest: xa46fad47}
events.basket_id: {filled: 35002, sum: 1226570828967681, digest: x17ac2c83}
events.product_id: {filled: 35002, sum: 43062723501, digest: x087a3c1d}
events.quantity: {filled: 35002, sum: 49309, digest: xe4a89a10}
events.sales_value: {filled: 35002, sum: 97330.72, size: 97330.72, weighted: 48733.9452}
events.retail_disc: {filled: 35002, sum: 19451.03, size: 19451.03, weighted: 9716.43216}
events.coupon_disc: {filled: 35002, sum: 0, digest: x00000000}
events.coupon_match_disc: {filled: 35002, sum: 0, digest: x00000000}
events.week: {filled: 35002, sum: 927703, digest: x3ad068fb}
events.transaction_timestamp: {filled: 35002, digest: x1e174660}
events.product_category: {filled: 35002, distinct: 7, digest: xb04155e8}
events.product_type: {filled: 35002, distinct: 47, digest: x56bcde12}
events.fruit: {filled: 35002, distinct: 7, digest: xe53e88b9}
volume: {rows: 84, digest: x99776de2}
volume.period: {filled: 84, distinct: 12, digest: xa23fd7c5}
volume.topic: {filled: 84, distinct: 7, digest: x9e3fb245}
volume.posts: {filled: 84, sum: 35002, digest: x4cf3a7cd}
volume.share: {filled: 84, sum: 12.0, size: 12.0, weighted: 5.55271282}
volume.complete: {filled: 84, sum: 84, digest: xd2c36e27}
findings: {has: [rank, kind, text, subject, period, value]}
