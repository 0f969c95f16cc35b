rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 79451, digest: x96de2eb5}
events.user: {filled: 79451, sum: 58572098, digest: x5c9d25a2}
events.time: {filled: 79451, digest: x7721b0dd}
events.provider: {filled: 79451, distinct: 3, digest: xe16d7782}
events.text: {filled: 79451, distinct: 268, digest: x883dae1a}
events.dwell: {filled: 79451, sum: 8693297, digest: x9efb7c22}
events.session: {filled: 79451, distinct: 26211, digest: x3a1d7061}
sessions: {rows: 26211, digest: xc9eacf06}
sessions.user: {filled: 26211, sum: 19288753, digest: x50ba9eec}
sessions.session: {filled: 26211, distinct: 26211, digest: x8301ab06}
sessions.start: {filled: 26211, digest: x0543d601}
sessions.end: {filled: 26211, digest: xe278e1e7}
sessions.events: {filled: 26211, sum: 79451, digest: xdf6687b2}
switches: {rows: 0, digest: x00000000}
switches.user: {filled: 0}
switches.time: {filled: 0}
switches.source: {filled: 0}
switches.target: {filled: 0}
loyalty: {rows: 11199, digest: xacb9c7dc}
loyalty.provider: {filled: 11199, distinct: 1, digest: xee2a01d3}
loyalty.period: {filled: 11199, distinct: 12, digest: x883c3307}
loyalty.user: {filled: 11199, sum: 8308212, digest: xa2149dc0}
loyalty.sessions: {filled: 11199, sum: 26211, digest: x1be6994d}
loyalty.level: {filled: 11199, sum: 5235, digest: x7d7591a8}
loyalty.satisfaction: {filled: 11199, sum: 7036.767, size: 7036.767, weighted: 3549.23508}
layers: {rows: 48, digest: x462468c1}
layers.provider: {filled: 48, distinct: 1, digest: x5361e72e}
layers.period: {filled: 48, distinct: 12, digest: xbbeff0ad}
layers.level: {filled: 48, sum: 72, digest: x3d33b0fb}
layers.users: {filled: 48, sum: 11199, digest: x3bba81e0}
layers.name: {filled: 48, distinct: 4, digest: xead69724}
layers.complete: {filled: 48, sum: 48, digest: xe6268816}
branches: {rows: 254, digest: xad41626c}
branches.provider: {filled: 254, distinct: 1, digest: x993b6757}
branches.period: {filled: 254, distinct: 11, digest: xe7f4eb0c}
branches.source: {filled: 211, sum: 303, digest: xe502fc86}
branches.target: {filled: 219, sum: 327, digest: xd06aa13f}
branches.users: {filled: 254, sum: 12858, digest: x03b533e9}
branches.complete: {filled: 254, sum: 254, digest: xcc8be578}
lifecycle: {rows: 12, digest: xf59afe03}
lifecycle.provider: {filled: 12, distinct: 1, digest: xd4d879cb}
lifecycle.period: {filled: 12, distinct: 12, digest: x6efbfc2b}
lifecycle.users: {filled: 12, sum: 11199, digest: x918b4ecc}
lifecycle.new: {filled: 12, sum: 1485, digest: x3577414e}
lifecycle.retained: {filled: 12, sum: 7677, digest: x9529569a}
lifecycle.returned: {filled: 12, sum: 2037, digest: xc04ab559}
lifecycle.lost: {filled: 12, sum: 2462, digest: x9d38eeae}
lifecycle.complete: {filled: 12, sum: 12, digest: xf989a205}
cohorts: {rows: 78, digest: xe980981d}
cohorts.provider: {filled: 78, distinct: 1, digest: x677f17ac}
cohorts.cohort: {filled: 78, distinct: 12, digest: x550df5cd}
cohorts.age: {filled: 78, sum: 286, digest: xb793ae3b}
cohorts.period: {filled: 78, distinct: 12, digest: x4dbdd864}
cohorts.users: {filled: 78, sum: 11199, digest: x0449d0d4}
cohorts.share: {filled: 78, sum: 55.8816275, size: 55.8816275, weighted: 24.2165313}
cohorts.complete: {filled: 78, sum: 78, digest: xd5fe9d25}
totals: {rows: 1, digest: x51820827}
totals.everyone: {filled: 1, sum: 1485, digest: x997abe9d}
totals.active: {filled: 1, sum: 933.25, size: 933.25, weighted: 297.137821}
totals.stayed: {filled: 1, sum: 7677, digest: x2e9e3749}
totals.before: {filled: 1, sum: 10139, digest: x03f58036}
totals.back: {filled: 1, sum: 2037, digest: xe6d1ecde}
totals.arrived: {filled: 1, sum: 2719, digest: x02e3b995}
comings: {rows: 11, digest: xe99b276a}
comings.period: {filled: 11, distinct: 11, digest: x810fd21b}
comings.Stayed: {filled: 11, sum: 7677, digest: x9529569a}
comings.New: {filled: 11, sum: 682, digest: x9cd53a13}
comings.Back: {filled: 11, sum: 2037, digest: xc04ab559}
comings.Left: {filled: 11, sum: -2462, digest: x6313a6e5}
grid: {rows: 66, digest: x2649767e}
grid.cohort: {filled: 66, distinct: 11, digest: xe611f9a2}
grid.age: {filled: 66, sum: 286, digest: xb793ae3b}
grid.share: {filled: 66, sum: 43.881629, size: 43.881629, weighted: 19.2732369}
findings: {has: [chart, rank, kind, text, subject, period, value]}
