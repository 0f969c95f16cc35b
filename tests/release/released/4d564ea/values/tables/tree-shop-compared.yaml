rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 23939, digest: x4507eeab}
events.user: {filled: 23939, sum: 56749127, digest: x42c94b29}
events.time: {filled: 23939, digest: xb3cea21d}
events.page: {filled: 23939, distinct: 90, digest: xfdfeef90}
events.referrer: {filled: 17939, distinct: 51, digest: x99e37a4c}
events.status: {filled: 23939, sum: 4858792, digest: x5ab02d4e}
events.session: {filled: 23939, distinct: 5995, digest: xe20a6faa}
sessions: {rows: 5995, digest: x4d9d5b2c}
sessions.user: {filled: 5995, sum: 14332242, digest: xec14f85d}
sessions.session: {filled: 5995, distinct: 5995, digest: xe7aed710}
sessions.start: {filled: 5995, digest: xd13a0aee}
sessions.end: {filled: 5995, digest: x79a50475}
sessions.events: {filled: 5995, sum: 23939, digest: x8b959ee4}
switches: {rows: 0, digest: x00000000}
switches.user: {filled: 0}
switches.time: {filled: 0}
switches.source: {filled: 0}
switches.target: {filled: 0}
pages: {rows: 90, digest: xb638f649}
pages.page: {filled: 90, distinct: 90, digest: x7975e1d0}
pages.views: {filled: 90, sum: 23939, digest: x197e3736}
pages.visitors: {filled: 90, sum: 20075, digest: xe3ec6fd0}
pages.entries: {filled: 90, sum: 5995, digest: x439108b8}
pages.exits: {filled: 90, sum: 5995, digest: xb3941287}
pages.time_on_page: {filled: 89, sum: 4684.293, size: 4684.293, weighted: 2626.03503}
pages.errors: {filled: 90, sum: 348, digest: x9d5dc213}
pages.clicks_in: {filled: 90, sum: 16957, digest: xeddd6f41}
pages.clicks_out: {filled: 90, sum: 16957, digest: xfb946d2c}
pages.section: {filled: 90, distinct: 10, digest: xbafcd256}
pages.state: {filled: 90, distinct: 2, digest: xf39e8276}
links: {rows: 205, digest: x7f90356a}
links.source: {filled: 205, distinct: 51, digest: x8a54ba86}
links.target: {filled: 205, distinct: 90, digest: x6c1bc0c7}
links.clicks: {filled: 205, sum: 16957, digest: xb10eb884}
links.share: {filled: 205, sum: 51.0, size: 51.0, weighted: 25.2490802}
links.after_back: {filled: 205, sum: 1813, digest: x9c525ca9}
links.broken: {filled: 205, sum: 2, digest: x54419b00}
paths: {rows: 24766, digest: x84220bc6}
paths.user: {filled: 24766, sum: 58679250, digest: x2785b074}
paths.session: {filled: 24766, distinct: 5995, digest: xdf847975}
paths.path: {filled: 24766, sum: 24769, digest: x4ba9f066}
paths.step: {filled: 24766, sum: 88460, digest: x94113366}
paths.page: {filled: 24766, distinct: 90, digest: x2a90ac2e}
paths.move: {filled: 24766, distinct: 3, digest: xe6e16baa}
tree: {rows: 90, digest: xe96861bb}
tree.page: {filled: 90, distinct: 90, digest: x7975e1d0}
tree.parent: {filled: 89, distinct: 33, digest: xe58c626a}
tree.depth: {filled: 90, sum: 236, digest: xa0d6a934}
tree.clicks: {filled: 90, sum: 8331, digest: x555ec9e2}
local_maxima: {rows: 3, digest: xe5b832d3}
local_maxima.method: {filled: 3, distinct: 2, digest: x0fc035d1}
local_maxima.over: {filled: 3, distinct: 2, digest: x3dc4a9c8}
local_maxima.kept: {filled: 3, sum: 260, digest: x17b15b0f}
local_maxima.total: {filled: 3, sum: 267, digest: x3ef21bfd}
local_maxima.share: {filled: 3, sum: 2.92134831, size: 2.92134831, weighted: 0.863131584}
