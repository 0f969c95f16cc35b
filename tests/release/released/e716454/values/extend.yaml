Axis: {needs: [side]}
Axis(side): {by-name: true, place: 0}
Axis(title): {by-name: true, default: ''''''}
Axis(grid): {by-name: true, default: 'False'}
Axis(whole): {by-name: true, default: 'False'}
Axis(ticks): {by-name: true, default: None}
Axis(label): {by-name: true, default: None}
Axis.along: {}
Axis.grid: {}
Axis.label: {}
Axis.ticks: {}
Axis.title: {}
Axis.whole: {}
Band: {needs: [domain, range]}
Band(domain): {by-name: true, place: 0}
Band(range): {by-name: true, place: 1}
Band(zoom): {by-name: true, default: None}
Band(along): {by-name: true, default: '''x'''}
Band(clamp): {by-name: true, default: 'False'}
Band.along: {}
Band.clamp: {}
Band.expr: {needs: [self, value]}
Band.expr(self): {by-name: true, place: 0}
Band.expr(value): {by-name: true, place: 1}
Band.length: {}
Band.moved: {needs: [self, pixel]}
Band.moved(self): {by-name: true, place: 0}
Band.moved(pixel): {by-name: true, place: 1}
Band.step: {}
Band.vega: {needs: [self]}
Band.vega(self): {by-name: true, place: 0}
Band.zoom: {}
Box: {needs: [x, y, width, height]}
Box(x): {by-name: true, place: 0}
Box(y): {by-name: true, place: 1}
Box(width): {by-name: true, place: 2}
Box(height): {by-name: true, place: 3}
Box.bottom: {}
Box.right: {}
Brush: {needs: [name, box]}
Brush(name): {by-name: true, place: 0}
Brush(box): {by-name: true, place: 1}
Brush(axes): {by-name: true, place: 2, default: '''xy'''}
Brush(value): {by-name: true, place: 3, default: None}
Brush(clear): {by-name: true, place: 4, default: None}
Brush.axes: {}
Brush.clear: {}
Brush.layer: {needs: [self, colour]}
Brush.layer(self): {by-name: true, place: 0}
Brush.layer(colour): {by-name: true, place: 1}
Brush.signals: {needs: [self]}
Brush.signals(self): {by-name: true, place: 0}
Brush.value: {}
Calendar: {needs: [period]}
Calendar(period): {by-name: true, place: 0}
Calendar(week_start): {by-name: true, place: 1, default: '''monday'''}
Calendar.index: {needs: [self, time]}
Calendar.index(self): {by-name: true, place: 0}
Calendar.index(time): {by-name: true, place: 1}
Calendar.index_of: {needs: [self, date]}
Calendar.index_of(self): {by-name: true, place: 0}
Calendar.index_of(date): {by-name: true, place: 1}
Calendar.indices: {needs: [self, days]}
Calendar.indices(self): {by-name: true, place: 0}
Calendar.indices(days): {by-name: true, place: 1}
Calendar.label: {needs: [self, index]}
Calendar.label(self): {by-name: true, place: 0}
Calendar.label(index): {by-name: true, place: 1}
Calendar.length: {}
Calendar.span: {needs: [self, data, used]}
Calendar.span(self): {by-name: true, place: 0}
Calendar.span(data): {by-name: true, place: 1}
Calendar.span(used): {by-name: true, place: 2}
Calendar.span(option): {by-name: true, place: 3, default: '''period'''}
Calendar.span(limit): {by-name: true, place: 4, default: '2000'}
Calendar.start: {needs: [self, index]}
Calendar.start(self): {by-name: true, place: 0}
Calendar.start(index): {by-name: true, place: 1}
Calendar.week_start: {}
Canvas: {needs: [width, height, theme]}
Canvas(width): {by-name: true, place: 0}
Canvas(height): {by-name: true, place: 1}
Canvas(theme): {by-name: true, place: 2}
Canvas(words): {by-name: true, place: 3}
Canvas(domains): {by-name: true, place: 4}
Canvas(annotations): {by-name: true, place: 5}
Canvas(findings): {by-name: true, place: 6}
Canvas(printed): {by-name: true, place: 7, default: '3'}
Canvas(seed): {by-name: true, place: 8, default: '0'}
Canvas(max_bytes): {by-name: true, place: 9, default: '1000000'}
Canvas(title): {by-name: true, place: 10, default: None}
Canvas(subtitle): {by-name: true, place: 11, default: None}
Canvas(stamp): {by-name: true, place: 12}
Canvas(lite): {by-name: true, place: 13, default: 'False'}
Canvas(dark): {by-name: true, place: 14, default: None}
Canvas.annotations: {}
Canvas.dark: {}
Canvas.findings: {}
Canvas.headlines: {}
Canvas.lite: {}
Canvas.max_bytes: {}
Canvas.printed: {}
Canvas.seed: {}
Canvas.subtitle: {}
Canvas.title: {}
Column: {needs: [name]}
Column(name): {by-name: true, place: 0}
Column(at): {by-name: true, place: 1}
Column(kind): {by-name: true, place: 2, default: '''any'''}
Column.at: {}
Column.kind: {}
Contract: {needs: []}
Contract(roles): {by-name: true, place: 0}
Contract(optional): {by-name: true, place: 1}
Contract(columns): {by-name: true, place: 2}
Contract(tables): {by-name: true, place: 3}
Contract(optional_tables): {by-name: true, place: 4}
Contract(adds_columns): {by-name: true, place: 5}
Contract(adds_roles): {by-name: true, place: 6}
Contract(adds_tables): {by-name: true, place: 7}
Contract(protects): {by-name: true, place: 8, default: None}
Contract.adds_columns: {}
Contract.adds_tables: {}
Contract.columns: {}
Contract.optional: {}
Contract.optional_tables: {}
Contract.protects: {}
Contract.roles: {}
Dataset: {needs: [run, tables, roles, locate]}
Dataset(run): {by-name: true, place: 0}
Dataset(tables): {by-name: true, place: 1}
Dataset(roles): {by-name: true, place: 2}
Dataset(locate): {by-name: true, place: 3}
Dataset(filled): {by-name: true, place: 4}
Dataset(earlier): {by-name: true, place: 5}
Dataset.adding: {needs: [self]}
Dataset.adding(self): {by-name: true, place: 0}
Dataset.binding: {needs: [self]}
Dataset.binding(self): {by-name: true, place: 0}
Dataset.column: {needs: [self, name]}
Dataset.column(self): {by-name: true, place: 0}
Dataset.column(name): {by-name: true, place: 1}
Dataset.complete: {needs: [self]}
Dataset.complete(self): {by-name: true, place: 0}
Dataset.counting: {needs: [self, role]}
Dataset.counting(self): {by-name: true, place: 0}
Dataset.counting(role): {by-name: true, place: 1}
Dataset.earlier: {}
Dataset.engine: {}
Dataset.events: {}
Dataset.filled: {}
Dataset.first: {needs: [self, condition]}
Dataset.first(self): {by-name: true, place: 0}
Dataset.first(condition): {by-name: true, place: 1}
Dataset.offered: {}
Dataset.only: {needs: [self, names]}
Dataset.only(self): {by-name: true, place: 0}
Dataset.only(names): {by-name: true, place: 1}
Dataset.report: {}
Dataset.role: {needs: [self, name]}
Dataset.role(self): {by-name: true, place: 0}
Dataset.role(name): {by-name: true, place: 1}
Dataset.role(otherwise): {by-name: true, place: 2, default: None}
Dataset.weight: {needs: [self]}
Dataset.weight(self): {by-name: true, place: 0}
Dataset.weight(role): {by-name: true, place: 1, default: '''count'''}
Dataset.where: {needs: [self, condition]}
Dataset.where(self): {by-name: true, place: 0}
Dataset.where(condition): {by-name: true, place: 1}
Dataset.with_columns: {needs: [self, columns]}
Dataset.with_columns(self): {by-name: true, place: 0}
Dataset.with_columns(columns): {by-name: true, place: 1}
Dataset.with_columns(source): {by-name: true, place: 2, default: None}
Detail: {needs: [name, most]}
Detail(name): {by-name: true, place: 0}
Detail(most): {by-name: true, place: 1}
Detail(least): {by-name: true, place: 2, default: '0'}
Detail.least: {}
Detail.most: {}
Detail.name: {}
Domains: {needs: []}
Domains(time): {by-name: true, place: 0, default: None}
Domains(subjects): {by-name: true, place: 1}
Domains(coloured): {by-name: true, place: 2}
Domains(extents): {by-name: true, place: 3}
Domains.coloured: {}
Domains.subjects: {}
Domains.time: {}
Domains.union: {needs: [parts]}
Domains.union(parts): {by-name: true, place: 0}
Drawing: {needs: [scene]}
Drawing(scene): {by-name: true, place: 0}
Drawing(details): {by-name: true, place: 1}
Drawing.details: {}
Expr: {needs: [code]}
Expr(code): {by-name: true, place: 0}
Expr(still): {by-name: true, place: 1, default: None}
Expr.parsed: {}
Expr.still: {}
Expr.written: {needs: [self]}
Expr.written(self): {by-name: true, place: 0}
Expr.written(scope): {by-name: true, place: 1}
Field: {needs: [name]}
Field(name): {by-name: true, place: 0}
Field.parsed: {}
Field.still: {}
Field.written: {needs: [self]}
Field.written(self): {by-name: true, place: 0}
Field.written(scope): {by-name: true, place: 1}
Finding: {needs: [kind, text]}
Finding(kind): {by-name: true, place: 0}
Finding(text): {by-name: true, place: 1}
Finding(subject): {by-name: true, place: 2, default: None}
Finding(period): {by-name: true, place: 3, default: None}
Finding(value): {by-name: true, place: 4, default: None}
Finding.period: {}
Finding.subject: {}
Finding.value: {}
Key: {needs: [label]}
Key(label): {by-name: true, place: 0}
Key(fill): {by-name: true, place: 1, default: '''transparent'''}
Key(path): {by-name: true, place: 2, default: '''M-6-6h12v12h-12Z'''}
Key(width): {by-name: true, place: 3, default: '12'}
Key(stroke): {by-name: true, place: 4, default: '''transparent'''}
Key(stroke_width): {by-name: true, place: 5, default: '1'}
Key(opacity): {by-name: true, place: 6, default: '1'}
Key.fill: {}
Key.opacity: {}
Key.path: {}
Key.stroke: {}
Key.stroke_width: {}
Key.width: {}
Known: {needs: [run, roles, columns, tables]}
Known(run): {by-name: true, place: 0}
Known(roles): {by-name: true, place: 1}
Known(columns): {by-name: true, place: 2}
Known(tables): {by-name: true, place: 3}
Linear: {needs: [domain, range]}
Linear(domain): {by-name: true, place: 0}
Linear(range): {by-name: true, place: 1}
Linear(zoom): {by-name: true, default: None}
Linear(along): {by-name: true, default: '''x'''}
Linear(clamp): {by-name: true, default: 'False'}
Linear.along: {}
Linear.clamp: {}
Linear.expr: {needs: [self, value]}
Linear.expr(self): {by-name: true, place: 0}
Linear.expr(value): {by-name: true, place: 1}
Linear.inverse: {needs: [self, pixel]}
Linear.inverse(self): {by-name: true, place: 0}
Linear.inverse(pixel): {by-name: true, place: 1}
Linear.length: {}
Linear.moved: {needs: [self, pixel]}
Linear.moved(self): {by-name: true, place: 0}
Linear.moved(pixel): {by-name: true, place: 1}
Linear.ticks: {needs: [self]}
Linear.ticks(self): {by-name: true, place: 0}
Linear.ticks(count): {by-name: true, place: 1, default: '5'}
Linear.ticks(whole): {by-name: true, place: 2, default: 'False'}
Linear.vega: {needs: [self]}
Linear.vega(self): {by-name: true, place: 0}
Linear.zoom: {}
Log: {needs: [domain, range]}
Log(domain): {by-name: true, place: 0}
Log(range): {by-name: true, place: 1}
Log(zoom): {by-name: true, default: None}
Log(along): {by-name: true, default: '''x'''}
Log(clamp): {by-name: true, default: 'False'}
Log.along: {}
Log.clamp: {}
Log.expr: {needs: [self, value]}
Log.expr(self): {by-name: true, place: 0}
Log.expr(value): {by-name: true, place: 1}
Log.inverse: {needs: [self, pixel]}
Log.inverse(self): {by-name: true, place: 0}
Log.inverse(pixel): {by-name: true, place: 1}
Log.length: {}
Log.moved: {needs: [self, pixel]}
Log.moved(self): {by-name: true, place: 0}
Log.moved(pixel): {by-name: true, place: 1}
Log.ticks: {needs: [self]}
Log.ticks(self): {by-name: true, place: 0}
Log.ticks(count): {by-name: true, place: 1, default: '5'}
Log.ticks(whole): {by-name: true, place: 2, default: 'False'}
Log.vega: {needs: [self]}
Log.vega(self): {by-name: true, place: 0}
Log.zoom: {}
Mark: {}
Mark.apply: {needs: [self, data]}
Mark.apply(self): {by-name: true, place: 0}
Mark.apply(data): {by-name: true, place: 1}
Mark.contract: {needs: [self, known]}
Mark.contract(self): {by-name: true, place: 0}
Mark.contract(known): {by-name: true, place: 1}
Mark.descriptions: {needs: []}
Mark.domains: {needs: [self, data]}
Mark.domains(self): {by-name: true, place: 0}
Mark.domains(data): {by-name: true, place: 1}
Mark.draw: {needs: [self, data, canvas]}
Mark.draw(self): {by-name: true, place: 0}
Mark.draw(data): {by-name: true, place: 1}
Mark.draw(canvas): {by-name: true, place: 2}
Mark.findings: {needs: [self, data, words]}
Mark.findings(self): {by-name: true, place: 0}
Mark.findings(data): {by-name: true, place: 1}
Mark.findings(words): {by-name: true, place: 2}
Mark.long_form: {needs: [value]}
Mark.long_form(value): {by-name: true, place: 0}
Mark.narrowest: {}
Mark.nouns: {needs: [self, data]}
Mark.nouns(self): {by-name: true, place: 0}
Mark.nouns(data): {by-name: true, place: 1}
Mark.own_roles: {}
Mark.respell: {needs: [value]}
Mark.respell(value): {by-name: true, place: 0}
Mark.respelt: {}
Mark.settled: {needs: [self, result]}
Mark.settled(self): {by-name: true, place: 0}
Mark.settled(result): {by-name: true, place: 1}
Mark.short_form: {}
Mark.spec_keys: {needs: []}
Meta: {}
Meta.of: {needs: [table]}
Meta.of(table): {by-name: true, place: 0}
Meta.on: {needs: [self, table]}
Meta.on(self): {by-name: true, place: 0}
Meta.on(table): {by-name: true, place: 1}
Omission: {needs: [text]}
Omission(text): {by-name: true, place: 0}
Omission(advice): {by-name: true, place: 1, default: ''''''}
Omission.advice: {}
Ordinal: {needs: [name, names, colours, other]}
Ordinal(name): {by-name: true, place: 0}
Ordinal(names): {by-name: true, place: 1}
Ordinal(colours): {by-name: true, place: 2}
Ordinal(other): {by-name: true, place: 3}
Ordinal.expr: {needs: [self, index]}
Ordinal.expr(self): {by-name: true, place: 0}
Ordinal.expr(index): {by-name: true, place: 1}
Ordinal.index: {needs: [self, name]}
Ordinal.index(self): {by-name: true, place: 0}
Ordinal.index(name): {by-name: true, place: 1}
Ordinal.of: {needs: [name, names, theme]}
Ordinal.of(name): {by-name: true, place: 0}
Ordinal.of(names): {by-name: true, place: 1}
Ordinal.of(theme): {by-name: true, place: 2}
Ordinal.of(hues): {by-name: true, place: 3, default: None}
Ordinal.signal: {needs: [self]}
Ordinal.signal(self): {by-name: true, place: 0}
Ordinal.vega: {needs: [self]}
Ordinal.vega(self): {by-name: true, place: 0}
Panel: {needs: [box, layers]}
Panel(box): {by-name: true, place: 0}
Panel(layers): {by-name: true, place: 1}
Panel(clip): {by-name: true, place: 2, default: 'False'}
Panel(main): {by-name: true, place: 3, default: 'True'}
Panel(when): {by-name: true, place: 4, default: None}
Panel(x): {by-name: true, default: None}
Panel(y): {by-name: true, default: None}
Panel(axes): {by-name: true}
Panel(pins): {by-name: true}
Panel(control): {by-name: true, default: 'False'}
Panel(legend): {by-name: true, default: 'False'}
Panel(embedded): {by-name: true, default: None}
Panel.axes: {}
Panel.clip: {}
Panel.control: {}
Panel.embedded: {}
Panel.legend: {}
Panel.main: {}
Panel.pins: {}
Panel.scale: {needs: [self, axis]}
Panel.scale(self): {by-name: true, place: 0}
Panel.scale(axis): {by-name: true, place: 1}
Panel.when: {}
Panel.x: {}
Panel.y: {}
Period: {}
Ramp: {needs: [name, stops]}
Ramp(name): {by-name: true, place: 0}
Ramp(stops): {by-name: true, place: 1}
Ramp(domain): {by-name: true, place: 2}
Ramp(kind): {by-name: true, place: 3}
Ramp(shades): {by-name: true, place: 4, default: '24'}
Ramp.colours: {}
Ramp.domain: {}
Ramp.expr: {needs: [self, value]}
Ramp.expr(self): {by-name: true, place: 0}
Ramp.expr(value): {by-name: true, place: 1}
Ramp.kind: {}
Ramp.shades: {}
Ramp.signal: {needs: [self]}
Ramp.signal(self): {by-name: true, place: 0}
Ramp.vega: {needs: [self]}
Ramp.vega(self): {by-name: true, place: 0}
Role: {needs: [kind, meaning]}
Role(kind): {by-name: true, place: 0}
Role(meaning): {by-name: true, place: 1}
Role.kind: {}
Role.meaning: {}
Root: {needs: [domain, range]}
Root(domain): {by-name: true, place: 0}
Root(range): {by-name: true, place: 1}
Root(zoom): {by-name: true, default: None}
Root(along): {by-name: true, default: '''x'''}
Root(clamp): {by-name: true, default: 'False'}
Root.along: {}
Root.clamp: {}
Root.expr: {needs: [self, value]}
Root.expr(self): {by-name: true, place: 0}
Root.expr(value): {by-name: true, place: 1}
Root.inverse: {needs: [self, pixel]}
Root.inverse(self): {by-name: true, place: 0}
Root.inverse(pixel): {by-name: true, place: 1}
Root.length: {}
Root.moved: {needs: [self, pixel]}
Root.moved(self): {by-name: true, place: 0}
Root.moved(pixel): {by-name: true, place: 1}
Root.ticks: {needs: [self]}
Root.ticks(self): {by-name: true, place: 0}
Root.ticks(count): {by-name: true, place: 1, default: '5'}
Root.ticks(whole): {by-name: true, place: 2, default: 'False'}
Root.vega: {needs: [self]}
Root.vega(self): {by-name: true, place: 0}
Root.zoom: {}
Rows: {needs: [frame]}
Rows(frame): {by-name: true, place: 0}
Rows(name): {by-name: true, place: 1, default: ''''''}
Rows(digits): {by-name: true, place: 2, default: '2'}
Rows.digits: {}
Rows.name: {}
Scene: {needs: [title, summary, panels]}
Scene(title): {by-name: true, place: 0}
Scene(summary): {by-name: true, place: 1}
Scene(panels): {by-name: true, place: 2}
Scene(signals): {by-name: true, place: 3}
Scene(data): {by-name: true, place: 4}
Scene(notes): {by-name: true, place: 5}
Scene(omitted): {by-name: true, place: 6}
Scene(hint): {by-name: true, place: 7, default: ''''''}
Scene(help): {by-name: true, place: 8}
Scene(picking): {by-name: true, place: 9}
Scene(brief): {by-name: true, place: 10, default: 'False'}
Scene(cut): {by-name: true, place: 11}
Scene.brief: {}
Scene.data: {}
Scene.help: {}
Scene.hint: {}
Scene.notes: {}
Scene.omitted: {}
Scene.picking: {}
Scene.signals: {}
Signal: {needs: [name]}
Signal(name): {by-name: true, place: 0}
Signal(value): {by-name: true, place: 1, default: None}
Signal(update): {by-name: true, place: 2, default: None}
Signal(on): {by-name: true, place: 3}
Signal(bind): {by-name: true, place: 4, default: None}
Signal(sizes): {by-name: true}
Signal(zooms): {by-name: true}
Signal(cleared): {by-name: true, default: None}
Signal(passing): {by-name: true, default: 'False'}
Signal.bind: {}
Signal.cleared: {}
Signal.on: {}
Signal.passing: {}
Signal.sizes: {}
Signal.update: {}
Signal.value: {}
Signal.zooms: {}
Spot: {needs: [x, y]}
Spot(x): {by-name: true, place: 0}
Spot(y): {by-name: true, place: 1}
Spot(radius): {by-name: true, place: 2, default: '0'}
Spot.radius: {}
Step: {}
Step.apply: {needs: [self, data]}
Step.apply(self): {by-name: true, place: 0}
Step.apply(data): {by-name: true, place: 1}
Step.contract: {needs: [self, known]}
Step.contract(self): {by-name: true, place: 0}
Step.contract(known): {by-name: true, place: 1}
Step.descriptions: {needs: []}
Step.long_form: {needs: [value]}
Step.long_form(value): {by-name: true, place: 0}
Step.own_roles: {}
Step.respell: {needs: [value]}
Step.respell(value): {by-name: true, place: 0}
Step.respelt: {}
Step.settled: {needs: [self, result]}
Step.settled(self): {by-name: true, place: 0}
Step.settled(result): {by-name: true, place: 1}
Step.short_form: {}
Step.spec_keys: {needs: []}
Table: {needs: [engine, name]}
Table(engine): {by-name: true, place: 0}
Table(name): {by-name: true, place: 1}
Table(order): {by-name: true, place: 2}
Table(meta): {by-name: true, place: 3}
Table.columns: {}
Table.count: {needs: [self]}
Table.count(self): {by-name: true, place: 0}
Table.export: {needs: [self]}
Table.export(self): {by-name: true, place: 0}
Table.frame: {needs: [self]}
Table.frame(self): {by-name: true, place: 0}
Table.holding: {needs: [self, reader, value]}
Table.holding(self): {by-name: true, place: 0}
Table.holding(reader): {by-name: true, place: 1}
Table.holding(value): {by-name: true, place: 2}
Table.is_empty: {needs: [self]}
Table.is_empty(self): {by-name: true, place: 0}
Table.order: {}
Table.read: {needs: [self, reader]}
Table.read(self): {by-name: true, place: 0}
Table.read(reader): {by-name: true, place: 1}
Table.types: {}
Time: {needs: [domain, range]}
Time(domain): {by-name: true, place: 0}
Time(range): {by-name: true, place: 1}
Time(grain): {by-name: true, place: 2, default: None}
Time(zoom): {by-name: true, default: None}
Time(along): {by-name: true, default: '''x'''}
Time(clamp): {by-name: true, default: 'False'}
Time.along: {}
Time.clamp: {}
Time.expr: {needs: [self, value]}
Time.expr(self): {by-name: true, place: 0}
Time.expr(value): {by-name: true, place: 1}
Time.grain: {}
Time.inverse: {needs: [self, pixel]}
Time.inverse(self): {by-name: true, place: 0}
Time.inverse(pixel): {by-name: true, place: 1}
Time.knots: {}
Time.length: {}
Time.moved: {needs: [self, pixel]}
Time.moved(self): {by-name: true, place: 0}
Time.moved(pixel): {by-name: true, place: 1}
Time.of: {needs: [periods, span, pixels]}
Time.of(periods): {by-name: true, place: 0}
Time.of(span): {by-name: true, place: 1}
Time.of(pixels): {by-name: true, place: 2}
Time.of(zoom): {by-name: true, place: 3, default: None}
Time.periods: {needs: [self, count]}
Time.periods(self): {by-name: true, place: 0}
Time.periods(count): {by-name: true, place: 1}
Time.stamp: {needs: [moment]}
Time.stamp(moment): {by-name: true, place: 0}
Time.ticks: {needs: [self, step]}
Time.ticks(self): {by-name: true, place: 0}
Time.ticks(step): {by-name: true, place: 1}
Time.vega: {needs: [self]}
Time.vega(self): {by-name: true, place: 0}
Time.zoom: {}
Tip: {needs: [label, value]}
Tip(label): {by-name: true, place: 0}
Tip(value): {by-name: true, place: 1}
Tip(format): {by-name: true, place: 2, default: None}
Tip.format: {}
Tip.shown: {}
WakelineError: {}
Wording: {needs: []}
Wording(nouns): {by-name: true, place: 0}
Wording(locale): {by-name: true, place: 1, default: None}
Wording.compact: {needs: [self, value]}
Wording.compact(self): {by-name: true, place: 0}
Wording.compact(value): {by-name: true, place: 1}
Wording.compact(among): {by-name: true, place: 2, default: '0'}
Wording.counted: {needs: [self, count, noun]}
Wording.counted(self): {by-name: true, place: 0}
Wording.counted(count): {by-name: true, place: 1}
Wording.counted(noun): {by-name: true, place: 2}
Wording.counted_code: {needs: [self, count, noun]}
Wording.counted_code(self): {by-name: true, place: 0}
Wording.counted_code(count): {by-name: true, place: 1}
Wording.counted_code(noun): {by-name: true, place: 2}
Wording.d3: {}
Wording.d3_time: {}
Wording.date: {needs: [self, day]}
Wording.date(self): {by-name: true, place: 0}
Wording.date(day): {by-name: true, place: 1}
Wording.date(form): {by-name: true, place: 2, default: '''yMMMd'''}
Wording.forms: {}
Wording.locale: {}
Wording.many: {needs: [self, noun]}
Wording.many(self): {by-name: true, place: 0}
Wording.many(noun): {by-name: true, place: 1}
Wording.noun_code: {needs: [self, noun]}
Wording.noun_code(self): {by-name: true, place: 0}
Wording.noun_code(noun): {by-name: true, place: 1}
Wording.noun_code(count): {by-name: true, place: 2, default: '2'}
Wording.number: {needs: [self, value]}
Wording.number(self): {by-name: true, place: 0}
Wording.number(value): {by-name: true, place: 1}
Wording.number(digits): {by-name: true, place: 2, default: '0'}
Wording.number(trim): {by-name: true, place: 3, default: 'False'}
Wording.one: {needs: [self, noun]}
Wording.one(self): {by-name: true, place: 0}
Wording.one(noun): {by-name: true, place: 1}
Wording.percent: {needs: [self, share]}
Wording.percent(self): {by-name: true, place: 0}
Wording.percent(share): {by-name: true, place: 1}
Wording.percent(digits): {by-name: true, place: 2, default: '0'}
Wording.period: {needs: [self, periods, index]}
Wording.period(self): {by-name: true, place: 0}
Wording.period(periods): {by-name: true, place: 1}
Wording.period(index): {by-name: true, place: 2}
Wording.span: {needs: [self, start, end]}
Wording.span(self): {by-name: true, place: 0}
Wording.span(start): {by-name: true, place: 1}
Wording.span(end): {by-name: true, place: 2}
Zoom: {needs: [name, boxes]}
Zoom(name): {by-name: true, place: 0}
Zoom(boxes): {by-name: true, place: 1}
Zoom(axes): {by-name: true, place: 2, default: '''xy'''}
Zoom(most): {by-name: true, place: 3, default: '40'}
Zoom(navigator): {by-name: true, place: 4, default: None}
Zoom.axes: {}
Zoom.dragged: {}
Zoom.factor: {}
Zoom.most: {}
Zoom.move: {needs: [self]}
Zoom.move(self): {by-name: true, place: 0}
Zoom.navigator: {}
Zoom.navigator_layers: {needs: [self, theme]}
Zoom.navigator_layers(self): {by-name: true, place: 0}
Zoom.navigator_layers(theme): {by-name: true, place: 1}
Zoom.over: {needs: [self]}
Zoom.over(self): {by-name: true, place: 0}
Zoom.over(navigator): {by-name: true, default: None}
Zoom.signals: {needs: [self]}
Zoom.signals(self): {by-name: true, place: 0}
Zoom.squeeze: {}
Zoom.x: {needs: [self, code]}
Zoom.x(self): {by-name: true, place: 0}
Zoom.x(code): {by-name: true, place: 1}
Zoom.y: {needs: [self, code]}
Zoom.y(self): {by-name: true, place: 0}
Zoom.y(code): {by-name: true, place: 1}
band: {needs: [xs, top, bottom]}
band(xs): {by-name: true, place: 0}
band(top): {by-name: true, place: 1}
band(bottom): {by-name: true, place: 2}
band(digits): {by-name: true, place: 3, default: '1'}
cell: {needs: [rows]}
cell(rows): {by-name: true, place: 0}
choice: {needs: [name, label, labels]}
choice(name): {by-name: true, place: 0}
choice(label): {by-name: true, place: 1}
choice(labels): {by-name: true, place: 2}
choice(value): {by-name: true, place: 3, default: '0'}
col: {needs: [name]}
col(name): {by-name: true, place: 0}
col(table): {by-name: true, place: 1, default: None}
heading: {needs: [label, width, theme]}
heading(label): {by-name: true, place: 0}
heading(width): {by-name: true, place: 1}
heading(theme): {by-name: true, place: 2}
heading(x): {by-name: true, place: 3, default: '0'}
heading(y): {by-name: true, place: 4, default: '8'}
highlight: {needs: [name, layers, key]}
highlight(name): {by-name: true, place: 0}
highlight(layers): {by-name: true, place: 1}
highlight(key): {by-name: true, place: 2}
index_of: {needs: [name, names, noun]}
index_of(name): {by-name: true, place: 0}
index_of(names): {by-name: true, place: 1}
index_of(noun): {by-name: true, place: 2}
index_of(at): {by-name: true, place: 3}
legend: {needs: [groups, y, width, theme]}
legend(groups): {by-name: true, place: 0}
legend(y): {by-name: true, place: 1}
legend(width): {by-name: true, place: 2}
legend(theme): {by-name: true, place: 3}
legend(x): {by-name: true, default: '0'}
legend(when): {by-name: true, default: None}
pinned: {needs: [canvas, locate, box]}
pinned(canvas): {by-name: true, place: 0}
pinned(locate): {by-name: true, place: 1}
pinned(box): {by-name: true, place: 2}
pinned(zoom): {by-name: true, default: None}
pinned(obstacles): {by-name: true}
pinned(when): {by-name: true, default: None}
rail: {needs: [canvas, scale, x, y, width]}
rail(canvas): {by-name: true, place: 0}
rail(scale): {by-name: true, place: 1}
rail(x): {by-name: true, place: 2}
rail(y): {by-name: true, place: 3}
rail(width): {by-name: true, place: 4}
ribbon: {needs: [rows]}
ribbon(rows): {by-name: true, place: 0}
room: {needs: [axis, scale, words]}
room(axis): {by-name: true, place: 0}
room(scale): {by-name: true, place: 1}
room(words): {by-name: true, place: 2}
rule: {needs: [rows]}
rule(rows): {by-name: true, place: 0}
select: {needs: [name, layers, key]}
select(name): {by-name: true, place: 0}
select(layers): {by-name: true, place: 1}
select(key): {by-name: true, place: 2}
select(value): {by-name: true, place: 3, default: None}
select(clear): {by-name: true, place: 4, default: None}
select(unless): {by-name: true, place: 5, default: '''false'''}
slider: {needs: [name, label, low, high, value]}
slider(name): {by-name: true, place: 0}
slider(label): {by-name: true, place: 1}
slider(low): {by-name: true, place: 2}
slider(high): {by-name: true, place: 3}
slider(value): {by-name: true, place: 4}
slider(step): {by-name: true, place: 5, default: '1'}
sql: {needs: [template]}
sql(template): {by-name: false, place: 0}
symbol: {needs: [rows]}
symbol(rows): {by-name: true, place: 0}
text: {needs: [rows]}
text(rows): {by-name: true, place: 0}
toggle: {needs: [name, label, value]}
toggle(name): {by-name: true, place: 0}
toggle(label): {by-name: true, place: 1}
toggle(value): {by-name: true, place: 2}
with_protected: {needs: [data]}
with_protected(data): {by-name: true, place: 0}
