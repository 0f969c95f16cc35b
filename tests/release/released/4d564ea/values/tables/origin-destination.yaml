rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 51554, digest: x13913de4}
events.time: {filled: 51554, digest: x948c209f}
events.origin: {filled: 51554, distinct: 112, digest: x815dbb95}
events.destination: {filled: 51554, distinct: 112, digest: xff3a8afd}
events.count: {filled: 51554, sum: 169896, digest: x3590c621}
places: {rows: 112, digest: x1f927182}
places.place: {filled: 112, distinct: 112, digest: xcba9fd65}
places.name: {filled: 112, distinct: 112, digest: x987cb984}
places.region: {filled: 112, distinct: 9, digest: xe2c24a96}
places.lat: {filled: 112, sum: 4034.31898, size: 4034.31898, weighted: 1806.63248}
places.lon: {filled: 112, sum: -13441.4211, size: 13441.4211, weighted: -6013.70745}
transitions: {rows: 9235, digest: x8f81ffc9}
transitions.origin: {filled: 9235, distinct: 112, digest: xb87cef9f}
transitions.destination: {filled: 9235, distinct: 112, digest: x69301d8d}
transitions.count: {filled: 9235, sum: 169896, digest: xb0b1418d}
