rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 5366, digest: xa27c2f96}
events.origin: {filled: 5366, distinct: 303, digest: x9e750652}
events.destination: {filled: 5366, distinct: 304, digest: xd90322de}
events.count: {filled: 5366, sum: 7009728, digest: x7fa5dc83}
places: {rows: 305, digest: x0104cad5}
places.place: {filled: 305, distinct: 305, digest: x01874f88}
places.name: {filled: 305, distinct: 291, digest: x27f9ec1f}
places.region: {filled: 0}
places.lat: {filled: 305, sum: 11820.5819, size: 11820.5819, weighted: 6072.54263}
places.lon: {filled: 305, sum: -30168.3292, size: 30168.3292, weighted: -15403.5216}
places.arrivals: {filled: 305, sum: 7009728, digest: xf73779b8}
places.departures: {filled: 305, sum: 7009728, digest: x8c8cebdd}
places.stays: {filled: 305, sum: 0, digest: x00000000}
transitions: {rows: 5366, digest: xa27c2f96}
transitions.origin: {filled: 5366, distinct: 303, digest: x9e750652}
transitions.destination: {filled: 5366, distinct: 304, digest: xd90322de}
transitions.count: {filled: 5366, sum: 7009728, digest: x7fa5dc83}
unplaced: {rows: 0, digest: x00000000}
unplaced.rank: {filled: 0}
unplaced.place: {filled: 0}
unplaced.count: {filled: 0}
unplaced.share: {filled: 0}
findings: {has: [rank, kind, text, subject, period, value]}
