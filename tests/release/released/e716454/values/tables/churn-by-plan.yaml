rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 60733, digest: xb91e7bbc}
events.user: {filled: 60733, sum: 45487244, digest: x8f2effcf}
events.time: {filled: 60733, digest: x787635fa}
events.provider: {filled: 60733, distinct: 3, digest: x66afb151}
events.dwell: {filled: 60733, sum: 6717960, digest: x626beff8}
events.session: {filled: 60733, distinct: 19978, digest: xa1deadab}
sessions: {rows: 19978, digest: x1778f9b5}
sessions.user: {filled: 19978, sum: 15019256, digest: xac492273}
sessions.session: {filled: 19978, distinct: 19978, digest: xacfe13ce}
sessions.start: {filled: 19978, digest: x45fb5969}
sessions.end: {filled: 19978, digest: x2a3f537a}
sessions.events: {filled: 19978, sum: 60733, digest: xa628c0f2}
switches: {rows: 636, digest: xa411b2a1}
switches.user: {filled: 636, sum: 470642, digest: xd1d009c2}
switches.time: {filled: 636, digest: xf9ba9a0b}
switches.source: {filled: 636, distinct: 3, digest: xe54851d9}
switches.target: {filled: 636, distinct: 3, digest: x5274e7b6}
loyalty: {rows: 10547, digest: x3134b872}
loyalty.provider: {filled: 10547, distinct: 3, digest: x90b87dd7}
loyalty.period: {filled: 10547, distinct: 12, digest: xbe27340a}
loyalty.user: {filled: 10547, sum: 7860881, digest: x409b937e}
loyalty.sessions: {filled: 10547, sum: 20606, digest: xabbe2566}
loyalty.level: {filled: 10547, sum: 8139, digest: x9a1c4ad3}
loyalty.satisfaction: {filled: 10547, sum: 6583.77772, size: 6583.77772, weighted: 3278.09156}
layers: {rows: 144, digest: x553f5725}
layers.provider: {filled: 144, distinct: 3, digest: x573280a4}
layers.period: {filled: 144, distinct: 12, digest: x33cfd207}
layers.level: {filled: 144, sum: 216, digest: xb79b12f2}
layers.users: {filled: 144, sum: 10547, digest: xa721ef22}
layers.name: {filled: 144, distinct: 4, digest: x18f92253}
layers.complete: {filled: 144, sum: 144, digest: xb2739844}
branches: {rows: 755, digest: xa4f58dac}
branches.provider: {filled: 755, distinct: 3, digest: x76be126d}
branches.period: {filled: 755, distinct: 11, digest: x24c5d7fb}
branches.source: {filled: 631, sum: 921, digest: x85fd973b}
branches.target: {filled: 633, sum: 930, digest: xfb18bde0}
branches.users: {filled: 755, sum: 13007, digest: x74625248}
branches.complete: {filled: 755, sum: 755, digest: x3ebe11e6}
lifecycle: {rows: 36, digest: xb7ab1457}
lifecycle.provider: {filled: 36, distinct: 3, digest: xd5cca029}
lifecycle.period: {filled: 36, distinct: 12, digest: x4cf3f481}
lifecycle.users: {filled: 36, sum: 10547, digest: x1998e48a}
lifecycle.new: {filled: 36, sum: 2024, digest: xc95055af}
lifecycle.retained: {filled: 36, sum: 6367, digest: x0eeff2ff}
lifecycle.returned: {filled: 36, sum: 2156, digest: x66074d5d}
lifecycle.lost: {filled: 36, sum: 3234, digest: xae00c34c}
lifecycle.complete: {filled: 36, sum: 36, digest: xec9ce611}
cohorts: {rows: 234, digest: x8eeb8d99}
cohorts.provider: {filled: 234, distinct: 3, digest: xedb2110b}
cohorts.cohort: {filled: 234, distinct: 12, digest: xff29e169}
cohorts.age: {filled: 234, sum: 858, digest: x26bb0ab2}
cohorts.period: {filled: 234, distinct: 12, digest: xe939892e}
cohorts.users: {filled: 234, sum: 10547, digest: x5673174e}
cohorts.share: {filled: 234, sum: 120.499127, size: 120.499127, weighted: 57.9939503}
cohorts.complete: {filled: 234, sum: 234, digest: x81fbd76f}
findings: {has: [rank, kind, text, subject, period, value]}
