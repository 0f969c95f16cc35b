rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 22277, digest: xdaef2cf3}
events.time: {filled: 22277, digest: xeff53176}
events.tags: {filled: 22277, distinct: 64, digest: x0953c7d4}
events.each_tag: {filled: 22277, distinct: 8, digest: x7b053786}
events.each_tag_order: {filled: 22277, sum: 27261, digest: x5a86e260}
volume: {rows: 192, digest: x69a1d64b}
volume.period: {filled: 192, distinct: 24, digest: x976ea5b0}
volume.topic: {filled: 192, distinct: 8, digest: x7bb82d08}
volume.posts: {filled: 192, sum: 22277, digest: x9cf95878}
volume.share: {filled: 192, sum: 30.9146119, size: 30.9146119, weighted: 17.0809607}
volume.complete: {filled: 192, sum: 192, digest: x989a205b}
findings: {has: [rank, kind, text, subject, period, value]}
