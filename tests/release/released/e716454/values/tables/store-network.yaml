rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 250000, digest: xe2801565}
events.user: {filled: 250000, sum: 1249727986, digest: x5d7d864b}
events.time: {filled: 250000, digest: x5f8ba0f9}
events.place: {filled: 250000, distinct: 112, digest: x3e234988}
transitions: {rows: 9235, digest: x8f81ffc9}
transitions.origin: {filled: 9235, distinct: 112, digest: xb87cef9f}
transitions.destination: {filled: 9235, distinct: 112, digest: x69301d8d}
transitions.count: {filled: 9235, sum: 169896, digest: xb0b1418d}
totals: {rows: 1, digest: x434a07ea}
totals.moves: {filled: 1, sum: 169896, digest: x6dc040e3}
totals.routes: {filled: 1, sum: 9235, digest: xd0c8d55c}
totals.places: {filled: 1, sum: 112, digest: xa09618f6}
totals.largest: {filled: 1, sum: 961, digest: x93d75c15}
places: {rows: 112, digest: x26ccd86d}
places.place: {filled: 112, distinct: 112, digest: xcba9fd65}
places.name: {filled: 112, distinct: 112, digest: x987cb984}
places.region: {filled: 112, distinct: 9, digest: xe2c24a96}
places.lat: {filled: 112, sum: 4034.31898, size: 4034.31898, weighted: 2025.15983}
places.lon: {filled: 112, sum: -13441.4211, size: 13441.4211, weighted: -6743.04367}
places.arrivals: {filled: 112, sum: 169896, digest: x77df90f3}
places.departures: {filled: 112, sum: 169896, digest: xaf8e375f}
places.stays: {filled: 112, sum: 70104, digest: x04b99039}
unplaced: {rows: 0, digest: x00000000}
unplaced.rank: {filled: 0}
unplaced.place: {filled: 0}
unplaced.count: {filled: 0}
unplaced.share: {filled: 0}
busiest: {rows: 10, digest: xe31fe0bf}
busiest.name: {filled: 10, distinct: 10, digest: xe44e5cef}
busiest.arrivals: {filled: 10, sum: 35224, digest: x81d963ae}
balance: {rows: 10, digest: xf86a29c1}
balance.name: {filled: 10, distinct: 10, digest: xc1aeb6cd}
balance.size: {filled: 10, sum: 634, digest: xce699c1c}
balance.net: {filled: 10, sum: 322, digest: x495c9604}
findings: {has: [chart, rank, kind, text, subject, period, value]}
