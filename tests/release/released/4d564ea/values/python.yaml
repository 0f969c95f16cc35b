'wakeline:compile': {needs: [spec]}
'wakeline:compile(spec)': {by-name: true, place: 0}
'wakeline:compile(data)': {by-name: true, place: 1, default: None}
'wakeline:compile(params)': {by-name: true, place: 2, default: None}
'wakeline:compile(spark)': {by-name: true, default: None}
'wakeline.labelling:label_knot': {needs: [chart, knot, salient]}
'wakeline.labelling:label_knot(chart)': {by-name: true, place: 0}
'wakeline.labelling:label_knot(knot)': {by-name: true, place: 1}
'wakeline.labelling:label_knot(salient)': {by-name: true, place: 2}
'wakeline.cli:main': {needs: []}
chart.guide: {is: list}
chart.notes: {is: list}
chart.save: {needs: [path]}
chart.save(path): {by-name: true, place: 0}
chart.save_table: {needs: [name, path]}
chart.save_table(name): {by-name: true, place: 0}
chart.save_table(path): {by-name: true, place: 1}
chart.table: {needs: [name]}
chart.table(name): {by-name: true, place: 0}
chart.tables: {is: list}
chart.to_altair: {needs: []}
chart.to_bytes: {needs: [ending]}
chart.to_bytes(ending): {by-name: true, place: 0}
chart.to_vega: {needs: []}
chart.to_vegalite: {needs: []}
chart.vegalite_within: {needs: [max_bytes]}
chart.vegalite_within(max_bytes): {by-name: true, place: 0}
chart.warnings: {is: list}
wakeline: {has: [compile, WakelineError, __version__]}
chart: {has: [_repr_mimebundle_]}
fault: {has: [message, position]}
fault.position: {has: [file, line, column]}
label_knot's result: {has: [added, corrected, unchanged]}
'wakeline.mkdocs:Plugin': {has: [BasePlugin]}
