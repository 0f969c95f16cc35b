wakeline: {needs: []}
wakeline --version: {flag: true, repeats: false}
wakeline --help: {flag: true, repeats: false}
wakeline -h: {flag: true, repeats: false}
wakeline cache: {needs: []}
wakeline cache argument 1: {flag: false, repeats: false, defaults: [show], choices: [show, clear]}
wakeline cache --help: {flag: true, repeats: false}
wakeline cache -h: {flag: true, repeats: false}
wakeline check: {needs: [argument 1]}
wakeline check argument 1: {flag: false, repeats: true}
wakeline check --set: {flag: false, repeats: true}
wakeline check --data: {flag: false, repeats: false}
wakeline check --engine: {flag: false, repeats: false, choices: [duckdb, spark]}
wakeline check --no-cache: {flag: true, repeats: false}
wakeline check --help: {flag: true, repeats: false}
wakeline check -h: {flag: true, repeats: false}
wakeline compile: {needs: [argument 1]}
wakeline compile argument 1: {flag: false, repeats: false}
wakeline compile --output: {flag: false, repeats: true}
wakeline compile -o: {flag: false, repeats: true}
wakeline compile --set: {flag: false, repeats: true}
wakeline compile --data: {flag: false, repeats: false}
wakeline compile --engine: {flag: false, repeats: false, choices: [duckdb, spark]}
wakeline compile --no-cache: {flag: true, repeats: false}
wakeline compile --help: {flag: true, repeats: false}
wakeline compile -h: {flag: true, repeats: false}
wakeline crawl: {needs: [argument 1]}
wakeline crawl argument 1: {flag: false, repeats: false}
wakeline crawl --output: {flag: false, repeats: false}
wakeline crawl -o: {flag: false, repeats: false}
wakeline crawl --max-pages: {flag: false, repeats: false, defaults: [1000], min: 1}
wakeline crawl --max-depth: {flag: false, repeats: false, defaults: [10], min: 0}
wakeline crawl --max-size: {flag: false, repeats: false, defaults: [2000000], min: 1}
wakeline crawl --rate: {flag: false, repeats: false, defaults: [2], min: 0.001, max: 1000000.0}
wakeline crawl --max-time: {flag: false, repeats: false, defaults: [900], min: 0.001, max: 1000000.0}
wakeline crawl --timeout: {flag: false, repeats: false, defaults: [15], min: 0.001, max: 1000000.0}
wakeline crawl --help: {flag: true, repeats: false}
wakeline crawl -h: {flag: true, repeats: false}
wakeline embed: {needs: [argument 1, --for]}
wakeline embed argument 1: {flag: false, repeats: false}
wakeline embed --for: {flag: false, repeats: false}
wakeline embed --output: {flag: false, repeats: false}
wakeline embed -o: {flag: false, repeats: false}
wakeline embed --name: {flag: false, repeats: false}
wakeline embed --base-url: {flag: false, repeats: false}
wakeline embed --column: {flag: false, repeats: false, min: 360, max: 4040}
wakeline embed --set: {flag: false, repeats: true}
wakeline embed --data: {flag: false, repeats: false}
wakeline embed --engine: {flag: false, repeats: false, choices: [duckdb, spark]}
wakeline embed --no-cache: {flag: true, repeats: false}
wakeline embed --help: {flag: true, repeats: false}
wakeline embed -h: {flag: true, repeats: false}
wakeline explain: {needs: [argument 1]}
wakeline explain argument 1: {flag: false, repeats: false}
wakeline explain --set: {flag: false, repeats: true}
wakeline explain --data: {flag: false, repeats: false}
wakeline explain --engine: {flag: false, repeats: false, choices: [duckdb, spark]}
wakeline explain --no-cache: {flag: true, repeats: false}
wakeline explain --help: {flag: true, repeats: false}
wakeline explain -h: {flag: true, repeats: false}
wakeline gallery: {needs: []}
wakeline gallery argument 1: {flag: false, repeats: false}
wakeline gallery --output: {flag: false, repeats: false}
wakeline gallery -o: {flag: false, repeats: false}
wakeline gallery --title: {flag: false, repeats: false, defaults: [Wakeline gallery]}
wakeline gallery --set: {flag: false, repeats: true}
wakeline gallery --data: {flag: false, repeats: false}
wakeline gallery --engine: {flag: false, repeats: false, choices: [duckdb, spark]}
wakeline gallery --no-cache: {flag: true, repeats: false}
wakeline gallery --help: {flag: true, repeats: false}
wakeline gallery -h: {flag: true, repeats: false}
wakeline label: {needs: [argument 1]}
wakeline label argument 1: {flag: false, repeats: false}
wakeline label argument 2: {flag: false, repeats: true}
wakeline label --as: {flag: false, repeats: false, choices: ['yes', 'no', unlabelled]}
wakeline label --where: {flag: false, repeats: false}
wakeline label --from: {flag: false, repeats: false}
wakeline label --set: {flag: false, repeats: true}
wakeline label --data: {flag: false, repeats: false}
wakeline label --engine: {flag: false, repeats: false, choices: [duckdb, spark]}
wakeline label --no-cache: {flag: true, repeats: false}
wakeline label --help: {flag: true, repeats: false}
wakeline label -h: {flag: true, repeats: false}
wakeline new: {needs: []}
wakeline new argument 1: {flag: false, repeats: false}
wakeline new argument 2: {flag: false, repeats: false}
wakeline new --data: {flag: false, repeats: false}
wakeline new --places: {flag: false, repeats: false}
wakeline new --help: {flag: true, repeats: false}
wakeline new -h: {flag: true, repeats: false}
wakeline schema: {needs: []}
wakeline schema --output: {flag: false, repeats: false}
wakeline schema -o: {flag: false, repeats: false}
wakeline schema --help: {flag: true, repeats: false}
wakeline schema -h: {flag: true, repeats: false}
wakeline serve: {needs: [argument 1]}
wakeline serve argument 1: {flag: false, repeats: false}
wakeline serve --port: {flag: false, repeats: false, defaults: [8710], min: 0, max: 65535}
wakeline serve --open: {flag: true, repeats: false}
wakeline serve --set: {flag: false, repeats: true}
wakeline serve --data: {flag: false, repeats: false}
wakeline serve --engine: {flag: false, repeats: false, choices: [duckdb, spark]}
wakeline serve --no-cache: {flag: true, repeats: false}
wakeline serve --help: {flag: true, repeats: false}
wakeline serve -h: {flag: true, repeats: false}
wakeline table: {needs: [argument 1, argument 2]}
wakeline table argument 1: {flag: false, repeats: false}
wakeline table argument 2: {flag: false, repeats: false}
wakeline table --output: {flag: false, repeats: false}
wakeline table -o: {flag: false, repeats: false}
wakeline table --set: {flag: false, repeats: true}
wakeline table --data: {flag: false, repeats: false}
wakeline table --engine: {flag: false, repeats: false, choices: [duckdb, spark]}
wakeline table --no-cache: {flag: true, repeats: false}
wakeline table --help: {flag: true, repeats: false}
wakeline table -h: {flag: true, repeats: false}
