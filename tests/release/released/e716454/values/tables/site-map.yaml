rejects: {rows: 0, digest: x00000000}
rejects.place: {filled: 0}
rejects.problem: {filled: 0}
rejects.text: {filled: 0}
events: {rows: 205, digest: xbe9da713}
events.source: {filled: 205, distinct: 51, digest: x8a54ba86}
events.target: {filled: 205, distinct: 90, digest: x6c1bc0c7}
events.status: {filled: 205, sum: 41408, digest: x32b5637e}
events.clicks: {filled: 205, sum: 17939, digest: xb1b81a95}
pages: {rows: 90, digest: xbdbe5db8}
pages.page: {filled: 90, distinct: 90, digest: x7975e1d0}
pages.clicks_in: {filled: 90, sum: 17939, digest: x4403e0d4}
pages.clicks_out: {filled: 90, sum: 17939, digest: xeb41213f}
pages.section: {filled: 90, distinct: 10, digest: xbafcd256}
pages.state: {filled: 90, distinct: 2, digest: xf39e8276}
links: {rows: 205, digest: xa6f9aa48}
links.source: {filled: 205, distinct: 51, digest: x8a54ba86}
links.target: {filled: 205, distinct: 90, digest: x6c1bc0c7}
links.clicks: {filled: 205, sum: 17939, digest: xb1b81a95}
links.share: {filled: 205, sum: 51.0, size: 51.0, weighted: 25.6088193}
links.after_back: {filled: 205, sum: 0, digest: x00000000}
links.broken: {filled: 205, sum: 2, digest: x54419b00}
tree: {rows: 90, digest: xa40cca8a}
tree.page: {filled: 90, distinct: 90, digest: x7975e1d0}
tree.parent: {filled: 89, distinct: 32, digest: xd4343663}
tree.depth: {filled: 90, sum: 221, digest: xf9c15ca4}
tree.clicks: {filled: 90, sum: 12676, digest: xe7d9fb55}
tree.sessions: {filled: 0}
local_maxima: {rows: 2, digest: x6fa339b6}
local_maxima.method: {filled: 2, distinct: 2, digest: x023de9cf}
local_maxima.over: {filled: 2, distinct: 1, digest: xb04441dd}
local_maxima.kept: {filled: 2, sum: 171, digest: x02b5fc65}
local_maxima.total: {filled: 2, sum: 178, digest: x29f6bd53}
local_maxima.share: {filled: 2, sum: 1.92134831, size: 1.92134831, weighted: 0.40187406}
findings: {has: [rank, kind, text, subject, period, value]}
