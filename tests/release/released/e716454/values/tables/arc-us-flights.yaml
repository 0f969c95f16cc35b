rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 5366, digest: xa27c2f96}
events.origin: {filled: 5366, distinct: 303, digest: x9e750652}
events.destination: {filled: 5366, distinct: 304, digest: xd90322de}
events.count: {filled: 5366, sum: 7009728, digest: x7fa5dc83}
places: {rows: 304, digest: x627d44c6}
places.place: {filled: 304, distinct: 304, digest: xafaf47f7}
places.name: {filled: 304, distinct: 304, digest: xf3843ea9}
places.region: {filled: 0}
places.lat: {filled: 304, sum: 11790.314, size: 11790.314, weighted: 6085.75927}
places.lon: {filled: 304, sum: -30082.6099, size: 30082.6099, weighted: -15537.0807}
places.arrivals: {filled: 304, sum: 7005854, digest: x77ecbf3a}
places.departures: {filled: 304, sum: 7005853, digest: xe5b7bb3d}
places.stays: {filled: 304, sum: 0, digest: x00000000}
transitions: {rows: 5366, digest: xa27c2f96}
transitions.origin: {filled: 5366, distinct: 303, digest: x9e750652}
transitions.destination: {filled: 5366, distinct: 304, digest: xd90322de}
transitions.count: {filled: 5366, sum: 7009728, digest: x7fa5dc83}
unplaced: {rows: 1, digest: x7ebbaad0}
unplaced.rank: {filled: 1, sum: 1, digest: x2a20cd80}
unplaced.place: {filled: 1, distinct: 1, digest: x51d80790}
unplaced.count: {filled: 1, sum: 7749, digest: xfdbb42ec}
unplaced.share: {filled: 1, sum: 0.00110546372, size: 0.00110546372, weighted: 0.000547261004}
findings: {has: [rank, kind, text, subject, period, value]}
