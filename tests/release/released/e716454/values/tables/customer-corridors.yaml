rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 250000, digest: x1c8eb347}
events.user: {filled: 250000, sum: 1249727986, digest: x5d7d864b}
events.time: {filled: 250000, digest: x5f8ba0f9}
events.place: {filled: 250000, distinct: 112, digest: x3e234988}
events.cluster: {filled: 250000, distinct: 105, digest: x8db12832}
places: {rows: 105, digest: xedd61356}
places.place: {filled: 105, distinct: 105, digest: x0ed5716d}
places.name: {filled: 105, distinct: 105, digest: xd891e383}
places.region: {filled: 105, distinct: 9, digest: x087ad186}
places.lat: {filled: 105, sum: 3782.21898, size: 3782.21898, weighted: 1707.09195}
places.lon: {filled: 105, sum: -12600.1546, size: 12600.1546, weighted: -5643.6877}
places.members: {filled: 105, sum: 112, digest: xa4b72e71}
places.arrivals: {filled: 105, sum: 169753, digest: x8e617dc5}
places.departures: {filled: 105, sum: 169753, digest: x56e92bd6}
places.stays: {filled: 105, sum: 70104, digest: xf1aa7012}
clusters: {rows: 112, digest: x067152e2}
clusters.place: {filled: 112, distinct: 112, digest: xcba9fd65}
clusters.name: {filled: 112, distinct: 112, digest: x987cb984}
clusters.region: {filled: 112, distinct: 9, digest: xe2c24a96}
clusters.lat: {filled: 112, sum: 4034.31898, size: 4034.31898, weighted: 1985.05951}
clusters.lon: {filled: 112, sum: -13441.4211, size: 13441.4211, weighted: -6603.17545}
clusters.cluster: {filled: 112, distinct: 105, digest: x3a69d4b1}
transitions: {rows: 8321, digest: x8acf2380}
transitions.origin: {filled: 8321, distinct: 105, digest: x3bd1b162}
transitions.destination: {filled: 8321, distinct: 105, digest: xffa98d1a}
transitions.count: {filled: 8321, sum: 169753, digest: xf896d7aa}
unplaced: {rows: 0, digest: x00000000}
unplaced.rank: {filled: 0}
unplaced.place: {filled: 0}
unplaced.count: {filled: 0}
unplaced.share: {filled: 0}
findings: {has: [rank, kind, text, subject, period, value]}
