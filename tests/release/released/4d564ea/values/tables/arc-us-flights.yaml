rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 5366, digest: xa27c2f96}
events.origin: {filled: 5366, distinct: 303, digest: x9e750652}
events.destination: {filled: 5366, distinct: 304, digest: xd90322de}
events.count: {filled: 5366, sum: 7009728, digest: x7fa5dc83}
places: {rows: 305, digest: x4ec12f05}
places.place: {filled: 305, distinct: 305, digest: x01874f88}
places.name: {filled: 305, distinct: 291, digest: x27f9ec1f}
places.region: {filled: 0}
places.lat: {filled: 305, sum: 11820.5819, size: 11820.5819, weighted: 6020.41848}
places.lon: {filled: 305, sum: -30168.3292, size: 30168.3292, weighted: -15217.8905}
transitions: {rows: 5366, digest: xa27c2f96}
transitions.origin: {filled: 5366, distinct: 303, digest: x9e750652}
transitions.destination: {filled: 5366, distinct: 304, digest: xd90322de}
transitions.count: {filled: 5366, sum: 7009728, digest: x7fa5dc83}
