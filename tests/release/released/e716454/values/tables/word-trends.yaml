rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 17293, digest: x9b2357cd}
events.time: {filled: 17293, digest: x8d39b0fc}
events.text: {filled: 17293, distinct: 7016, digest: xc7c9c883}
events.topic: {filled: 17293, distinct: 8, digest: x3a677bdf}
volume: {rows: 192, digest: x4137df6f}
volume.period: {filled: 192, distinct: 24, digest: x976ea5b0}
volume.topic: {filled: 192, distinct: 8, digest: x7b2e2011}
volume.posts: {filled: 192, sum: 17293, digest: xd6016646}
volume.share: {filled: 192, sum: 24.0, size: 24.0, weighted: 11.8137554}
volume.complete: {filled: 192, sum: 192, digest: x989a205b}
findings: {has: [rank, kind, text, subject, period, value]}
