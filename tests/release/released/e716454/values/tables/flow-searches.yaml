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
switches: {rows: 892, digest: x6f4b042a}
switches.user: {filled: 892, sum: 651933, digest: x2fa68af7}
switches.time: {filled: 892, digest: x4e019a31}
switches.source: {filled: 892, distinct: 3, digest: x2396b4a7}
switches.target: {filled: 892, distinct: 3, digest: xb3fdfe0d}
loyalty: {rows: 12024, digest: x70097dd3}
loyalty.provider: {filled: 12024, distinct: 3, digest: xa30e9371}
loyalty.period: {filled: 12024, distinct: 12, digest: xad0581c9}
loyalty.user: {filled: 12024, sum: 8919587, digest: x204f41d8}
loyalty.sessions: {filled: 12024, sum: 27089, digest: x8025116d}
loyalty.level: {filled: 12024, sum: 9005, digest: xb17396e1}
loyalty.satisfaction: {filled: 12024, sum: 7461.58252, size: 7461.58252, weighted: 3765.76699}
layers: {rows: 144, digest: x11771049}
layers.provider: {filled: 144, distinct: 3, digest: x08e4fa7a}
layers.period: {filled: 144, distinct: 12, digest: x33cfd207}
layers.level: {filled: 144, sum: 216, digest: xb79b12f2}
layers.users: {filled: 144, sum: 12024, digest: xd094636c}
layers.name: {filled: 144, distinct: 4, digest: x5a76a859}
layers.complete: {filled: 144, sum: 144, digest: xb2739844}
branches: {rows: 683, digest: x02b43fe2}
branches.provider: {filled: 683, distinct: 3, digest: x7719d777}
branches.period: {filled: 683, distinct: 11, digest: x8972aaba}
branches.source: {filled: 571, sum: 791, digest: xaa053034}
branches.target: {filled: 582, sum: 824, digest: x8d48c2ee}
branches.users: {filled: 683, sum: 14382, digest: xddf33b78}
branches.complete: {filled: 683, sum: 683, digest: x658445c4}
lifecycle: {rows: 36, digest: x6582d93b}
lifecycle.provider: {filled: 36, distinct: 3, digest: x02393e9e}
lifecycle.period: {filled: 36, distinct: 12, digest: x4cf3f481}
lifecycle.users: {filled: 36, sum: 12024, digest: x75ae3aa3}
lifecycle.new: {filled: 36, sum: 2137, digest: x0ae12eeb}
lifecycle.retained: {filled: 36, sum: 7685, digest: xfbf82a13}
lifecycle.returned: {filled: 36, sum: 2202, digest: x84db3346}
lifecycle.lost: {filled: 36, sum: 3209, digest: x3fd57635}
lifecycle.complete: {filled: 36, sum: 36, digest: xec9ce611}
cohorts: {rows: 234, digest: x4b75e3d8}
cohorts.provider: {filled: 234, distinct: 3, digest: x0e741707}
cohorts.cohort: {filled: 234, distinct: 12, digest: xff29e169}
cohorts.age: {filled: 234, sum: 858, digest: x26bb0ab2}
cohorts.period: {filled: 234, distinct: 12, digest: xe939892e}
cohorts.users: {filled: 234, sum: 12024, digest: x9711e6f1}
cohorts.share: {filled: 234, sum: 126.131246, size: 126.131246, weighted: 65.0306774}
cohorts.complete: {filled: 234, sum: 234, digest: x81fbd76f}
selection: {rows: 186, digest: x4af5ad40}
selection.user: {filled: 186, sum: 141199, digest: xea023817}
findings: {has: [rank, kind, text, subject, period, value]}
