rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 1647, digest: x07e3d6cd}
events.user: {filled: 1647, sum: 1240210, digest: xbd5a6591}
events.time: {filled: 1647, digest: x4c18906f}
events.end: {filled: 764, digest: xe7345abc}
events.provider: {filled: 1647, distinct: 2, digest: x63e324ea}
events.amount: {filled: 1647, sum: 61240, digest: xf105889e}
loyalty: {rows: 13714, digest: xd8063f21}
loyalty.provider: {filled: 13714, distinct: 2, digest: x6f973c74}
loyalty.period: {filled: 13714, distinct: 18, digest: x470684bd}
loyalty.user: {filled: 13714, sum: 10164562, digest: x80e5bab3}
loyalty.sessions: {filled: 0}
loyalty.level: {filled: 13714, sum: 0, digest: x00000000}
loyalty.subscriptions: {filled: 13714, sum: 13714, digest: xd140cc6f}
layers: {rows: 36, digest: x26cebd5c}
layers.provider: {filled: 36, distinct: 2, digest: x5731930e}
layers.period: {filled: 36, distinct: 18, digest: xab476014}
layers.level: {filled: 36, sum: 0, digest: x00000000}
layers.users: {filled: 36, sum: 13714, digest: x32c45d7a}
layers.name: {filled: 36, distinct: 1, digest: x7a514e65}
layers.complete: {filled: 36, sum: 36, digest: xec9ce611}
branches: {rows: 102, digest: xb18a5711}
branches.provider: {filled: 102, distinct: 2, digest: x770c75fd}
branches.period: {filled: 102, distinct: 17, digest: xad81ddba}
branches.source: {filled: 68, sum: 0, digest: x00000000}
branches.target: {filled: 68, sum: 0, digest: x00000000}
branches.users: {filled: 102, sum: 13901, digest: xd0caa943}
branches.complete: {filled: 102, sum: 102, digest: xc911e130}
lifecycle: {rows: 36, digest: x744d9cbd}
lifecycle.provider: {filled: 36, distinct: 2, digest: x5731930e}
lifecycle.period: {filled: 36, distinct: 18, digest: xab476014}
lifecycle.users: {filled: 36, sum: 13714, digest: x32c45d7a}
lifecycle.new: {filled: 36, sum: 1647, digest: xc10ff7b8}
lifecycle.retained: {filled: 36, sum: 12067, digest: x1a0887d3}
lifecycle.returned: {filled: 36, sum: 0, digest: x00000000}
lifecycle.lost: {filled: 36, sum: 764, digest: x0bb2d0cf}
lifecycle.complete: {filled: 36, sum: 36, digest: xec9ce611}
cohorts: {rows: 342, digest: xf9d8e6e8}
cohorts.provider: {filled: 342, distinct: 2, digest: xbc56f507}
cohorts.cohort: {filled: 342, distinct: 18, digest: xe12f383d}
cohorts.age: {filled: 342, sum: 1938, digest: x3cfe05ee}
cohorts.period: {filled: 342, distinct: 18, digest: xd51ce943}
cohorts.users: {filled: 342, sum: 13714, digest: x1357b18b}
cohorts.share: {filled: 342, sum: 252.257594, size: 252.257594, weighted: 123.784109}
cohorts.complete: {filled: 342, sum: 342, digest: x47d289a2}
findings: {has: [rank, kind, text, subject, period, value]}
