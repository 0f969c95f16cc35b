rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 51554, digest: x13913de4}
events.time: {filled: 51554, digest: x948c209f}
events.origin: {filled: 51554, distinct: 112, digest: x815dbb95}
events.destination: {filled: 51554, distinct: 112, digest: xff3a8afd}
events.count: {filled: 51554, sum: 169896, digest: x3590c621}
places: {rows: 112, digest: xdca345a0}
places.place: {filled: 112, distinct: 112, digest: xcba9fd65}
places.name: {filled: 112, distinct: 112, digest: x987cb984}
places.region: {filled: 112, distinct: 9, digest: xe2c24a96}
places.lat: {filled: 112, sum: 4034.31898, size: 4034.31898, weighted: 2218.67945}
places.lon: {filled: 112, sum: -13441.4211, size: 13441.4211, weighted: -7416.61539}
places.arrivals: {filled: 112, sum: 169896, digest: x77df90f3}
places.departures: {filled: 112, sum: 169896, digest: xaf8e375f}
places.stays: {filled: 112, sum: 0, digest: x00000000}
transitions: {rows: 26102, digest: xd4cfcba7}
transitions.origin: {filled: 26102, distinct: 112, digest: xab8b4d05}
transitions.destination: {filled: 26102, distinct: 112, digest: x31738519}
transitions.count: {filled: 26102, sum: 169896, digest: xfb406454}
transitions.period: {filled: 26102, distinct: 4, digest: x221793f1}
unplaced: {rows: 0, digest: x00000000}
unplaced.rank: {filled: 0}
unplaced.place: {filled: 0}
unplaced.count: {filled: 0}
unplaced.share: {filled: 0}
findings: {has: [rank, kind, text, subject, period, value]}
