rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 120, digest: x095adc51}
events.time: {filled: 120, digest: x78ab8de4}
events.topic: {filled: 120, distinct: 4, digest: x5ed8241b}
events.value: {filled: 120, sum: 18905, digest: xeac6599a}
findings: {has: [rank, kind, text, subject, period, value]}
