(spec): {accepts: [object]}
wakeline: {accepts: [{is: [1]}, $param], defaults: [1]}
title: {accepts: [text, 'null', $param]}
description: {accepts: [text, 'null', $param]}
extends: {accepts: [string, 'null', $param]}
params: {accepts: [object, $param]}
params.*: {accepts: [string, number, boolean, array, object, 'null']}
params.*.default: {accepts: [string, number, boolean, array, object, 'null', $param]}
params.*.description: {accepts: [string, $param]}
params.*.choices: {accepts: [array, $param]}
'params.*.choices[]': {accepts: [text, $param]}
params.*.min: {accepts: [number, 'null', $param]}
params.*.max: {accepts: [number, 'null', $param]}
params.*.step: {accepts: [number, 'null', $param]}
data: {accepts: [string, 'null', object, $param]}
data.path: {accepts: [string, 'null', $param]}
data.sample: {accepts: [string, 'null', $param]}
data.dataset: {accepts: [string, 'null', $param]}
data.url: {accepts: [string, 'null', $param]}
data.database-env: {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
data.table: {accepts: [text, 'null', $param]}
data.query: {accepts: [string, 'null', $param]}
data.timeout: {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
data.max-download: {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
data.format: {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
data.timezone: {accepts: [string, $param], defaults: [UTC]}
data.encoding: {accepts: [string, 'null', $param]}
data.delimiter: {accepts: [string, 'null', $param]}
data.quote: {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
data.header-line: {accepts: [{type: integer, min: 0}, 'null', $param]}
data.columns: {accepts: [array, text, $param]}
'data.columns[]': {accepts: [text]}
data.short-rows: {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
data.sheet: {accepts: [text, 'null', $param]}
data.records: {accepts: [text, 'null', $param]}
data.log-format: {accepts: [string, array, 'null', $param]}
'data.log-format[]': {accepts: [string]}
data.decimal: {accepts: [{is: [point, comma]}, 'null', $param]}
data.date-order: {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
data.time-format: {accepts: [string, 'null', $param]}
data.types: {accepts: [object, $param]}
data.types.*: {accepts: [{is: [text, number, time]}]}
data.missing: {accepts: [array, text, $param]}
'data.missing[]': {accepts: [text]}
data.max-unreadable: {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
fields: {accepts: [object, $param]}
fields.user: {accepts: [text, 'null', $param]}
fields.time: {accepts: [{type: array, min: 1, max: 2}, text, 'null', $param]}
'fields.time[]': {accepts: [text]}
fields.end: {accepts: [text, 'null', $param]}
fields.text: {accepts: [text, 'null', $param]}
fields.provider: {accepts: [text, 'null', $param]}
fields.dwell: {accepts: [text, 'null', $param]}
fields.satisfaction: {accepts: [text, 'null', $param]}
fields.seller: {accepts: [text, 'null', $param]}
fields.buyer: {accepts: [text, 'null', $param]}
fields.category: {accepts: [text, 'null', $param]}
fields.amount: {accepts: [text, 'null', $param]}
fields.quantity: {accepts: [text, 'null', $param]}
fields.saliency: {accepts: [text, 'null', $param]}
fields.topic: {accepts: [text, 'null', $param]}
fields.group: {accepts: [text, 'null', $param]}
fields.influence: {accepts: [text, 'null', $param]}
fields.count: {accepts: [text, 'null', $param]}
fields.value: {accepts: [text, 'null', $param]}
fields.place: {accepts: [text, 'null', $param]}
fields.origin: {accepts: [text, 'null', $param]}
fields.destination: {accepts: [text, 'null', $param]}
fields.lat: {accepts: [text, 'null', $param]}
fields.lon: {accepts: [text, 'null', $param]}
fields.origin-lat: {accepts: [text, 'null', $param]}
fields.origin-lon: {accepts: [text, 'null', $param]}
fields.destination-lat: {accepts: [text, 'null', $param]}
fields.destination-lon: {accepts: [text, 'null', $param]}
fields.name: {accepts: [text, 'null', $param]}
fields.origin-name: {accepts: [text, 'null', $param]}
fields.destination-name: {accepts: [text, 'null', $param]}
fields.region: {accepts: [text, 'null', $param]}
fields.page: {accepts: [text, 'null', $param]}
fields.referrer: {accepts: [text, 'null', $param]}
fields.status: {accepts: [text, 'null', $param]}
fields.agent: {accepts: [text, 'null', $param]}
fields.source: {accepts: [text, 'null', $param]}
fields.target: {accepts: [text, 'null', $param]}
fields.clicks: {accepts: [text, 'null', $param]}
fields.invoice: {accepts: [text, 'null', $param]}
places: {accepts: [string, 'null', object, $param]}
places.path: {accepts: [string, 'null', $param]}
places.sample: {accepts: [string, 'null', $param]}
places.dataset: {accepts: [string, 'null', $param]}
places.url: {accepts: [string, 'null', $param]}
places.database-env: {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
places.table: {accepts: [text, 'null', $param]}
places.query: {accepts: [string, 'null', $param]}
places.timeout: {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
places.max-download: {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
places.format: {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
places.timezone: {accepts: [string, $param], defaults: [UTC]}
places.encoding: {accepts: [string, 'null', $param]}
places.delimiter: {accepts: [string, 'null', $param]}
places.quote: {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
places.header-line: {accepts: [{type: integer, min: 0}, 'null', $param]}
places.columns: {accepts: [array, text, $param]}
'places.columns[]': {accepts: [text]}
places.short-rows: {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
places.sheet: {accepts: [text, 'null', $param]}
places.records: {accepts: [text, 'null', $param]}
places.log-format: {accepts: [string, array, 'null', $param]}
'places.log-format[]': {accepts: [string]}
places.decimal: {accepts: [{is: [point, comma]}, 'null', $param]}
places.date-order: {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
places.time-format: {accepts: [string, 'null', $param]}
places.types: {accepts: [object, $param]}
places.types.*: {accepts: [{is: [text, number, time]}]}
places.missing: {accepts: [array, text, $param]}
'places.missing[]': {accepts: [text]}
places.max-unreadable: {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
places.data: {accepts: [string, 'null', object, $param]}
places.data.path: {accepts: [string, 'null', $param]}
places.data.sample: {accepts: [string, 'null', $param]}
places.data.dataset: {accepts: [string, 'null', $param]}
places.data.url: {accepts: [string, 'null', $param]}
places.data.database-env: {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
places.data.table: {accepts: [text, 'null', $param]}
places.data.query: {accepts: [string, 'null', $param]}
places.data.timeout: {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
places.data.max-download: {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
places.data.format: {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
places.data.timezone: {accepts: [string, $param], defaults: [UTC]}
places.data.encoding: {accepts: [string, 'null', $param]}
places.data.delimiter: {accepts: [string, 'null', $param]}
places.data.quote: {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
places.data.header-line: {accepts: [{type: integer, min: 0}, 'null', $param]}
places.data.columns: {accepts: [array, text, $param]}
'places.data.columns[]': {accepts: [text]}
places.data.short-rows: {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
places.data.sheet: {accepts: [text, 'null', $param]}
places.data.records: {accepts: [text, 'null', $param]}
places.data.log-format: {accepts: [string, array, 'null', $param]}
'places.data.log-format[]': {accepts: [string]}
places.data.decimal: {accepts: [{is: [point, comma]}, 'null', $param]}
places.data.date-order: {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
places.data.time-format: {accepts: [string, 'null', $param]}
places.data.types: {accepts: [object, $param]}
places.data.types.*: {accepts: [{is: [text, number, time]}]}
places.data.missing: {accepts: [array, text, $param]}
'places.data.missing[]': {accepts: [text]}
places.data.max-unreadable: {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
places.feature: {accepts: [text, 'null', $param]}
places.known: {accepts: [{is: [countries, us-states, airports]}, 'null', $param]}
places.fields: {accepts: [object, $param]}
places.fields.place: {accepts: [text, 'null', $param]}
places.fields.lat: {accepts: [text, 'null', $param]}
places.fields.lon: {accepts: [text, 'null', $param]}
places.fields.name: {accepts: [text, 'null', $param]}
places.fields.region: {accepts: [text, 'null', $param]}
width: {accepts: [{type: integer, min: 320, max: 4000}, $param], defaults: [920]}
height: {accepts: [{type: integer, min: 120, max: 4000}, 'null', $param]}
theme: {accepts: [{is: [light, dark]}, string, object, $param], defaults: [light]}
theme.base: {accepts: [{is: [light, dark]}, string, $param], defaults: [light]}
theme.font: {accepts: [string, array, $param]}
'theme.font[]': {accepts: [string, $param]}
theme.accent: {accepts: [{type: string, pattern: '^#([0-9a-fA-F]{3}){1,2}$'}, $param]}
theme.colors: {accepts: [object, $param]}
theme.colors.*: {accepts: [{type: string, pattern: '^#([0-9a-fA-F]{3}){1,2}$'}]}
theme.categories: {accepts: [{type: array, max: 32}, {type: string, pattern: '^#([0-9a-fA-F]{3}){1,2}$'}, $param]}
'theme.categories[]': {accepts: [{type: string, pattern: '^#([0-9a-fA-F]{3}){1,2}$'}]}
theme.ramps: {accepts: [object, $param]}
theme.ramps.sequential: {accepts: [{type: array, min: 2, max: 32}, 'null', $param]}
'theme.ramps.sequential[]': {accepts: [{type: string, pattern: '^#([0-9a-fA-F]{3}){1,2}$'}]}
theme.ramps.heat: {accepts: [{type: array, min: 2, max: 32}, 'null', $param]}
'theme.ramps.heat[]': {accepts: [{type: string, pattern: '^#([0-9a-fA-F]{3}){1,2}$'}]}
theme.ramps.positive: {accepts: [{type: array, min: 2, max: 32}, 'null', $param]}
'theme.ramps.positive[]': {accepts: [{type: string, pattern: '^#([0-9a-fA-F]{3}){1,2}$'}]}
theme.ramps.negative: {accepts: [{type: array, min: 2, max: 32}, 'null', $param]}
'theme.ramps.negative[]': {accepts: [{type: string, pattern: '^#([0-9a-fA-F]{3}){1,2}$'}]}
theme.ramps.flows: {accepts: [{type: array, min: 2, max: 32}, 'null', $param]}
'theme.ramps.flows[]': {accepts: [{type: string, pattern: '^#([0-9a-fA-F]{3}){1,2}$'}]}
nouns: {accepts: [object, $param]}
nouns.user: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.user[]': {accepts: [string]}
nouns.session: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.session[]': {accepts: [string]}
nouns.event: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.event[]': {accepts: [string]}
nouns.provider: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.provider[]': {accepts: [string]}
nouns.seller: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.seller[]': {accepts: [string]}
nouns.buyer: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.buyer[]': {accepts: [string]}
nouns.transaction: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.transaction[]': {accepts: [string]}
nouns.category: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.category[]': {accepts: [string]}
nouns.topic: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.topic[]': {accepts: [string]}
nouns.post: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.post[]': {accepts: [string]}
nouns.place: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.place[]': {accepts: [string]}
nouns.move: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.move[]': {accepts: [string]}
nouns.page: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.page[]': {accepts: [string]}
nouns.click: {accepts: [string, {type: array, min: 2, max: 2}, 'null', $param]}
'nouns.click[]': {accepts: [string]}
locale: {accepts: [string, 'null', $param]}
annotations: {accepts: [{type: array, max: 26}, $param]}
'annotations[]': {accepts: [{type: object, needs: [text]}, $param]}
'annotations[].text': {accepts: [text, $param]}
'annotations[].at': {accepts: [string, integer, 'null', $param]}
'annotations[].from': {accepts: [string, integer, 'null', $param]}
'annotations[].to': {accepts: [string, integer, 'null', $param]}
'annotations[].on': {accepts: [text, 'null', $param]}
findings: {accepts: [{type: integer, min: 0, max: 12}, $param], defaults: [3]}
columns: {accepts: [{type: integer, min: 1, max: 4}, 'null', $param]}
facet: {accepts: [text, {type: object, needs: [by]}, 'null', $param]}
facet.by: {accepts: [text, $param]}
facet.max: {accepts: [{type: integer, min: 1, max: 12}, $param], defaults: [6]}
privacy: {accepts: [{type: integer, min: 2, max: 1000000}, {type: object, needs: [min-users]}, 'null', $param]}
privacy.min-users: {accepts: [{type: integer, min: 2, max: 1000000}, $param]}
engine: {accepts: [{is: [duckdb, spark]}, object, $param], defaults: [duckdb]}
engine.type: {accepts: [{is: [duckdb, spark]}, $param], defaults: [duckdb]}
engine.memory-limit: {accepts: [string, 'null', $param]}
engine.url: {accepts: [string, 'null', $param]}
cache: {accepts: [{type: boolean, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, {type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [true]}
seed: {accepts: [{type: integer, min: 0, below: 4294967296}, $param], defaults: [0]}
max-bytes: {accepts: [{type: integer, min: 10000, max: 100000000}, $param], defaults: [1000000]}
transforms: {accepts: [array]}
'transforms[]': {accepts: [{is: [filter]}, {is: [derive]}, {is: [distinct]}, {is: [lookup]}, {is: [fold]}, {is: [unnest]}, {is: [aggregate]}, {is: [sessionize]}, {is: [loyalty-bin]}, {is: [saliency]}, {is: [topics]}, {is: [classify]}, {is: [topic-leaders]}, {is: [coopetition]}, {is: [cluster-places]}, {is: [transitions]}, {is: [clean-log]}, {is: [paths]}, {is: [subgraph]}, {type: object, min: 1, max: 1}]}
'transforms[].filter': {accepts: [text, {type: object, needs: [where]}, 'null']}
'transforms[].filter.where': {accepts: [text, $param]}
'transforms[].derive': {accepts: [object, 'null']}
'transforms[].derive.*': {accepts: [text]}
'transforms[].distinct': {accepts: [array, text, object, 'null']}
'transforms[].distinct[]': {accepts: [text]}
'transforms[].distinct.by': {accepts: [array, text, $param]}
'transforms[].distinct.by[]': {accepts: [text]}
'transforms[].lookup': {accepts: [{type: object, needs: [data, 'on']}, 'null']}
'transforms[].lookup.data': {accepts: [string, 'null', object, $param]}
'transforms[].lookup.data.path': {accepts: [string, 'null', $param]}
'transforms[].lookup.data.sample': {accepts: [string, 'null', $param]}
'transforms[].lookup.data.dataset': {accepts: [string, 'null', $param]}
'transforms[].lookup.data.url': {accepts: [string, 'null', $param]}
'transforms[].lookup.data.database-env': {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
'transforms[].lookup.data.table': {accepts: [text, 'null', $param]}
'transforms[].lookup.data.query': {accepts: [string, 'null', $param]}
'transforms[].lookup.data.timeout': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
'transforms[].lookup.data.max-download': {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
'transforms[].lookup.data.format': {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
'transforms[].lookup.data.timezone': {accepts: [string, $param], defaults: [UTC]}
'transforms[].lookup.data.encoding': {accepts: [string, 'null', $param]}
'transforms[].lookup.data.delimiter': {accepts: [string, 'null', $param]}
'transforms[].lookup.data.quote': {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
'transforms[].lookup.data.header-line': {accepts: [{type: integer, min: 0}, 'null', $param]}
'transforms[].lookup.data.columns': {accepts: [array, text, $param]}
'transforms[].lookup.data.columns[]': {accepts: [text]}
'transforms[].lookup.data.short-rows': {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
'transforms[].lookup.data.sheet': {accepts: [text, 'null', $param]}
'transforms[].lookup.data.records': {accepts: [text, 'null', $param]}
'transforms[].lookup.data.log-format': {accepts: [string, array, 'null', $param]}
'transforms[].lookup.data.log-format[]': {accepts: [string]}
'transforms[].lookup.data.decimal': {accepts: [{is: [point, comma]}, 'null', $param]}
'transforms[].lookup.data.date-order': {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
'transforms[].lookup.data.time-format': {accepts: [string, 'null', $param]}
'transforms[].lookup.data.types': {accepts: [object, $param]}
'transforms[].lookup.data.types.*': {accepts: [{is: [text, number, time]}]}
'transforms[].lookup.data.missing': {accepts: [array, text, $param]}
'transforms[].lookup.data.missing[]': {accepts: [text]}
'transforms[].lookup.data.max-unreadable': {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
'transforms[].lookup.on': {accepts: [{type: array, min: 1}, text, $param]}
'transforms[].lookup.on[]': {accepts: [text]}
'transforms[].lookup.key': {accepts: [array, text, $param]}
'transforms[].lookup.key[]': {accepts: [text]}
'transforms[].lookup.columns': {accepts: [array, text, $param]}
'transforms[].lookup.columns[]': {accepts: [text]}
'transforms[].lookup.prefix': {accepts: [text, $param]}
'transforms[].fold': {accepts: [array, object, 'null']}
'transforms[].fold[]': {accepts: [text]}
'transforms[].fold.*': {accepts: [text]}
'transforms[].fold.columns': {accepts: [array, object, $param]}
'transforms[].fold.columns[]': {accepts: [text, $param]}
'transforms[].fold.columns.*': {accepts: [text]}
'transforms[].fold.key': {accepts: [text, $param], defaults: [topic]}
'transforms[].fold.value': {accepts: [text, $param], defaults: [value]}
'transforms[].fold.dates': {accepts: [boolean, $param], defaults: [false]}
'transforms[].unnest': {accepts: [text, {type: object, needs: [column]}, 'null']}
'transforms[].unnest.column': {accepts: [text, $param]}
'transforms[].unnest.by': {accepts: [{type: string, min: 1, max: 20}, 'null', $param]}
'transforms[].unnest.as': {accepts: [text, 'null', $param]}
'transforms[].unnest.order': {accepts: [text, 'null', $param]}
'transforms[].aggregate': {accepts: [{type: object, needs: [name]}, 'null']}
'transforms[].aggregate.name': {accepts: [text, $param]}
'transforms[].aggregate.table': {accepts: [text, $param], defaults: [events]}
'transforms[].aggregate.where': {accepts: [text, 'null', $param]}
'transforms[].aggregate.by': {accepts: [object, array, string, $param]}
'transforms[].aggregate.measures': {accepts: [{type: object, max: 50}, $param]}
'transforms[].aggregate.measures.*': {accepts: [object]}
'transforms[].aggregate.measures.*.sum': {accepts: [text, 'null', $param]}
'transforms[].aggregate.measures.*.mean': {accepts: [text, 'null', $param]}
'transforms[].aggregate.measures.*.median': {accepts: [text, 'null', $param]}
'transforms[].aggregate.measures.*.min': {accepts: [text, 'null', $param]}
'transforms[].aggregate.measures.*.max': {accepts: [text, 'null', $param]}
'transforms[].aggregate.measures.*.count': {accepts: [text, 'null', $param]}
'transforms[].aggregate.measures.*.distinct': {accepts: [text, 'null', $param]}
'transforms[].aggregate.top': {accepts: [{type: integer, min: 1}, 'null', $param]}
'transforms[].sessionize': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, object, 'null'], defaults: [30m]}
'transforms[].sessionize.gap': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [30m]}
'transforms[].sessionize.switches': {accepts: [{is: [within, between, rows]}, $param], defaults: [within]}
'transforms[].loyalty-bin': {accepts: [object, 'null']}
'transforms[].loyalty-bin.bins': {accepts: [{type: array, min: 1, max: 12}, 'null', $param]}
'transforms[].loyalty-bin.bins[]': {accepts: [number]}
'transforms[].loyalty-bin.names': {accepts: [array, $param]}
'transforms[].loyalty-bin.names[]': {accepts: [text, $param]}
'transforms[].loyalty-bin.period': {accepts: [{is: [day, week, month, quarter, year, auto]}, $param], defaults: [week]}
'transforms[].loyalty-bin.week-start': {accepts: [{is: [monday, tuesday, wednesday, thursday, friday, saturday, sunday]}, $param], defaults: [monday]}
'transforms[].loyalty-bin.measure': {accepts: [{is: [sessions, events, amount]}, $param], defaults: [sessions]}
'transforms[].loyalty-bin.scales': {accepts: [object, $param]}
'transforms[].loyalty-bin.scales.*': {accepts: [{type: array, min: 1, max: 12}, 'null', object]}
'transforms[].loyalty-bin.scales.*[]': {accepts: [number]}
'transforms[].loyalty-bin.scales.*.bins': {accepts: [{type: array, min: 1, max: 12}, 'null', $param]}
'transforms[].loyalty-bin.scales.*.bins[]': {accepts: [number]}
'transforms[].loyalty-bin.scales.*.names': {accepts: [array, $param]}
'transforms[].loyalty-bin.scales.*.names[]': {accepts: [text, $param]}
'transforms[].loyalty-bin.scales (names)': {accepts: [{is: [day, week, month, quarter, year]}]}
'transforms[].loyalty-bin.satisfied-after': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [30s]}
'transforms[].saliency': {accepts: [object, 'null']}
'transforms[].saliency.label': {accepts: [text, 'null', $param]}
'transforms[].saliency.labels': {accepts: [string, 'null', object, $param]}
'transforms[].saliency.labels.path': {accepts: [string, 'null', $param]}
'transforms[].saliency.labels.sample': {accepts: [string, 'null', $param]}
'transforms[].saliency.labels.dataset': {accepts: [string, 'null', $param]}
'transforms[].saliency.labels.url': {accepts: [string, 'null', $param]}
'transforms[].saliency.labels.database-env': {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
'transforms[].saliency.labels.table': {accepts: [text, 'null', $param]}
'transforms[].saliency.labels.query': {accepts: [string, 'null', $param]}
'transforms[].saliency.labels.timeout': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
'transforms[].saliency.labels.max-download': {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
'transforms[].saliency.labels.format': {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
'transforms[].saliency.labels.timezone': {accepts: [string, $param], defaults: [UTC]}
'transforms[].saliency.labels.encoding': {accepts: [string, 'null', $param]}
'transforms[].saliency.labels.delimiter': {accepts: [string, 'null', $param]}
'transforms[].saliency.labels.quote': {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
'transforms[].saliency.labels.header-line': {accepts: [{type: integer, min: 0}, 'null', $param]}
'transforms[].saliency.labels.columns': {accepts: [array, text, $param]}
'transforms[].saliency.labels.columns[]': {accepts: [text]}
'transforms[].saliency.labels.short-rows': {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
'transforms[].saliency.labels.sheet': {accepts: [text, 'null', $param]}
'transforms[].saliency.labels.records': {accepts: [text, 'null', $param]}
'transforms[].saliency.labels.log-format': {accepts: [string, array, 'null', $param]}
'transforms[].saliency.labels.log-format[]': {accepts: [string]}
'transforms[].saliency.labels.decimal': {accepts: [{is: [point, comma]}, 'null', $param]}
'transforms[].saliency.labels.date-order': {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
'transforms[].saliency.labels.time-format': {accepts: [string, 'null', $param]}
'transforms[].saliency.labels.types': {accepts: [object, $param]}
'transforms[].saliency.labels.types.*': {accepts: [{is: [text, number, time]}]}
'transforms[].saliency.labels.missing': {accepts: [array, text, $param]}
'transforms[].saliency.labels.missing[]': {accepts: [text]}
'transforms[].saliency.labels.max-unreadable': {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
'transforms[].saliency.id': {accepts: [array, text, $param]}
'transforms[].saliency.id[]': {accepts: [text]}
'transforms[].saliency.positive': {accepts: [array, text, $param]}
'transforms[].saliency.positive[]': {accepts: [text]}
'transforms[].saliency.negative': {accepts: [array, text, $param]}
'transforms[].saliency.negative[]': {accepts: [text]}
'transforms[].saliency.features': {accepts: [{type: array, max: 200}, text, 'null', $param]}
'transforms[].saliency.features[]': {accepts: [text]}
'transforms[].saliency.watch': {accepts: [array, object, string, number, $param]}
'transforms[].saliency.words': {accepts: [{type: array, max: 2000}, text, $param]}
'transforms[].saliency.words[]': {accepts: [text]}
'transforms[].saliency.frequency': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, 'null', $param]}
'transforms[].saliency.pair-frequency': {accepts: [boolean, string, $param], defaults: [false]}
'transforms[].saliency.column': {accepts: [text, 'null', $param]}
'transforms[].saliency.peers': {accepts: [text, 'null', $param]}
'transforms[].saliency.limit': {accepts: [{type: number, above: 0}, 'null', $param]}
'transforms[].saliency.signs': {accepts: [boolean, $param], defaults: [false]}
'transforms[].saliency.learner': {accepts: [{is: [tree, boosting]}, $param], defaults: [tree]}
'transforms[].saliency.sample': {accepts: [{type: integer, min: 1, max: 100000}, $param], defaults: [300]}
'transforms[].saliency.min-leaf': {accepts: [{type: integer, min: 1}, $param], defaults: [2]}
'transforms[].saliency.folds': {accepts: [{type: integer, min: 2, max: 20}, $param], defaults: [5]}
'transforms[].topics': {accepts: [object, 'null']}
'transforms[].topics.keywords': {accepts: [object, {is: [auto]}, $param]}
'transforms[].topics.keywords.*': {accepts: [array, text]}
'transforms[].topics.keywords.*[]': {accepts: [text]}
'transforms[].topics.propose': {accepts: [{type: integer, min: 2, max: 40}, $param], defaults: [10]}
'transforms[].topics.data': {accepts: [string, 'null', object, $param]}
'transforms[].topics.data.path': {accepts: [string, 'null', $param]}
'transforms[].topics.data.sample': {accepts: [string, 'null', $param]}
'transforms[].topics.data.dataset': {accepts: [string, 'null', $param]}
'transforms[].topics.data.url': {accepts: [string, 'null', $param]}
'transforms[].topics.data.database-env': {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
'transforms[].topics.data.table': {accepts: [text, 'null', $param]}
'transforms[].topics.data.query': {accepts: [string, 'null', $param]}
'transforms[].topics.data.timeout': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
'transforms[].topics.data.max-download': {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
'transforms[].topics.data.format': {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
'transforms[].topics.data.timezone': {accepts: [string, $param], defaults: [UTC]}
'transforms[].topics.data.encoding': {accepts: [string, 'null', $param]}
'transforms[].topics.data.delimiter': {accepts: [string, 'null', $param]}
'transforms[].topics.data.quote': {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
'transforms[].topics.data.header-line': {accepts: [{type: integer, min: 0}, 'null', $param]}
'transforms[].topics.data.columns': {accepts: [array, text, $param]}
'transforms[].topics.data.columns[]': {accepts: [text]}
'transforms[].topics.data.short-rows': {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
'transforms[].topics.data.sheet': {accepts: [text, 'null', $param]}
'transforms[].topics.data.records': {accepts: [text, 'null', $param]}
'transforms[].topics.data.log-format': {accepts: [string, array, 'null', $param]}
'transforms[].topics.data.log-format[]': {accepts: [string]}
'transforms[].topics.data.decimal': {accepts: [{is: [point, comma]}, 'null', $param]}
'transforms[].topics.data.date-order': {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
'transforms[].topics.data.time-format': {accepts: [string, 'null', $param]}
'transforms[].topics.data.types': {accepts: [object, $param]}
'transforms[].topics.data.types.*': {accepts: [{is: [text, number, time]}]}
'transforms[].topics.data.missing': {accepts: [array, text, $param]}
'transforms[].topics.data.missing[]': {accepts: [text]}
'transforms[].topics.data.max-unreadable': {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
'transforms[].topics.overlap': {accepts: [{is: [each, first]}, $param], defaults: [each]}
'transforms[].topics.other': {accepts: [text, 'null', $param]}
'transforms[].classify': {accepts: [text, object, 'null'], defaults: [relevant]}
'transforms[].classify.label': {accepts: [text, $param], defaults: [relevant]}
'transforms[].classify.data': {accepts: [string, 'null', object, $param]}
'transforms[].classify.data.path': {accepts: [string, 'null', $param]}
'transforms[].classify.data.sample': {accepts: [string, 'null', $param]}
'transforms[].classify.data.dataset': {accepts: [string, 'null', $param]}
'transforms[].classify.data.url': {accepts: [string, 'null', $param]}
'transforms[].classify.data.database-env': {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
'transforms[].classify.data.table': {accepts: [text, 'null', $param]}
'transforms[].classify.data.query': {accepts: [string, 'null', $param]}
'transforms[].classify.data.timeout': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
'transforms[].classify.data.max-download': {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
'transforms[].classify.data.format': {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
'transforms[].classify.data.timezone': {accepts: [string, $param], defaults: [UTC]}
'transforms[].classify.data.encoding': {accepts: [string, 'null', $param]}
'transforms[].classify.data.delimiter': {accepts: [string, 'null', $param]}
'transforms[].classify.data.quote': {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
'transforms[].classify.data.header-line': {accepts: [{type: integer, min: 0}, 'null', $param]}
'transforms[].classify.data.columns': {accepts: [array, text, $param]}
'transforms[].classify.data.columns[]': {accepts: [text]}
'transforms[].classify.data.short-rows': {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
'transforms[].classify.data.sheet': {accepts: [text, 'null', $param]}
'transforms[].classify.data.records': {accepts: [text, 'null', $param]}
'transforms[].classify.data.log-format': {accepts: [string, array, 'null', $param]}
'transforms[].classify.data.log-format[]': {accepts: [string]}
'transforms[].classify.data.decimal': {accepts: [{is: [point, comma]}, 'null', $param]}
'transforms[].classify.data.date-order': {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
'transforms[].classify.data.time-format': {accepts: [string, 'null', $param]}
'transforms[].classify.data.types': {accepts: [object, $param]}
'transforms[].classify.data.types.*': {accepts: [{is: [text, number, time]}]}
'transforms[].classify.data.missing': {accepts: [array, text, $param]}
'transforms[].classify.data.missing[]': {accepts: [text]}
'transforms[].classify.data.max-unreadable': {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
'transforms[].classify.relevant': {accepts: [array, text, $param]}
'transforms[].classify.relevant[]': {accepts: [text]}
'transforms[].classify.holdout': {accepts: [{type: number, min: 0.05, max: 0.9}, $param], defaults: [0.4]}
'transforms[].classify.per-topic': {accepts: [boolean, $param], defaults: [true]}
'transforms[].classify.optional': {accepts: [boolean, $param], defaults: [false]}
'transforms[].topic-leaders': {accepts: [object, 'null']}
'transforms[].topic-leaders.leaders': {accepts: [{type: integer, min: 1, max: 1000000000}, $param], defaults: [500]}
'transforms[].topic-leaders.per-topic': {accepts: [{type: integer, min: 1, max: 1000000000}, $param], defaults: [50]}
'transforms[].topic-leaders.focus': {accepts: [{type: number, max: 1, above: 0}, $param], defaults: [0.75]}
'transforms[].topic-leaders.most-topics': {accepts: [{type: integer, min: 2, max: 100}, $param], defaults: [5]}
'transforms[].coopetition': {accepts: [object, 'null']}
'transforms[].coopetition.step': {accepts: [string, 'null', $param]}
'transforms[].coopetition.window': {accepts: [integer, 'null', $param]}
'transforms[].coopetition.stride': {accepts: [{type: integer, min: 1, max: 50000}, 'null', $param]}
'transforms[].coopetition.stretch': {accepts: [{is: [dense, all]}, 'null', $param]}
'transforms[].coopetition.calibrate': {accepts: [boolean, $param], defaults: [true]}
'transforms[].coopetition.outcome': {accepts: [{is: [public, all]}, $param], defaults: [public]}
'transforms[].coopetition.sign': {accepts: [{is: [positive, any]}, $param], defaults: [positive]}
'transforms[].coopetition.alpha': {accepts: [{type: number, above: 0, below: 1}, $param], defaults: [0.05]}
'transforms[].coopetition.correction': {accepts: [{is: [family, none]}, $param], defaults: [family]}
'transforms[].coopetition.cosine': {accepts: [{is: [window, step]}, $param], defaults: [window]}
'transforms[].coopetition.max-topics': {accepts: [{type: integer, min: 2, max: 40}, $param], defaults: [20]}
'transforms[].coopetition.week-start': {accepts: [{is: [monday, tuesday, wednesday, thursday, friday, saturday, sunday]}, $param], defaults: [monday]}
'transforms[].coopetition.stop-words': {accepts: [array, text, $param]}
'transforms[].coopetition.stop-words[]': {accepts: [text]}
'transforms[].cluster-places': {accepts: [{type: string, pattern: '^(\d{1,9}(?:\.\d+)?) ?(m|km|ft|mi)$'}, {is: [auto]}, object, 'null'], defaults: [1km]}
'transforms[].cluster-places.radius': {accepts: [{type: string, pattern: '^(\d{1,9}(?:\.\d+)?) ?(m|km|ft|mi)$'}, {is: [auto]}, $param], defaults: [1km]}
'transforms[].cluster-places.min-places': {accepts: [{type: integer, min: 1}, $param], defaults: [1]}
'transforms[].transitions': {accepts: [{is: [day, week, month, quarter, year, auto]}, 'null', object]}
'transforms[].transitions.period': {accepts: [{is: [day, week, month, quarter, year, auto]}, 'null', $param]}
'transforms[].transitions.within': {accepts: [{is: [day, week, month, quarter, year]}, 'null', $param]}
'transforms[].transitions.week-start': {accepts: [{is: [monday, tuesday, wednesday, thursday, friday, saturday, sunday]}, $param], defaults: [monday]}
'transforms[].clean-log': {accepts: [array, text, object, 'null']}
'transforms[].clean-log[]': {accepts: [text]}
'transforms[].clean-log.site': {accepts: [array, text, $param]}
'transforms[].clean-log.site[]': {accepts: [text]}
'transforms[].clean-log.assets': {accepts: [array, text, $param], defaults: [[apng, avif, bmp, css, cur, eot, gif, ico, jpeg, jpg, js, m3u8, m4a, m4s, map, mjs, mov, mp3, mp4, ogg, otf, pbm, pcx, pgm, png, ppm, svg, swf, tif, tiff, ts, ttf, wasm, wav, wbmp, webm, webmanifest, webp, woff, woff2, xbm, xpm, xsl]]}
'transforms[].clean-log.assets[]': {accepts: [text]}
'transforms[].clean-log.exclude': {accepts: [array, text, $param]}
'transforms[].clean-log.exclude[]': {accepts: [text]}
'transforms[].clean-log.background': {accepts: [boolean, $param], defaults: [false]}
'transforms[].clean-log.bots': {accepts: [boolean, $param], defaults: [true]}
'transforms[].clean-log.agents': {accepts: [array, text, $param]}
'transforms[].clean-log.agents[]': {accepts: [text]}
'transforms[].clean-log.methods': {accepts: [array, text, $param], defaults: [[GET, POST]]}
'transforms[].clean-log.methods[]': {accepts: [text]}
'transforms[].clean-log.rapid': {accepts: [object, 'null', $param]}
'transforms[].clean-log.rapid.pages': {accepts: [{type: integer, min: 1}, $param], defaults: [50]}
'transforms[].clean-log.rapid.average': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [10s]}
'transforms[].clean-log.rapid.gap': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [30m]}
'transforms[].clean-log.query': {accepts: [array, text, $param]}
'transforms[].clean-log.query[]': {accepts: [text]}
'transforms[].clean-log.lowercase': {accepts: [boolean, $param], defaults: [false]}
'transforms[].clean-log.groups': {accepts: [{type: object, max: 200}, $param]}
'transforms[].clean-log.groups.*': {accepts: [text]}
'transforms[].clean-log.fold-ids': {accepts: [boolean, $param], defaults: [false]}
'transforms[].paths': {accepts: [object, 'null']}
'transforms[].paths.crawl': {accepts: [string, 'null', object, $param]}
'transforms[].paths.crawl.path': {accepts: [string, 'null', $param]}
'transforms[].paths.crawl.sample': {accepts: [string, 'null', $param]}
'transforms[].paths.crawl.dataset': {accepts: [string, 'null', $param]}
'transforms[].paths.crawl.url': {accepts: [string, 'null', $param]}
'transforms[].paths.crawl.database-env': {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
'transforms[].paths.crawl.table': {accepts: [text, 'null', $param]}
'transforms[].paths.crawl.query': {accepts: [string, 'null', $param]}
'transforms[].paths.crawl.timeout': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
'transforms[].paths.crawl.max-download': {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
'transforms[].paths.crawl.format': {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
'transforms[].paths.crawl.timezone': {accepts: [string, $param], defaults: [UTC]}
'transforms[].paths.crawl.encoding': {accepts: [string, 'null', $param]}
'transforms[].paths.crawl.delimiter': {accepts: [string, 'null', $param]}
'transforms[].paths.crawl.quote': {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
'transforms[].paths.crawl.header-line': {accepts: [{type: integer, min: 0}, 'null', $param]}
'transforms[].paths.crawl.columns': {accepts: [array, text, $param]}
'transforms[].paths.crawl.columns[]': {accepts: [text]}
'transforms[].paths.crawl.short-rows': {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
'transforms[].paths.crawl.sheet': {accepts: [text, 'null', $param]}
'transforms[].paths.crawl.records': {accepts: [text, 'null', $param]}
'transforms[].paths.crawl.log-format': {accepts: [string, array, 'null', $param]}
'transforms[].paths.crawl.log-format[]': {accepts: [string]}
'transforms[].paths.crawl.decimal': {accepts: [{is: [point, comma]}, 'null', $param]}
'transforms[].paths.crawl.date-order': {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
'transforms[].paths.crawl.time-format': {accepts: [string, 'null', $param]}
'transforms[].paths.crawl.types': {accepts: [object, $param]}
'transforms[].paths.crawl.types.*': {accepts: [{is: [text, number, time]}]}
'transforms[].paths.crawl.missing': {accepts: [array, text, $param]}
'transforms[].paths.crawl.missing[]': {accepts: [text]}
'transforms[].paths.crawl.max-unreadable': {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
'transforms[].paths.referrers': {accepts: [boolean, $param], defaults: [true]}
'transforms[].paths.metrics': {accepts: [{type: object, max: 20}, $param]}
'transforms[].paths.metrics.*': {accepts: [object]}
'transforms[].paths.metrics.*.sum': {accepts: [text, 'null', $param]}
'transforms[].paths.metrics.*.mean': {accepts: [text, 'null', $param]}
'transforms[].paths.metrics.*.median': {accepts: [text, 'null', $param]}
'transforms[].paths.metrics.*.min': {accepts: [text, 'null', $param]}
'transforms[].paths.metrics.*.max': {accepts: [text, 'null', $param]}
'transforms[].paths.metrics.*.count': {accepts: [text, 'null', $param]}
'transforms[].paths.metrics.*.distinct': {accepts: [text, 'null', $param]}
'transforms[].subgraph': {accepts: [object, 'null']}
'transforms[].subgraph.by': {accepts: [string, object, 'null', $param]}
'transforms[].subgraph.by.*': {accepts: [number]}
'transforms[].subgraph.top': {accepts: [{type: integer, min: 1}, 'null', $param]}
'transforms[].subgraph.share': {accepts: [{type: number, max: 1, above: 0}, 'null', $param]}
'transforms[].subgraph.max-nodes': {accepts: [{type: integer, min: 1}, 'null', $param]}
'transforms[].subgraph.max-levels': {accepts: [{type: integer, min: 1}, 'null', $param]}
'transforms[].subgraph.focus': {accepts: [text, 'null', $param]}
mark: {accepts: [{is: [flow]}, {is: [knotline]}, {is: [river]}, {is: [arc]}, {is: [swarm]}, {is: [tree]}, {is: [vega-lite]}, {is: [numbers]}, object, {type: object, needs: [table]}, $param]}
mark(flow).window: {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'mark(flow).window[]': {accepts: [string, integer]}
mark(flow).select: {accepts: [array, {type: object, needs: [period]}, object, string, number, 'null', $param]}
'mark(flow).select[]': {accepts: [{type: object, needs: [period]}]}
'mark(flow).select[].period': {accepts: [string, integer, $param]}
'mark(flow).select[].provider': {accepts: [text, 'null', $param]}
'mark(flow).select[].level': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'mark(flow).select[].source': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'mark(flow).select[].target': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
mark(flow).select.period: {accepts: [string, integer, $param]}
mark(flow).select.provider: {accepts: [text, 'null', $param]}
mark(flow).select.level: {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
mark(flow).select.source: {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
mark(flow).select.target: {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
mark(flow).select.picks: {accepts: [array, {type: object, needs: [period]}, $param]}
'mark(flow).select.picks[]': {accepts: [{type: object, needs: [period]}]}
'mark(flow).select.picks[].period': {accepts: [string, integer, $param]}
'mark(flow).select.picks[].provider': {accepts: [text, 'null', $param]}
'mark(flow).select.picks[].level': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'mark(flow).select.picks[].source': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'mark(flow).select.picks[].target': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
mark(flow).select.picks.period: {accepts: [string, integer, $param]}
mark(flow).select.picks.provider: {accepts: [text, 'null', $param]}
mark(flow).select.picks.level: {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
mark(flow).select.picks.source: {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
mark(flow).select.picks.target: {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
mark(flow).select.combine: {accepts: [{is: [union, intersection]}, $param], defaults: [union]}
mark(flow).select.loyalty: {accepts: [{type: array, min: 2, max: 2}, 'null', $param]}
'mark(flow).select.loyalty[]': {accepts: [number]}
mark(flow).select.satisfaction: {accepts: [{type: array, min: 2, max: 2}, 'null', $param]}
'mark(flow).select.satisfaction[]': {accepts: [number]}
mark(flow).providers: {accepts: [{type: array, max: 4}, text, $param]}
'mark(flow).providers[]': {accepts: [text]}
mark(flow).views: {accepts: [array, {is: [flow, switches, density, words]}, 'null', $param]}
'mark(flow).views[]': {accepts: [{is: [flow, switches, density, words]}]}
mark(flow).scale: {accepts: [{is: [day, week, month, quarter, year]}, 'null', $param]}
mark(flow).min-branch: {accepts: [{type: integer, min: 0}, $param], defaults: [0]}
mark(flow).return-within: {accepts: [{type: integer, min: 0, max: 12}, $param], defaults: [1]}
mark(flow).stop-words: {accepts: [array, text, $param]}
'mark(flow).stop-words[]': {accepts: [text]}
mark(flow).mask: {accepts: [boolean, $param], defaults: [true]}
mark(flow).type: {accepts: [{is: [flow]}]}
mark(knotline).window: {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'mark(knotline).window[]': {accepts: [string, integer]}
mark(knotline).select: {accepts: [text, 'null', $param], defaults: [top]}
mark(knotline).interval: {accepts: [string, 'null', $param]}
mark(knotline).categories: {accepts: [array, text, $param]}
'mark(knotline).categories[]': {accepts: [text]}
mark(knotline).threshold: {accepts: [number, 'null', $param]}
mark(knotline).order: {accepts: [{is: [saliency, similarity]}, $param], defaults: [saliency]}
mark(knotline).pack: {accepts: [boolean, $param], defaults: [false]}
mark(knotline).importance: {accepts: [{is: [salient, total, peak]}, $param], defaults: [salient]}
mark(knotline).size: {accepts: [text, 'null', $param]}
mark(knotline).stem: {accepts: [text, 'null', $param]}
mark(knotline).color: {accepts: [text, 'null', $param]}
mark(knotline).hollow: {accepts: [{type: array, max: 6}, text, 'null', $param]}
'mark(knotline).hollow[]': {accepts: [text]}
mark(knotline).tag: {accepts: [{type: integer, min: 1}, 'null', $param]}
mark(knotline).details: {accepts: [{type: integer, min: 0, max: 20}, $param], defaults: [5]}
mark(knotline).max-categories: {accepts: [{type: integer, min: 1, max: 200}, $param], defaults: [16]}
mark(knotline).anonymize: {accepts: [boolean, $param], defaults: [false]}
mark(knotline).type: {accepts: [{is: [knotline]}]}
mark(river).window: {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'mark(river).window[]': {accepts: [string, integer]}
mark(river).select: {accepts: [text, {type: object, needs: [topic]}, 'null', $param]}
mark(river).select.topic: {accepts: [text, $param]}
mark(river).select.time: {accepts: [string, integer, 'null', $param]}
mark(river).select.group: {accepts: [text, 'null', $param]}
mark(river).select.word: {accepts: [text, 'null', $param]}
mark(river).period: {accepts: [string, 'null', $param]}
mark(river).week-start: {accepts: [{is: [monday, tuesday, wednesday, thursday, friday, saturday, sunday]}, $param], defaults: [monday]}
mark(river).measure: {accepts: [{is: [share, posts]}, $param], defaults: [share]}
mark(river).topics: {accepts: [integer, array, 'null', $param]}
'mark(river).topics[]': {accepts: [string, number]}
mark(river).stop-words: {accepts: [array, text, $param]}
'mark(river).stop-words[]': {accepts: [text]}
mark(river).details: {accepts: [boolean, $param], defaults: [true]}
mark(river).show: {accepts: [{is: [auto, attention, coopetition]}, $param], defaults: [auto]}
mark(river).threads: {accepts: [boolean, $param], defaults: [true]}
mark(river).posts: {accepts: [{type: integer, min: 0, max: 50}, $param], defaults: [0]}
mark(river).change: {accepts: [boolean, $param], defaults: [false]}
mark(river).unit: {accepts: [text, 'null', $param]}
mark(river).above: {accepts: [text, 'null', $param]}
mark(river).below: {accepts: [text, 'null', $param]}
mark(river).wiggle: {accepts: [{type: number, min: 0, max: 1000}, $param], defaults: [1]}
mark(river).symmetry: {accepts: [{type: number, min: 0, max: 1000}, $param], defaults: [20]}
mark(river).enhance: {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.5]}
mark(river).mask: {accepts: [boolean, $param], defaults: [true]}
mark(river).focus: {accepts: [text, {type: object, needs: [topic]}, 'null', $param]}
mark(river).focus.topic: {accepts: [text, $param]}
mark(river).focus.time: {accepts: [string, integer, 'null', $param]}
mark(river).focus.group: {accepts: [text, 'null', $param]}
mark(river).focus.word: {accepts: [text, 'null', $param]}
mark(river).type: {accepts: [{is: [river]}]}
mark(arc).window: {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'mark(arc).window[]': {accepts: [string, integer]}
mark(arc).select: {accepts: [text, 'null', $param]}
mark(arc).basemap: {accepts: [string, {type: object, needs: [path]}, 'null', $param]}
mark(arc).basemap.path: {accepts: [string, $param]}
mark(arc).basemap.feature: {accepts: [text, 'null', $param]}
mark(arc).projection: {accepts: [{is: [mercator, equirectangular, equalEarth, naturalEarth1, conicEqualArea, azimuthalEqualArea, albersUsa]}, 'null', $param]}
mark(arc).region: {accepts: [text, 'null', $param]}
mark(arc).box: {accepts: [{type: array, min: 4, max: 4}, 'null', $param]}
'mark(arc).box[]': {accepts: [number]}
mark(arc).views: {accepts: [{type: array, max: 7}, text, 'null', object, $param]}
'mark(arc).views[]': {accepts: [text, 'null', object]}
'mark(arc).views[].region': {accepts: [text, 'null', $param]}
'mark(arc).views[].box': {accepts: [{type: array, min: 4, max: 4}, 'null', $param]}
'mark(arc).views[].box[]': {accepts: [number]}
'mark(arc).views[].title': {accepts: [text, 'null', $param]}
mark(arc).views.region: {accepts: [text, 'null', $param]}
mark(arc).views.box: {accepts: [{type: array, min: 4, max: 4}, 'null', $param]}
'mark(arc).views.box[]': {accepts: [number]}
mark(arc).views.title: {accepts: [text, 'null', $param]}
mark(arc).local-flows: {accepts: [boolean, $param], defaults: [false]}
mark(arc).fit: {accepts: [{is: [most, all]}, $param], defaults: [most]}
mark(arc).merge: {accepts: [boolean, $param], defaults: [true]}
mark(arc).share: {accepts: [{type: number, min: 0.01, max: 1}, 'null', $param]}
mark(arc).net: {accepts: [boolean, $param], defaults: [false]}
mark(arc).compare: {accepts: [{is: [auto]}, {type: array, min: 2, max: 2}, 'null', $param]}
mark(arc).top: {accepts: [{type: integer, min: 0, max: 20}, $param], defaults: [8]}
mark(arc).period: {accepts: [{is: [day, week, month, quarter, year, auto]}, 'null', $param]}
mark(arc).at: {accepts: [string, integer, 'null', $param]}
mark(arc).min-count: {accepts: [{type: number, min: 0}, $param], defaults: [0]}
mark(arc).labels: {accepts: [{type: integer, min: 0, max: 200}, 'null', $param]}
mark(arc).unit: {accepts: [text, $param], defaults: [moves]}
mark(arc).thickness: {accepts: [{type: number, min: 1, max: 40}, 'null', $param]}
mark(arc).mask: {accepts: [boolean, $param], defaults: [true]}
mark(arc).type: {accepts: [{is: [arc]}]}
mark(swarm).window: {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'mark(swarm).window[]': {accepts: [string, integer]}
mark(swarm).select: {accepts: [text, 'null', $param]}
mark(swarm).basemap: {accepts: [string, {type: object, needs: [path]}, 'null', $param]}
mark(swarm).basemap.path: {accepts: [string, $param]}
mark(swarm).basemap.feature: {accepts: [text, 'null', $param]}
mark(swarm).projection: {accepts: [{is: [mercator, equirectangular, equalEarth, naturalEarth1, conicEqualArea, azimuthalEqualArea, albersUsa]}, 'null', $param]}
mark(swarm).region: {accepts: [text, 'null', $param]}
mark(swarm).box: {accepts: [{type: array, min: 4, max: 4}, 'null', $param]}
'mark(swarm).box[]': {accepts: [number]}
mark(swarm).views: {accepts: [{type: array, max: 7}, text, 'null', object, $param]}
'mark(swarm).views[]': {accepts: [text, 'null', object]}
'mark(swarm).views[].region': {accepts: [text, 'null', $param]}
'mark(swarm).views[].box': {accepts: [{type: array, min: 4, max: 4}, 'null', $param]}
'mark(swarm).views[].box[]': {accepts: [number]}
'mark(swarm).views[].title': {accepts: [text, 'null', $param]}
mark(swarm).views.region: {accepts: [text, 'null', $param]}
mark(swarm).views.box: {accepts: [{type: array, min: 4, max: 4}, 'null', $param]}
'mark(swarm).views.box[]': {accepts: [number]}
mark(swarm).views.title: {accepts: [text, 'null', $param]}
mark(swarm).local-flows: {accepts: [boolean, $param], defaults: [false]}
mark(swarm).fit: {accepts: [{is: [most, all]}, $param], defaults: [most]}
mark(swarm).merge: {accepts: [boolean, $param], defaults: [true]}
mark(swarm).share: {accepts: [{type: number, min: 0.01, max: 1}, 'null', $param]}
mark(swarm).net: {accepts: [boolean, $param], defaults: [false]}
mark(swarm).compare: {accepts: [{is: [auto]}, {type: array, min: 2, max: 2}, 'null', $param]}
mark(swarm).top: {accepts: [{type: integer, min: 0, max: 20}, $param], defaults: [8]}
mark(swarm).period: {accepts: [{is: [day, week, month, quarter, year, auto]}, 'null', $param]}
mark(swarm).at: {accepts: [string, integer, 'null', $param]}
mark(swarm).min-count: {accepts: [{type: number, min: 0}, $param], defaults: [0]}
mark(swarm).labels: {accepts: [{type: integer, min: 0, max: 200}, 'null', $param]}
mark(swarm).unit: {accepts: [text, $param], defaults: [moves]}
mark(swarm).thickness: {accepts: [{type: number, min: 1, max: 40}, 'null', $param]}
mark(swarm).mask: {accepts: [boolean, $param], defaults: [true]}
mark(swarm).method: {accepts: [{is: [boids, force-directed]}, $param], defaults: [boids]}
mark(swarm).vision: {accepts: [{type: number, min: 5, max: 200}, $param], defaults: [32.0]}
mark(swarm).max-angle: {accepts: [{type: number, min: 5, max: 85}, $param], defaults: [40]}
mark(swarm).cohesion: {accepts: [{type: number, min: 0, max: 5}, $param], defaults: [1.0]}
mark(swarm).separation: {accepts: [{type: number, min: 0, max: 5}, $param], defaults: [1.0]}
mark(swarm).clearance: {accepts: [{type: number, min: 0, max: 60}, $param], defaults: [20.0]}
mark(swarm).speed: {accepts: [{type: number, min: 1, max: 5}, $param], defaults: [3.0]}
mark(swarm).tolerance: {accepts: [{type: number, min: 0}, $param], defaults: [0.5]}
mark(swarm).rounds: {accepts: [{type: integer, min: 1, max: 500}, 'null', $param]}
mark(swarm).type: {accepts: [{is: [swarm]}]}
mark(tree).method: {accepts: [{is: [structure, usage, paths]}, 'null', $param]}
mark(tree).entrances: {accepts: [boolean, {is: [auto]}, 'null', $param]}
mark(tree).root: {accepts: [text, 'null', $param]}
mark(tree).goal: {accepts: [text, 'null', $param]}
mark(tree).steps: {accepts: [{type: integer, min: 1, max: 30}, $param], defaults: [8]}
mark(tree).min-sessions: {accepts: [{type: integer, min: 1}, $param], defaults: [1]}
mark(tree).over: {accepts: [{is: [paths, links]}, $param], defaults: [paths]}
mark(tree).views: {accepts: [{type: array, min: 1}, {is: [structure, usage, paths, sessions]}, 'null', $param]}
'mark(tree).views[]': {accepts: [{is: [structure, usage, paths, sessions]}]}
mark(tree).through: {accepts: [{type: array, max: 20}, text, $param]}
'mark(tree).through[]': {accepts: [text]}
mark(tree).subgraph: {accepts: [{type: integer, min: 1, max: 2000}, 'null', object, $param]}
mark(tree).subgraph.by: {accepts: [string, object, 'null', $param]}
mark(tree).subgraph.by.*: {accepts: [number]}
mark(tree).subgraph.top: {accepts: [{type: integer, min: 1}, 'null', $param]}
mark(tree).subgraph.share: {accepts: [{type: number, max: 1, above: 0}, 'null', $param]}
mark(tree).subgraph.max-nodes: {accepts: [{type: integer, min: 1, max: 2000}, 'null', $param]}
mark(tree).subgraph.max-levels: {accepts: [{type: integer, min: 1}, 'null', $param]}
mark(tree).landing-pages: {accepts: [{type: integer, min: 0, max: 30}, $param], defaults: [6]}
mark(tree).window: {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'mark(tree).window[]': {accepts: [string, integer]}
mark(tree).select: {accepts: [text, 'null', $param]}
mark(tree).layout: {accepts: [{is: [auto, columns, radial]}, $param], defaults: [auto]}
mark(tree).size: {accepts: [text, 'null', $param]}
mark(tree).color: {accepts: [text, $param], defaults: [section]}
mark(tree).shape: {accepts: [text, $param], defaults: [state]}
mark(tree).min-clicks: {accepts: [{type: number, min: 0}, $param], defaults: [0]}
mark(tree).cross-links: {accepts: [boolean, $param], defaults: [false]}
mark(tree).broken-links: {accepts: [boolean, $param], defaults: [false]}
mark(tree).mask: {accepts: [boolean, $param], defaults: [true]}
mark(tree).highlight: {accepts: [text, 'null', $param]}
mark(tree).type: {accepts: [{is: [tree]}]}
mark(vega-lite).window: {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'mark(vega-lite).window[]': {accepts: [string, integer]}
mark(vega-lite).select: {accepts: [text, 'null', $param]}
mark(vega-lite).mask: {accepts: [boolean, $param], defaults: [true]}
mark(vega-lite).table: {accepts: [text, $param]}
mark(vega-lite).mark: {accepts: [string, object, $param]}
mark(vega-lite).encoding: {accepts: [object, $param]}
mark(vega-lite).layer: {accepts: [array, $param]}
mark(vega-lite).transform: {accepts: [array, $param]}
mark(vega-lite).resolve: {accepts: [object, $param]}
mark(vega-lite).type: {accepts: [{is: [vega-lite]}]}
mark(numbers).window: {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'mark(numbers).window[]': {accepts: [string, integer]}
mark(numbers).select: {accepts: [text, 'null', $param]}
mark(numbers).mask: {accepts: [boolean, $param], defaults: [true]}
mark(numbers).table: {accepts: [text, $param]}
mark(numbers).values: {accepts: [{type: array, max: 12}, text, {type: object, needs: [column]}, $param]}
'mark(numbers).values[]': {accepts: [text, {type: object, needs: [column]}]}
'mark(numbers).values[].column': {accepts: [text, $param]}
'mark(numbers).values[].label': {accepts: [text, 'null', $param]}
'mark(numbers).values[].noun': {accepts: [text, 'null', $param]}
'mark(numbers).values[].table': {accepts: [text, 'null', $param]}
'mark(numbers).values[].per': {accepts: [text, 'null', $param]}
'mark(numbers).values[].format': {accepts: [{is: [number, compact, percent]}, $param], defaults: [number]}
'mark(numbers).values[].prefix': {accepts: [text, $param]}
mark(numbers).values.column: {accepts: [text, $param]}
mark(numbers).values.label: {accepts: [text, 'null', $param]}
mark(numbers).values.noun: {accepts: [text, 'null', $param]}
mark(numbers).values.table: {accepts: [text, 'null', $param]}
mark(numbers).values.per: {accepts: [text, 'null', $param]}
mark(numbers).values.format: {accepts: [{is: [number, compact, percent]}, $param], defaults: [number]}
mark(numbers).values.prefix: {accepts: [text, $param]}
mark(numbers).type: {accepts: [{is: [numbers]}]}
charts: {accepts: [{type: array, min: 1, max: 24}]}
'charts[]': {accepts: [object]}
'charts[].text': {accepts: [text, 'null', $param]}
'charts[].title': {accepts: [text, 'null', $param]}
'charts[].description': {accepts: [text, 'null', $param]}
'charts[].span': {accepts: [{type: integer, min: 1, max: 4}, $param], defaults: [1]}
'charts[].height': {accepts: [{type: integer, min: 120, max: 4000}, 'null', $param]}
'charts[].findings': {accepts: [{type: integer, min: 0, max: 12}, 'null', $param]}
'charts[].facet': {accepts: [text, {type: object, needs: [by]}, 'null', $param]}
'charts[].facet.by': {accepts: [text, $param]}
'charts[].facet.max': {accepts: [{type: integer, min: 1, max: 12}, $param], defaults: [6]}
'charts[].transforms': {accepts: [array]}
'charts[].transforms[]': {accepts: [{is: [filter]}, {is: [derive]}, {is: [distinct]}, {is: [lookup]}, {is: [fold]}, {is: [unnest]}, {is: [aggregate]}, {is: [sessionize]}, {is: [loyalty-bin]}, {is: [saliency]}, {is: [topics]}, {is: [classify]}, {is: [topic-leaders]}, {is: [coopetition]}, {is: [cluster-places]}, {is: [transitions]}, {is: [clean-log]}, {is: [paths]}, {is: [subgraph]}, {type: object, min: 1, max: 1}]}
'charts[].transforms[].filter': {accepts: [text, {type: object, needs: [where]}, 'null']}
'charts[].transforms[].filter.where': {accepts: [text, $param]}
'charts[].transforms[].derive': {accepts: [object, 'null']}
'charts[].transforms[].derive.*': {accepts: [text]}
'charts[].transforms[].distinct': {accepts: [array, text, object, 'null']}
'charts[].transforms[].distinct[]': {accepts: [text]}
'charts[].transforms[].distinct.by': {accepts: [array, text, $param]}
'charts[].transforms[].distinct.by[]': {accepts: [text]}
'charts[].transforms[].lookup': {accepts: [{type: object, needs: [data, 'on']}, 'null']}
'charts[].transforms[].lookup.data': {accepts: [string, 'null', object, $param]}
'charts[].transforms[].lookup.data.path': {accepts: [string, 'null', $param]}
'charts[].transforms[].lookup.data.sample': {accepts: [string, 'null', $param]}
'charts[].transforms[].lookup.data.dataset': {accepts: [string, 'null', $param]}
'charts[].transforms[].lookup.data.url': {accepts: [string, 'null', $param]}
'charts[].transforms[].lookup.data.database-env': {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
'charts[].transforms[].lookup.data.table': {accepts: [text, 'null', $param]}
'charts[].transforms[].lookup.data.query': {accepts: [string, 'null', $param]}
'charts[].transforms[].lookup.data.timeout': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
'charts[].transforms[].lookup.data.max-download': {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
'charts[].transforms[].lookup.data.format': {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
'charts[].transforms[].lookup.data.timezone': {accepts: [string, $param], defaults: [UTC]}
'charts[].transforms[].lookup.data.encoding': {accepts: [string, 'null', $param]}
'charts[].transforms[].lookup.data.delimiter': {accepts: [string, 'null', $param]}
'charts[].transforms[].lookup.data.quote': {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
'charts[].transforms[].lookup.data.header-line': {accepts: [{type: integer, min: 0}, 'null', $param]}
'charts[].transforms[].lookup.data.columns': {accepts: [array, text, $param]}
'charts[].transforms[].lookup.data.columns[]': {accepts: [text]}
'charts[].transforms[].lookup.data.short-rows': {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
'charts[].transforms[].lookup.data.sheet': {accepts: [text, 'null', $param]}
'charts[].transforms[].lookup.data.records': {accepts: [text, 'null', $param]}
'charts[].transforms[].lookup.data.log-format': {accepts: [string, array, 'null', $param]}
'charts[].transforms[].lookup.data.log-format[]': {accepts: [string]}
'charts[].transforms[].lookup.data.decimal': {accepts: [{is: [point, comma]}, 'null', $param]}
'charts[].transforms[].lookup.data.date-order': {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
'charts[].transforms[].lookup.data.time-format': {accepts: [string, 'null', $param]}
'charts[].transforms[].lookup.data.types': {accepts: [object, $param]}
'charts[].transforms[].lookup.data.types.*': {accepts: [{is: [text, number, time]}]}
'charts[].transforms[].lookup.data.missing': {accepts: [array, text, $param]}
'charts[].transforms[].lookup.data.missing[]': {accepts: [text]}
'charts[].transforms[].lookup.data.max-unreadable': {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
'charts[].transforms[].lookup.on': {accepts: [{type: array, min: 1}, text, $param]}
'charts[].transforms[].lookup.on[]': {accepts: [text]}
'charts[].transforms[].lookup.key': {accepts: [array, text, $param]}
'charts[].transforms[].lookup.key[]': {accepts: [text]}
'charts[].transforms[].lookup.columns': {accepts: [array, text, $param]}
'charts[].transforms[].lookup.columns[]': {accepts: [text]}
'charts[].transforms[].lookup.prefix': {accepts: [text, $param]}
'charts[].transforms[].fold': {accepts: [array, object, 'null']}
'charts[].transforms[].fold[]': {accepts: [text]}
'charts[].transforms[].fold.*': {accepts: [text]}
'charts[].transforms[].fold.columns': {accepts: [array, object, $param]}
'charts[].transforms[].fold.columns[]': {accepts: [text, $param]}
'charts[].transforms[].fold.columns.*': {accepts: [text]}
'charts[].transforms[].fold.key': {accepts: [text, $param], defaults: [topic]}
'charts[].transforms[].fold.value': {accepts: [text, $param], defaults: [value]}
'charts[].transforms[].fold.dates': {accepts: [boolean, $param], defaults: [false]}
'charts[].transforms[].unnest': {accepts: [text, {type: object, needs: [column]}, 'null']}
'charts[].transforms[].unnest.column': {accepts: [text, $param]}
'charts[].transforms[].unnest.by': {accepts: [{type: string, min: 1, max: 20}, 'null', $param]}
'charts[].transforms[].unnest.as': {accepts: [text, 'null', $param]}
'charts[].transforms[].unnest.order': {accepts: [text, 'null', $param]}
'charts[].transforms[].aggregate': {accepts: [{type: object, needs: [name]}, 'null']}
'charts[].transforms[].aggregate.name': {accepts: [text, $param]}
'charts[].transforms[].aggregate.table': {accepts: [text, $param], defaults: [events]}
'charts[].transforms[].aggregate.where': {accepts: [text, 'null', $param]}
'charts[].transforms[].aggregate.by': {accepts: [object, array, string, $param]}
'charts[].transforms[].aggregate.measures': {accepts: [{type: object, max: 50}, $param]}
'charts[].transforms[].aggregate.measures.*': {accepts: [object]}
'charts[].transforms[].aggregate.measures.*.sum': {accepts: [text, 'null', $param]}
'charts[].transforms[].aggregate.measures.*.mean': {accepts: [text, 'null', $param]}
'charts[].transforms[].aggregate.measures.*.median': {accepts: [text, 'null', $param]}
'charts[].transforms[].aggregate.measures.*.min': {accepts: [text, 'null', $param]}
'charts[].transforms[].aggregate.measures.*.max': {accepts: [text, 'null', $param]}
'charts[].transforms[].aggregate.measures.*.count': {accepts: [text, 'null', $param]}
'charts[].transforms[].aggregate.measures.*.distinct': {accepts: [text, 'null', $param]}
'charts[].transforms[].aggregate.top': {accepts: [{type: integer, min: 1}, 'null', $param]}
'charts[].transforms[].sessionize': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, object, 'null'], defaults: [30m]}
'charts[].transforms[].sessionize.gap': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [30m]}
'charts[].transforms[].sessionize.switches': {accepts: [{is: [within, between, rows]}, $param], defaults: [within]}
'charts[].transforms[].loyalty-bin': {accepts: [object, 'null']}
'charts[].transforms[].loyalty-bin.bins': {accepts: [{type: array, min: 1, max: 12}, 'null', $param]}
'charts[].transforms[].loyalty-bin.bins[]': {accepts: [number]}
'charts[].transforms[].loyalty-bin.names': {accepts: [array, $param]}
'charts[].transforms[].loyalty-bin.names[]': {accepts: [text, $param]}
'charts[].transforms[].loyalty-bin.period': {accepts: [{is: [day, week, month, quarter, year, auto]}, $param], defaults: [week]}
'charts[].transforms[].loyalty-bin.week-start': {accepts: [{is: [monday, tuesday, wednesday, thursday, friday, saturday, sunday]}, $param], defaults: [monday]}
'charts[].transforms[].loyalty-bin.measure': {accepts: [{is: [sessions, events, amount]}, $param], defaults: [sessions]}
'charts[].transforms[].loyalty-bin.scales': {accepts: [object, $param]}
'charts[].transforms[].loyalty-bin.scales.*': {accepts: [{type: array, min: 1, max: 12}, 'null', object]}
'charts[].transforms[].loyalty-bin.scales.*[]': {accepts: [number]}
'charts[].transforms[].loyalty-bin.scales.*.bins': {accepts: [{type: array, min: 1, max: 12}, 'null', $param]}
'charts[].transforms[].loyalty-bin.scales.*.bins[]': {accepts: [number]}
'charts[].transforms[].loyalty-bin.scales.*.names': {accepts: [array, $param]}
'charts[].transforms[].loyalty-bin.scales.*.names[]': {accepts: [text, $param]}
'charts[].transforms[].loyalty-bin.scales (names)': {accepts: [{is: [day, week, month, quarter, year]}]}
'charts[].transforms[].loyalty-bin.satisfied-after': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [30s]}
'charts[].transforms[].saliency': {accepts: [object, 'null']}
'charts[].transforms[].saliency.label': {accepts: [text, 'null', $param]}
'charts[].transforms[].saliency.labels': {accepts: [string, 'null', object, $param]}
'charts[].transforms[].saliency.labels.path': {accepts: [string, 'null', $param]}
'charts[].transforms[].saliency.labels.sample': {accepts: [string, 'null', $param]}
'charts[].transforms[].saliency.labels.dataset': {accepts: [string, 'null', $param]}
'charts[].transforms[].saliency.labels.url': {accepts: [string, 'null', $param]}
'charts[].transforms[].saliency.labels.database-env': {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
'charts[].transforms[].saliency.labels.table': {accepts: [text, 'null', $param]}
'charts[].transforms[].saliency.labels.query': {accepts: [string, 'null', $param]}
'charts[].transforms[].saliency.labels.timeout': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
'charts[].transforms[].saliency.labels.max-download': {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
'charts[].transforms[].saliency.labels.format': {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
'charts[].transforms[].saliency.labels.timezone': {accepts: [string, $param], defaults: [UTC]}
'charts[].transforms[].saliency.labels.encoding': {accepts: [string, 'null', $param]}
'charts[].transforms[].saliency.labels.delimiter': {accepts: [string, 'null', $param]}
'charts[].transforms[].saliency.labels.quote': {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
'charts[].transforms[].saliency.labels.header-line': {accepts: [{type: integer, min: 0}, 'null', $param]}
'charts[].transforms[].saliency.labels.columns': {accepts: [array, text, $param]}
'charts[].transforms[].saliency.labels.columns[]': {accepts: [text]}
'charts[].transforms[].saliency.labels.short-rows': {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
'charts[].transforms[].saliency.labels.sheet': {accepts: [text, 'null', $param]}
'charts[].transforms[].saliency.labels.records': {accepts: [text, 'null', $param]}
'charts[].transforms[].saliency.labels.log-format': {accepts: [string, array, 'null', $param]}
'charts[].transforms[].saliency.labels.log-format[]': {accepts: [string]}
'charts[].transforms[].saliency.labels.decimal': {accepts: [{is: [point, comma]}, 'null', $param]}
'charts[].transforms[].saliency.labels.date-order': {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
'charts[].transforms[].saliency.labels.time-format': {accepts: [string, 'null', $param]}
'charts[].transforms[].saliency.labels.types': {accepts: [object, $param]}
'charts[].transforms[].saliency.labels.types.*': {accepts: [{is: [text, number, time]}]}
'charts[].transforms[].saliency.labels.missing': {accepts: [array, text, $param]}
'charts[].transforms[].saliency.labels.missing[]': {accepts: [text]}
'charts[].transforms[].saliency.labels.max-unreadable': {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
'charts[].transforms[].saliency.id': {accepts: [array, text, $param]}
'charts[].transforms[].saliency.id[]': {accepts: [text]}
'charts[].transforms[].saliency.positive': {accepts: [array, text, $param]}
'charts[].transforms[].saliency.positive[]': {accepts: [text]}
'charts[].transforms[].saliency.negative': {accepts: [array, text, $param]}
'charts[].transforms[].saliency.negative[]': {accepts: [text]}
'charts[].transforms[].saliency.features': {accepts: [{type: array, max: 200}, text, 'null', $param]}
'charts[].transforms[].saliency.features[]': {accepts: [text]}
'charts[].transforms[].saliency.watch': {accepts: [array, object, string, number, $param]}
'charts[].transforms[].saliency.words': {accepts: [{type: array, max: 2000}, text, $param]}
'charts[].transforms[].saliency.words[]': {accepts: [text]}
'charts[].transforms[].saliency.frequency': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, 'null', $param]}
'charts[].transforms[].saliency.pair-frequency': {accepts: [boolean, string, $param], defaults: [false]}
'charts[].transforms[].saliency.column': {accepts: [text, 'null', $param]}
'charts[].transforms[].saliency.peers': {accepts: [text, 'null', $param]}
'charts[].transforms[].saliency.limit': {accepts: [{type: number, above: 0}, 'null', $param]}
'charts[].transforms[].saliency.signs': {accepts: [boolean, $param], defaults: [false]}
'charts[].transforms[].saliency.learner': {accepts: [{is: [tree, boosting]}, $param], defaults: [tree]}
'charts[].transforms[].saliency.sample': {accepts: [{type: integer, min: 1, max: 100000}, $param], defaults: [300]}
'charts[].transforms[].saliency.min-leaf': {accepts: [{type: integer, min: 1}, $param], defaults: [2]}
'charts[].transforms[].saliency.folds': {accepts: [{type: integer, min: 2, max: 20}, $param], defaults: [5]}
'charts[].transforms[].topics': {accepts: [object, 'null']}
'charts[].transforms[].topics.keywords': {accepts: [object, {is: [auto]}, $param]}
'charts[].transforms[].topics.keywords.*': {accepts: [array, text]}
'charts[].transforms[].topics.keywords.*[]': {accepts: [text]}
'charts[].transforms[].topics.propose': {accepts: [{type: integer, min: 2, max: 40}, $param], defaults: [10]}
'charts[].transforms[].topics.data': {accepts: [string, 'null', object, $param]}
'charts[].transforms[].topics.data.path': {accepts: [string, 'null', $param]}
'charts[].transforms[].topics.data.sample': {accepts: [string, 'null', $param]}
'charts[].transforms[].topics.data.dataset': {accepts: [string, 'null', $param]}
'charts[].transforms[].topics.data.url': {accepts: [string, 'null', $param]}
'charts[].transforms[].topics.data.database-env': {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
'charts[].transforms[].topics.data.table': {accepts: [text, 'null', $param]}
'charts[].transforms[].topics.data.query': {accepts: [string, 'null', $param]}
'charts[].transforms[].topics.data.timeout': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
'charts[].transforms[].topics.data.max-download': {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
'charts[].transforms[].topics.data.format': {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
'charts[].transforms[].topics.data.timezone': {accepts: [string, $param], defaults: [UTC]}
'charts[].transforms[].topics.data.encoding': {accepts: [string, 'null', $param]}
'charts[].transforms[].topics.data.delimiter': {accepts: [string, 'null', $param]}
'charts[].transforms[].topics.data.quote': {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
'charts[].transforms[].topics.data.header-line': {accepts: [{type: integer, min: 0}, 'null', $param]}
'charts[].transforms[].topics.data.columns': {accepts: [array, text, $param]}
'charts[].transforms[].topics.data.columns[]': {accepts: [text]}
'charts[].transforms[].topics.data.short-rows': {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
'charts[].transforms[].topics.data.sheet': {accepts: [text, 'null', $param]}
'charts[].transforms[].topics.data.records': {accepts: [text, 'null', $param]}
'charts[].transforms[].topics.data.log-format': {accepts: [string, array, 'null', $param]}
'charts[].transforms[].topics.data.log-format[]': {accepts: [string]}
'charts[].transforms[].topics.data.decimal': {accepts: [{is: [point, comma]}, 'null', $param]}
'charts[].transforms[].topics.data.date-order': {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
'charts[].transforms[].topics.data.time-format': {accepts: [string, 'null', $param]}
'charts[].transforms[].topics.data.types': {accepts: [object, $param]}
'charts[].transforms[].topics.data.types.*': {accepts: [{is: [text, number, time]}]}
'charts[].transforms[].topics.data.missing': {accepts: [array, text, $param]}
'charts[].transforms[].topics.data.missing[]': {accepts: [text]}
'charts[].transforms[].topics.data.max-unreadable': {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
'charts[].transforms[].topics.overlap': {accepts: [{is: [each, first]}, $param], defaults: [each]}
'charts[].transforms[].topics.other': {accepts: [text, 'null', $param]}
'charts[].transforms[].classify': {accepts: [text, object, 'null'], defaults: [relevant]}
'charts[].transforms[].classify.label': {accepts: [text, $param], defaults: [relevant]}
'charts[].transforms[].classify.data': {accepts: [string, 'null', object, $param]}
'charts[].transforms[].classify.data.path': {accepts: [string, 'null', $param]}
'charts[].transforms[].classify.data.sample': {accepts: [string, 'null', $param]}
'charts[].transforms[].classify.data.dataset': {accepts: [string, 'null', $param]}
'charts[].transforms[].classify.data.url': {accepts: [string, 'null', $param]}
'charts[].transforms[].classify.data.database-env': {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
'charts[].transforms[].classify.data.table': {accepts: [text, 'null', $param]}
'charts[].transforms[].classify.data.query': {accepts: [string, 'null', $param]}
'charts[].transforms[].classify.data.timeout': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
'charts[].transforms[].classify.data.max-download': {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
'charts[].transforms[].classify.data.format': {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
'charts[].transforms[].classify.data.timezone': {accepts: [string, $param], defaults: [UTC]}
'charts[].transforms[].classify.data.encoding': {accepts: [string, 'null', $param]}
'charts[].transforms[].classify.data.delimiter': {accepts: [string, 'null', $param]}
'charts[].transforms[].classify.data.quote': {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
'charts[].transforms[].classify.data.header-line': {accepts: [{type: integer, min: 0}, 'null', $param]}
'charts[].transforms[].classify.data.columns': {accepts: [array, text, $param]}
'charts[].transforms[].classify.data.columns[]': {accepts: [text]}
'charts[].transforms[].classify.data.short-rows': {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
'charts[].transforms[].classify.data.sheet': {accepts: [text, 'null', $param]}
'charts[].transforms[].classify.data.records': {accepts: [text, 'null', $param]}
'charts[].transforms[].classify.data.log-format': {accepts: [string, array, 'null', $param]}
'charts[].transforms[].classify.data.log-format[]': {accepts: [string]}
'charts[].transforms[].classify.data.decimal': {accepts: [{is: [point, comma]}, 'null', $param]}
'charts[].transforms[].classify.data.date-order': {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
'charts[].transforms[].classify.data.time-format': {accepts: [string, 'null', $param]}
'charts[].transforms[].classify.data.types': {accepts: [object, $param]}
'charts[].transforms[].classify.data.types.*': {accepts: [{is: [text, number, time]}]}
'charts[].transforms[].classify.data.missing': {accepts: [array, text, $param]}
'charts[].transforms[].classify.data.missing[]': {accepts: [text]}
'charts[].transforms[].classify.data.max-unreadable': {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
'charts[].transforms[].classify.relevant': {accepts: [array, text, $param]}
'charts[].transforms[].classify.relevant[]': {accepts: [text]}
'charts[].transforms[].classify.holdout': {accepts: [{type: number, min: 0.05, max: 0.9}, $param], defaults: [0.4]}
'charts[].transforms[].classify.per-topic': {accepts: [boolean, $param], defaults: [true]}
'charts[].transforms[].classify.optional': {accepts: [boolean, $param], defaults: [false]}
'charts[].transforms[].topic-leaders': {accepts: [object, 'null']}
'charts[].transforms[].topic-leaders.leaders': {accepts: [{type: integer, min: 1, max: 1000000000}, $param], defaults: [500]}
'charts[].transforms[].topic-leaders.per-topic': {accepts: [{type: integer, min: 1, max: 1000000000}, $param], defaults: [50]}
'charts[].transforms[].topic-leaders.focus': {accepts: [{type: number, max: 1, above: 0}, $param], defaults: [0.75]}
'charts[].transforms[].topic-leaders.most-topics': {accepts: [{type: integer, min: 2, max: 100}, $param], defaults: [5]}
'charts[].transforms[].coopetition': {accepts: [object, 'null']}
'charts[].transforms[].coopetition.step': {accepts: [string, 'null', $param]}
'charts[].transforms[].coopetition.window': {accepts: [integer, 'null', $param]}
'charts[].transforms[].coopetition.stride': {accepts: [{type: integer, min: 1, max: 50000}, 'null', $param]}
'charts[].transforms[].coopetition.stretch': {accepts: [{is: [dense, all]}, 'null', $param]}
'charts[].transforms[].coopetition.calibrate': {accepts: [boolean, $param], defaults: [true]}
'charts[].transforms[].coopetition.outcome': {accepts: [{is: [public, all]}, $param], defaults: [public]}
'charts[].transforms[].coopetition.sign': {accepts: [{is: [positive, any]}, $param], defaults: [positive]}
'charts[].transforms[].coopetition.alpha': {accepts: [{type: number, above: 0, below: 1}, $param], defaults: [0.05]}
'charts[].transforms[].coopetition.correction': {accepts: [{is: [family, none]}, $param], defaults: [family]}
'charts[].transforms[].coopetition.cosine': {accepts: [{is: [window, step]}, $param], defaults: [window]}
'charts[].transforms[].coopetition.max-topics': {accepts: [{type: integer, min: 2, max: 40}, $param], defaults: [20]}
'charts[].transforms[].coopetition.week-start': {accepts: [{is: [monday, tuesday, wednesday, thursday, friday, saturday, sunday]}, $param], defaults: [monday]}
'charts[].transforms[].coopetition.stop-words': {accepts: [array, text, $param]}
'charts[].transforms[].coopetition.stop-words[]': {accepts: [text]}
'charts[].transforms[].cluster-places': {accepts: [{type: string, pattern: '^(\d{1,9}(?:\.\d+)?) ?(m|km|ft|mi)$'}, {is: [auto]}, object, 'null'], defaults: [1km]}
'charts[].transforms[].cluster-places.radius': {accepts: [{type: string, pattern: '^(\d{1,9}(?:\.\d+)?) ?(m|km|ft|mi)$'}, {is: [auto]}, $param], defaults: [1km]}
'charts[].transforms[].cluster-places.min-places': {accepts: [{type: integer, min: 1}, $param], defaults: [1]}
'charts[].transforms[].transitions': {accepts: [{is: [day, week, month, quarter, year, auto]}, 'null', object]}
'charts[].transforms[].transitions.period': {accepts: [{is: [day, week, month, quarter, year, auto]}, 'null', $param]}
'charts[].transforms[].transitions.within': {accepts: [{is: [day, week, month, quarter, year]}, 'null', $param]}
'charts[].transforms[].transitions.week-start': {accepts: [{is: [monday, tuesday, wednesday, thursday, friday, saturday, sunday]}, $param], defaults: [monday]}
'charts[].transforms[].clean-log': {accepts: [array, text, object, 'null']}
'charts[].transforms[].clean-log[]': {accepts: [text]}
'charts[].transforms[].clean-log.site': {accepts: [array, text, $param]}
'charts[].transforms[].clean-log.site[]': {accepts: [text]}
'charts[].transforms[].clean-log.assets': {accepts: [array, text, $param], defaults: [[apng, avif, bmp, css, cur, eot, gif, ico, jpeg, jpg, js, m3u8, m4a, m4s, map, mjs, mov, mp3, mp4, ogg, otf, pbm, pcx, pgm, png, ppm, svg, swf, tif, tiff, ts, ttf, wasm, wav, wbmp, webm, webmanifest, webp, woff, woff2, xbm, xpm, xsl]]}
'charts[].transforms[].clean-log.assets[]': {accepts: [text]}
'charts[].transforms[].clean-log.exclude': {accepts: [array, text, $param]}
'charts[].transforms[].clean-log.exclude[]': {accepts: [text]}
'charts[].transforms[].clean-log.background': {accepts: [boolean, $param], defaults: [false]}
'charts[].transforms[].clean-log.bots': {accepts: [boolean, $param], defaults: [true]}
'charts[].transforms[].clean-log.agents': {accepts: [array, text, $param]}
'charts[].transforms[].clean-log.agents[]': {accepts: [text]}
'charts[].transforms[].clean-log.methods': {accepts: [array, text, $param], defaults: [[GET, POST]]}
'charts[].transforms[].clean-log.methods[]': {accepts: [text]}
'charts[].transforms[].clean-log.rapid': {accepts: [object, 'null', $param]}
'charts[].transforms[].clean-log.rapid.pages': {accepts: [{type: integer, min: 1}, $param], defaults: [50]}
'charts[].transforms[].clean-log.rapid.average': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [10s]}
'charts[].transforms[].clean-log.rapid.gap': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [30m]}
'charts[].transforms[].clean-log.query': {accepts: [array, text, $param]}
'charts[].transforms[].clean-log.query[]': {accepts: [text]}
'charts[].transforms[].clean-log.lowercase': {accepts: [boolean, $param], defaults: [false]}
'charts[].transforms[].clean-log.groups': {accepts: [{type: object, max: 200}, $param]}
'charts[].transforms[].clean-log.groups.*': {accepts: [text]}
'charts[].transforms[].clean-log.fold-ids': {accepts: [boolean, $param], defaults: [false]}
'charts[].transforms[].paths': {accepts: [object, 'null']}
'charts[].transforms[].paths.crawl': {accepts: [string, 'null', object, $param]}
'charts[].transforms[].paths.crawl.path': {accepts: [string, 'null', $param]}
'charts[].transforms[].paths.crawl.sample': {accepts: [string, 'null', $param]}
'charts[].transforms[].paths.crawl.dataset': {accepts: [string, 'null', $param]}
'charts[].transforms[].paths.crawl.url': {accepts: [string, 'null', $param]}
'charts[].transforms[].paths.crawl.database-env': {accepts: [{type: string, pattern: '^[A-Za-z_][A-Za-z0-9_]*$'}, 'null', $param]}
'charts[].transforms[].paths.crawl.table': {accepts: [text, 'null', $param]}
'charts[].transforms[].paths.crawl.query': {accepts: [string, 'null', $param]}
'charts[].transforms[].paths.crawl.timeout': {accepts: [{type: string, pattern: '^((\d{1,9}(?:\.\d+)?) ?(ms|min|s|m|h|d|w) ?)+$'}, $param], defaults: [5m]}
'charts[].transforms[].paths.crawl.max-download': {accepts: [{type: integer, min: 1}, $param], defaults: [2000000000]}
'charts[].transforms[].paths.crawl.format': {accepts: [{is: [csv, tsv, parquet, json, jsonl, excel, access-log, sqlite, duckdb]}, 'null', $param]}
'charts[].transforms[].paths.crawl.timezone': {accepts: [string, $param], defaults: [UTC]}
'charts[].transforms[].paths.crawl.encoding': {accepts: [string, 'null', $param]}
'charts[].transforms[].paths.crawl.delimiter': {accepts: [string, 'null', $param]}
'charts[].transforms[].paths.crawl.quote': {accepts: [{is: [double, single, backslash, none]}, 'null', $param]}
'charts[].transforms[].paths.crawl.header-line': {accepts: [{type: integer, min: 0}, 'null', $param]}
'charts[].transforms[].paths.crawl.columns': {accepts: [array, text, $param]}
'charts[].transforms[].paths.crawl.columns[]': {accepts: [text]}
'charts[].transforms[].paths.crawl.short-rows': {accepts: [{is: [skip, pad]}, $param], defaults: [skip]}
'charts[].transforms[].paths.crawl.sheet': {accepts: [text, 'null', $param]}
'charts[].transforms[].paths.crawl.records': {accepts: [text, 'null', $param]}
'charts[].transforms[].paths.crawl.log-format': {accepts: [string, array, 'null', $param]}
'charts[].transforms[].paths.crawl.log-format[]': {accepts: [string]}
'charts[].transforms[].paths.crawl.decimal': {accepts: [{is: [point, comma]}, 'null', $param]}
'charts[].transforms[].paths.crawl.date-order': {accepts: [{is: [day-first, month-first, year-first]}, 'null', $param]}
'charts[].transforms[].paths.crawl.time-format': {accepts: [string, 'null', $param]}
'charts[].transforms[].paths.crawl.types': {accepts: [object, $param]}
'charts[].transforms[].paths.crawl.types.*': {accepts: [{is: [text, number, time]}]}
'charts[].transforms[].paths.crawl.missing': {accepts: [array, text, $param]}
'charts[].transforms[].paths.crawl.missing[]': {accepts: [text]}
'charts[].transforms[].paths.crawl.max-unreadable': {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.05]}
'charts[].transforms[].paths.referrers': {accepts: [boolean, $param], defaults: [true]}
'charts[].transforms[].paths.metrics': {accepts: [{type: object, max: 20}, $param]}
'charts[].transforms[].paths.metrics.*': {accepts: [object]}
'charts[].transforms[].paths.metrics.*.sum': {accepts: [text, 'null', $param]}
'charts[].transforms[].paths.metrics.*.mean': {accepts: [text, 'null', $param]}
'charts[].transforms[].paths.metrics.*.median': {accepts: [text, 'null', $param]}
'charts[].transforms[].paths.metrics.*.min': {accepts: [text, 'null', $param]}
'charts[].transforms[].paths.metrics.*.max': {accepts: [text, 'null', $param]}
'charts[].transforms[].paths.metrics.*.count': {accepts: [text, 'null', $param]}
'charts[].transforms[].paths.metrics.*.distinct': {accepts: [text, 'null', $param]}
'charts[].transforms[].subgraph': {accepts: [object, 'null']}
'charts[].transforms[].subgraph.by': {accepts: [string, object, 'null', $param]}
'charts[].transforms[].subgraph.by.*': {accepts: [number]}
'charts[].transforms[].subgraph.top': {accepts: [{type: integer, min: 1}, 'null', $param]}
'charts[].transforms[].subgraph.share': {accepts: [{type: number, max: 1, above: 0}, 'null', $param]}
'charts[].transforms[].subgraph.max-nodes': {accepts: [{type: integer, min: 1}, 'null', $param]}
'charts[].transforms[].subgraph.max-levels': {accepts: [{type: integer, min: 1}, 'null', $param]}
'charts[].transforms[].subgraph.focus': {accepts: [text, 'null', $param]}
'charts[].mark': {accepts: [{is: [flow]}, {is: [knotline]}, {is: [river]}, {is: [arc]}, {is: [swarm]}, {is: [tree]}, {is: [vega-lite]}, {is: [numbers]}, object, {type: object, needs: [table]}, $param]}
'charts[].mark(flow).window': {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'charts[].mark(flow).window[]': {accepts: [string, integer]}
'charts[].mark(flow).select': {accepts: [array, {type: object, needs: [period]}, object, string, number, 'null', $param]}
'charts[].mark(flow).select[]': {accepts: [{type: object, needs: [period]}]}
'charts[].mark(flow).select[].period': {accepts: [string, integer, $param]}
'charts[].mark(flow).select[].provider': {accepts: [text, 'null', $param]}
'charts[].mark(flow).select[].level': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'charts[].mark(flow).select[].source': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'charts[].mark(flow).select[].target': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'charts[].mark(flow).select.period': {accepts: [string, integer, $param]}
'charts[].mark(flow).select.provider': {accepts: [text, 'null', $param]}
'charts[].mark(flow).select.level': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'charts[].mark(flow).select.source': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'charts[].mark(flow).select.target': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'charts[].mark(flow).select.picks': {accepts: [array, {type: object, needs: [period]}, $param]}
'charts[].mark(flow).select.picks[]': {accepts: [{type: object, needs: [period]}]}
'charts[].mark(flow).select.picks[].period': {accepts: [string, integer, $param]}
'charts[].mark(flow).select.picks[].provider': {accepts: [text, 'null', $param]}
'charts[].mark(flow).select.picks[].level': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'charts[].mark(flow).select.picks[].source': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'charts[].mark(flow).select.picks[].target': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'charts[].mark(flow).select.picks.period': {accepts: [string, integer, $param]}
'charts[].mark(flow).select.picks.provider': {accepts: [text, 'null', $param]}
'charts[].mark(flow).select.picks.level': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'charts[].mark(flow).select.picks.source': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'charts[].mark(flow).select.picks.target': {accepts: [{type: integer, min: 0}, {is: [outside]}, 'null', $param]}
'charts[].mark(flow).select.combine': {accepts: [{is: [union, intersection]}, $param], defaults: [union]}
'charts[].mark(flow).select.loyalty': {accepts: [{type: array, min: 2, max: 2}, 'null', $param]}
'charts[].mark(flow).select.loyalty[]': {accepts: [number]}
'charts[].mark(flow).select.satisfaction': {accepts: [{type: array, min: 2, max: 2}, 'null', $param]}
'charts[].mark(flow).select.satisfaction[]': {accepts: [number]}
'charts[].mark(flow).providers': {accepts: [{type: array, max: 4}, text, $param]}
'charts[].mark(flow).providers[]': {accepts: [text]}
'charts[].mark(flow).views': {accepts: [array, {is: [flow, switches, density, words]}, 'null', $param]}
'charts[].mark(flow).views[]': {accepts: [{is: [flow, switches, density, words]}]}
'charts[].mark(flow).scale': {accepts: [{is: [day, week, month, quarter, year]}, 'null', $param]}
'charts[].mark(flow).min-branch': {accepts: [{type: integer, min: 0}, $param], defaults: [0]}
'charts[].mark(flow).return-within': {accepts: [{type: integer, min: 0, max: 12}, $param], defaults: [1]}
'charts[].mark(flow).stop-words': {accepts: [array, text, $param]}
'charts[].mark(flow).stop-words[]': {accepts: [text]}
'charts[].mark(flow).mask': {accepts: [boolean, $param], defaults: [true]}
'charts[].mark(flow).type': {accepts: [{is: [flow]}]}
'charts[].mark(knotline).window': {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'charts[].mark(knotline).window[]': {accepts: [string, integer]}
'charts[].mark(knotline).select': {accepts: [text, 'null', $param], defaults: [top]}
'charts[].mark(knotline).interval': {accepts: [string, 'null', $param]}
'charts[].mark(knotline).categories': {accepts: [array, text, $param]}
'charts[].mark(knotline).categories[]': {accepts: [text]}
'charts[].mark(knotline).threshold': {accepts: [number, 'null', $param]}
'charts[].mark(knotline).order': {accepts: [{is: [saliency, similarity]}, $param], defaults: [saliency]}
'charts[].mark(knotline).pack': {accepts: [boolean, $param], defaults: [false]}
'charts[].mark(knotline).importance': {accepts: [{is: [salient, total, peak]}, $param], defaults: [salient]}
'charts[].mark(knotline).size': {accepts: [text, 'null', $param]}
'charts[].mark(knotline).stem': {accepts: [text, 'null', $param]}
'charts[].mark(knotline).color': {accepts: [text, 'null', $param]}
'charts[].mark(knotline).hollow': {accepts: [{type: array, max: 6}, text, 'null', $param]}
'charts[].mark(knotline).hollow[]': {accepts: [text]}
'charts[].mark(knotline).tag': {accepts: [{type: integer, min: 1}, 'null', $param]}
'charts[].mark(knotline).details': {accepts: [{type: integer, min: 0, max: 20}, $param], defaults: [5]}
'charts[].mark(knotline).max-categories': {accepts: [{type: integer, min: 1, max: 200}, $param], defaults: [16]}
'charts[].mark(knotline).anonymize': {accepts: [boolean, $param], defaults: [false]}
'charts[].mark(knotline).type': {accepts: [{is: [knotline]}]}
'charts[].mark(river).window': {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'charts[].mark(river).window[]': {accepts: [string, integer]}
'charts[].mark(river).select': {accepts: [text, {type: object, needs: [topic]}, 'null', $param]}
'charts[].mark(river).select.topic': {accepts: [text, $param]}
'charts[].mark(river).select.time': {accepts: [string, integer, 'null', $param]}
'charts[].mark(river).select.group': {accepts: [text, 'null', $param]}
'charts[].mark(river).select.word': {accepts: [text, 'null', $param]}
'charts[].mark(river).period': {accepts: [string, 'null', $param]}
'charts[].mark(river).week-start': {accepts: [{is: [monday, tuesday, wednesday, thursday, friday, saturday, sunday]}, $param], defaults: [monday]}
'charts[].mark(river).measure': {accepts: [{is: [share, posts]}, $param], defaults: [share]}
'charts[].mark(river).topics': {accepts: [integer, array, 'null', $param]}
'charts[].mark(river).topics[]': {accepts: [string, number]}
'charts[].mark(river).stop-words': {accepts: [array, text, $param]}
'charts[].mark(river).stop-words[]': {accepts: [text]}
'charts[].mark(river).details': {accepts: [boolean, $param], defaults: [true]}
'charts[].mark(river).show': {accepts: [{is: [auto, attention, coopetition]}, $param], defaults: [auto]}
'charts[].mark(river).threads': {accepts: [boolean, $param], defaults: [true]}
'charts[].mark(river).posts': {accepts: [{type: integer, min: 0, max: 50}, $param], defaults: [0]}
'charts[].mark(river).change': {accepts: [boolean, $param], defaults: [false]}
'charts[].mark(river).unit': {accepts: [text, 'null', $param]}
'charts[].mark(river).above': {accepts: [text, 'null', $param]}
'charts[].mark(river).below': {accepts: [text, 'null', $param]}
'charts[].mark(river).wiggle': {accepts: [{type: number, min: 0, max: 1000}, $param], defaults: [1]}
'charts[].mark(river).symmetry': {accepts: [{type: number, min: 0, max: 1000}, $param], defaults: [20]}
'charts[].mark(river).enhance': {accepts: [{type: number, min: 0, max: 1}, $param], defaults: [0.5]}
'charts[].mark(river).mask': {accepts: [boolean, $param], defaults: [true]}
'charts[].mark(river).focus': {accepts: [text, {type: object, needs: [topic]}, 'null', $param]}
'charts[].mark(river).focus.topic': {accepts: [text, $param]}
'charts[].mark(river).focus.time': {accepts: [string, integer, 'null', $param]}
'charts[].mark(river).focus.group': {accepts: [text, 'null', $param]}
'charts[].mark(river).focus.word': {accepts: [text, 'null', $param]}
'charts[].mark(river).type': {accepts: [{is: [river]}]}
'charts[].mark(arc).window': {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'charts[].mark(arc).window[]': {accepts: [string, integer]}
'charts[].mark(arc).select': {accepts: [text, 'null', $param]}
'charts[].mark(arc).basemap': {accepts: [string, {type: object, needs: [path]}, 'null', $param]}
'charts[].mark(arc).basemap.path': {accepts: [string, $param]}
'charts[].mark(arc).basemap.feature': {accepts: [text, 'null', $param]}
'charts[].mark(arc).projection': {accepts: [{is: [mercator, equirectangular, equalEarth, naturalEarth1, conicEqualArea, azimuthalEqualArea, albersUsa]}, 'null', $param]}
'charts[].mark(arc).region': {accepts: [text, 'null', $param]}
'charts[].mark(arc).box': {accepts: [{type: array, min: 4, max: 4}, 'null', $param]}
'charts[].mark(arc).box[]': {accepts: [number]}
'charts[].mark(arc).views': {accepts: [{type: array, max: 7}, text, 'null', object, $param]}
'charts[].mark(arc).views[]': {accepts: [text, 'null', object]}
'charts[].mark(arc).views[].region': {accepts: [text, 'null', $param]}
'charts[].mark(arc).views[].box': {accepts: [{type: array, min: 4, max: 4}, 'null', $param]}
'charts[].mark(arc).views[].box[]': {accepts: [number]}
'charts[].mark(arc).views[].title': {accepts: [text, 'null', $param]}
'charts[].mark(arc).views.region': {accepts: [text, 'null', $param]}
'charts[].mark(arc).views.box': {accepts: [{type: array, min: 4, max: 4}, 'null', $param]}
'charts[].mark(arc).views.box[]': {accepts: [number]}
'charts[].mark(arc).views.title': {accepts: [text, 'null', $param]}
'charts[].mark(arc).local-flows': {accepts: [boolean, $param], defaults: [false]}
'charts[].mark(arc).fit': {accepts: [{is: [most, all]}, $param], defaults: [most]}
'charts[].mark(arc).merge': {accepts: [boolean, $param], defaults: [true]}
'charts[].mark(arc).share': {accepts: [{type: number, min: 0.01, max: 1}, 'null', $param]}
'charts[].mark(arc).net': {accepts: [boolean, $param], defaults: [false]}
'charts[].mark(arc).compare': {accepts: [{is: [auto]}, {type: array, min: 2, max: 2}, 'null', $param]}
'charts[].mark(arc).top': {accepts: [{type: integer, min: 0, max: 20}, $param], defaults: [8]}
'charts[].mark(arc).period': {accepts: [{is: [day, week, month, quarter, year, auto]}, 'null', $param]}
'charts[].mark(arc).at': {accepts: [string, integer, 'null', $param]}
'charts[].mark(arc).min-count': {accepts: [{type: number, min: 0}, $param], defaults: [0]}
'charts[].mark(arc).labels': {accepts: [{type: integer, min: 0, max: 200}, 'null', $param]}
'charts[].mark(arc).unit': {accepts: [text, $param], defaults: [moves]}
'charts[].mark(arc).thickness': {accepts: [{type: number, min: 1, max: 40}, 'null', $param]}
'charts[].mark(arc).mask': {accepts: [boolean, $param], defaults: [true]}
'charts[].mark(arc).type': {accepts: [{is: [arc]}]}
'charts[].mark(swarm).window': {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'charts[].mark(swarm).window[]': {accepts: [string, integer]}
'charts[].mark(swarm).select': {accepts: [text, 'null', $param]}
'charts[].mark(swarm).basemap': {accepts: [string, {type: object, needs: [path]}, 'null', $param]}
'charts[].mark(swarm).basemap.path': {accepts: [string, $param]}
'charts[].mark(swarm).basemap.feature': {accepts: [text, 'null', $param]}
'charts[].mark(swarm).projection': {accepts: [{is: [mercator, equirectangular, equalEarth, naturalEarth1, conicEqualArea, azimuthalEqualArea, albersUsa]}, 'null', $param]}
'charts[].mark(swarm).region': {accepts: [text, 'null', $param]}
'charts[].mark(swarm).box': {accepts: [{type: array, min: 4, max: 4}, 'null', $param]}
'charts[].mark(swarm).box[]': {accepts: [number]}
'charts[].mark(swarm).views': {accepts: [{type: array, max: 7}, text, 'null', object, $param]}
'charts[].mark(swarm).views[]': {accepts: [text, 'null', object]}
'charts[].mark(swarm).views[].region': {accepts: [text, 'null', $param]}
'charts[].mark(swarm).views[].box': {accepts: [{type: array, min: 4, max: 4}, 'null', $param]}
'charts[].mark(swarm).views[].box[]': {accepts: [number]}
'charts[].mark(swarm).views[].title': {accepts: [text, 'null', $param]}
'charts[].mark(swarm).views.region': {accepts: [text, 'null', $param]}
'charts[].mark(swarm).views.box': {accepts: [{type: array, min: 4, max: 4}, 'null', $param]}
'charts[].mark(swarm).views.box[]': {accepts: [number]}
'charts[].mark(swarm).views.title': {accepts: [text, 'null', $param]}
'charts[].mark(swarm).local-flows': {accepts: [boolean, $param], defaults: [false]}
'charts[].mark(swarm).fit': {accepts: [{is: [most, all]}, $param], defaults: [most]}
'charts[].mark(swarm).merge': {accepts: [boolean, $param], defaults: [true]}
'charts[].mark(swarm).share': {accepts: [{type: number, min: 0.01, max: 1}, 'null', $param]}
'charts[].mark(swarm).net': {accepts: [boolean, $param], defaults: [false]}
'charts[].mark(swarm).compare': {accepts: [{is: [auto]}, {type: array, min: 2, max: 2}, 'null', $param]}
'charts[].mark(swarm).top': {accepts: [{type: integer, min: 0, max: 20}, $param], defaults: [8]}
'charts[].mark(swarm).period': {accepts: [{is: [day, week, month, quarter, year, auto]}, 'null', $param]}
'charts[].mark(swarm).at': {accepts: [string, integer, 'null', $param]}
'charts[].mark(swarm).min-count': {accepts: [{type: number, min: 0}, $param], defaults: [0]}
'charts[].mark(swarm).labels': {accepts: [{type: integer, min: 0, max: 200}, 'null', $param]}
'charts[].mark(swarm).unit': {accepts: [text, $param], defaults: [moves]}
'charts[].mark(swarm).thickness': {accepts: [{type: number, min: 1, max: 40}, 'null', $param]}
'charts[].mark(swarm).mask': {accepts: [boolean, $param], defaults: [true]}
'charts[].mark(swarm).method': {accepts: [{is: [boids, force-directed]}, $param], defaults: [boids]}
'charts[].mark(swarm).vision': {accepts: [{type: number, min: 5, max: 200}, $param], defaults: [32.0]}
'charts[].mark(swarm).max-angle': {accepts: [{type: number, min: 5, max: 85}, $param], defaults: [40]}
'charts[].mark(swarm).cohesion': {accepts: [{type: number, min: 0, max: 5}, $param], defaults: [1.0]}
'charts[].mark(swarm).separation': {accepts: [{type: number, min: 0, max: 5}, $param], defaults: [1.0]}
'charts[].mark(swarm).clearance': {accepts: [{type: number, min: 0, max: 60}, $param], defaults: [20.0]}
'charts[].mark(swarm).speed': {accepts: [{type: number, min: 1, max: 5}, $param], defaults: [3.0]}
'charts[].mark(swarm).tolerance': {accepts: [{type: number, min: 0}, $param], defaults: [0.5]}
'charts[].mark(swarm).rounds': {accepts: [{type: integer, min: 1, max: 500}, 'null', $param]}
'charts[].mark(swarm).type': {accepts: [{is: [swarm]}]}
'charts[].mark(tree).method': {accepts: [{is: [structure, usage, paths]}, 'null', $param]}
'charts[].mark(tree).entrances': {accepts: [boolean, {is: [auto]}, 'null', $param]}
'charts[].mark(tree).root': {accepts: [text, 'null', $param]}
'charts[].mark(tree).goal': {accepts: [text, 'null', $param]}
'charts[].mark(tree).steps': {accepts: [{type: integer, min: 1, max: 30}, $param], defaults: [8]}
'charts[].mark(tree).min-sessions': {accepts: [{type: integer, min: 1}, $param], defaults: [1]}
'charts[].mark(tree).over': {accepts: [{is: [paths, links]}, $param], defaults: [paths]}
'charts[].mark(tree).views': {accepts: [{type: array, min: 1}, {is: [structure, usage, paths, sessions]}, 'null', $param]}
'charts[].mark(tree).views[]': {accepts: [{is: [structure, usage, paths, sessions]}]}
'charts[].mark(tree).through': {accepts: [{type: array, max: 20}, text, $param]}
'charts[].mark(tree).through[]': {accepts: [text]}
'charts[].mark(tree).subgraph': {accepts: [{type: integer, min: 1, max: 2000}, 'null', object, $param]}
'charts[].mark(tree).subgraph.by': {accepts: [string, object, 'null', $param]}
'charts[].mark(tree).subgraph.by.*': {accepts: [number]}
'charts[].mark(tree).subgraph.top': {accepts: [{type: integer, min: 1}, 'null', $param]}
'charts[].mark(tree).subgraph.share': {accepts: [{type: number, max: 1, above: 0}, 'null', $param]}
'charts[].mark(tree).subgraph.max-nodes': {accepts: [{type: integer, min: 1, max: 2000}, 'null', $param]}
'charts[].mark(tree).subgraph.max-levels': {accepts: [{type: integer, min: 1}, 'null', $param]}
'charts[].mark(tree).landing-pages': {accepts: [{type: integer, min: 0, max: 30}, $param], defaults: [6]}
'charts[].mark(tree).window': {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'charts[].mark(tree).window[]': {accepts: [string, integer]}
'charts[].mark(tree).select': {accepts: [text, 'null', $param]}
'charts[].mark(tree).layout': {accepts: [{is: [auto, columns, radial]}, $param], defaults: [auto]}
'charts[].mark(tree).size': {accepts: [text, 'null', $param]}
'charts[].mark(tree).color': {accepts: [text, $param], defaults: [section]}
'charts[].mark(tree).shape': {accepts: [text, $param], defaults: [state]}
'charts[].mark(tree).min-clicks': {accepts: [{type: number, min: 0}, $param], defaults: [0]}
'charts[].mark(tree).cross-links': {accepts: [boolean, $param], defaults: [false]}
'charts[].mark(tree).broken-links': {accepts: [boolean, $param], defaults: [false]}
'charts[].mark(tree).mask': {accepts: [boolean, $param], defaults: [true]}
'charts[].mark(tree).highlight': {accepts: [text, 'null', $param]}
'charts[].mark(tree).type': {accepts: [{is: [tree]}]}
'charts[].mark(vega-lite).window': {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'charts[].mark(vega-lite).window[]': {accepts: [string, integer]}
'charts[].mark(vega-lite).select': {accepts: [text, 'null', $param]}
'charts[].mark(vega-lite).mask': {accepts: [boolean, $param], defaults: [true]}
'charts[].mark(vega-lite).table': {accepts: [text, $param]}
'charts[].mark(vega-lite).mark': {accepts: [string, object, $param]}
'charts[].mark(vega-lite).encoding': {accepts: [object, $param]}
'charts[].mark(vega-lite).layer': {accepts: [array, $param]}
'charts[].mark(vega-lite).transform': {accepts: [array, $param]}
'charts[].mark(vega-lite).resolve': {accepts: [object, $param]}
'charts[].mark(vega-lite).type': {accepts: [{is: [vega-lite]}]}
'charts[].mark(numbers).window': {accepts: [{type: array, min: 2, max: 2}, string, integer, 'null', $param]}
'charts[].mark(numbers).window[]': {accepts: [string, integer]}
'charts[].mark(numbers).select': {accepts: [text, 'null', $param]}
'charts[].mark(numbers).mask': {accepts: [boolean, $param], defaults: [true]}
'charts[].mark(numbers).table': {accepts: [text, $param]}
'charts[].mark(numbers).values': {accepts: [{type: array, max: 12}, text, {type: object, needs: [column]}, $param]}
'charts[].mark(numbers).values[]': {accepts: [text, {type: object, needs: [column]}]}
'charts[].mark(numbers).values[].column': {accepts: [text, $param]}
'charts[].mark(numbers).values[].label': {accepts: [text, 'null', $param]}
'charts[].mark(numbers).values[].noun': {accepts: [text, 'null', $param]}
'charts[].mark(numbers).values[].table': {accepts: [text, 'null', $param]}
'charts[].mark(numbers).values[].per': {accepts: [text, 'null', $param]}
'charts[].mark(numbers).values[].format': {accepts: [{is: [number, compact, percent]}, $param], defaults: [number]}
'charts[].mark(numbers).values[].prefix': {accepts: [text, $param]}
'charts[].mark(numbers).values.column': {accepts: [text, $param]}
'charts[].mark(numbers).values.label': {accepts: [text, 'null', $param]}
'charts[].mark(numbers).values.noun': {accepts: [text, 'null', $param]}
'charts[].mark(numbers).values.table': {accepts: [text, 'null', $param]}
'charts[].mark(numbers).values.per': {accepts: [text, 'null', $param]}
'charts[].mark(numbers).values.format': {accepts: [{is: [number, compact, percent]}, $param], defaults: [number]}
'charts[].mark(numbers).values.prefix': {accepts: [text, $param]}
'charts[].mark(numbers).type': {accepts: [{is: [numbers]}]}
