rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 40071, digest: x2e68c451}
events.user: {filled: 40071, sum: 16192554, digest: x6968a46b}
events.time: {filled: 40071, digest: x37c18ea7}
events.session: {filled: 40071, distinct: 13200, digest: x0a6b8142}
sessions: {rows: 13200, digest: x589705e9}
sessions.user: {filled: 13200, sum: 5338752, digest: xd01dac40}
sessions.session: {filled: 13200, distinct: 13200, digest: xcbd04de7}
sessions.start: {filled: 13200, digest: xef6969f3}
sessions.end: {filled: 13200, digest: x9fed40ad}
sessions.events: {filled: 13200, sum: 40071, digest: x4e688869}
switches: {rows: 0, digest: x00000000}
switches.user: {filled: 0}
switches.time: {filled: 0}
switches.source: {filled: 0}
switches.target: {filled: 0}
loyalty: {rows: 6007, digest: x2f721cc0}
loyalty.provider: {filled: 6007, distinct: 1, digest: x32f6d38e}
loyalty.period: {filled: 6007, distinct: 13, digest: xb6ad5690}
loyalty.user: {filled: 6007, sum: 2385882, digest: x63ca5491}
loyalty.sessions: {filled: 6007, sum: 13200, digest: x74b2bc80}
loyalty.level: {filled: 6007, sum: 2430, digest: x22811bca}
layers: {rows: 52, digest: x4239308d}
layers.provider: {filled: 52, distinct: 1, digest: x9a54ba72}
layers.period: {filled: 52, distinct: 13, digest: xa1bf8d71}
layers.level: {filled: 52, sum: 78, digest: xd7a2aa65}
layers.users: {filled: 52, sum: 6007, digest: x309e81c6}
layers.name: {filled: 52, distinct: 4, digest: xfe687912}
branches: {rows: 262, digest: x83720626}
branches.provider: {filled: 262, distinct: 1, digest: x27210ddf}
branches.period: {filled: 262, distinct: 12, digest: x0008afcb}
branches.source: {filled: 224, sum: 320, digest: xab248f2f}
branches.target: {filled: 224, sum: 326, digest: x65fe785d}
branches.users: {filled: 262, sum: 7103, digest: x1bfea05e}
