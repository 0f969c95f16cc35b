# Each target first sets up what it needs, and does so again only after pyproject.toml or
# package.json has changed.
#
#   VENV=DIR      the Python environment (default .venv)
#   PYTHON=NAME   the interpreter that makes it, 3.11 or later (default python3)
#                 `test-lowest` needs 3.11 or 3.12, for which the oldest libraries are built
#   SETUP=no      install nothing. This is the default for an environment that has Wakeline in it
#                 and was not made here; SETUP=yes takes such a one over.
#   ARGS=...      passed to pytest or to the benchmarks; for `pictures`, how their names start

VENV ?= .venv
PYTHON ?= python3
SETUP ?= $(if $(wildcard $(STAMP)),yes,$(if $(wildcard $(BIN)/wakeline),no,yes))

SHELL := bash
.SHELLFLAGS := -eu -o pipefail -c
.NOTPARALLEL:
.PHONY: demo test test-full test-slow test-lowest lint typecheck bench gallery pictures

BIN = $(VENV)/bin
STAMP = $(VENV)/.wakeline
LOWEST = build/lowest
NPM = node_modules/.wakeline
SLOW = hosts or servers or spark
needs = $(if $(filter no,$(SETUP)),,$(1))

demo: $(call needs,$(STAMP)-runtime)
	rm -rf build/demo
	$(BIN)/wakeline new churn-by-plan build/demo
	$(BIN)/wakeline compile build/demo/spec.yaml -o build/demo/chart.html -o build/demo/chart.png

test: $(call needs,$(STAMP)-dev $(NPM))
	$(BIN)/python -m pytest -n auto --dist loadgroup -ra -m 'not full and not ($(SLOW))' $(ARGS)

# The matrix: every shipped and released spec, each mark on each Vega and width, and the real files.
test-full: $(call needs,$(STAMP)-dev $(NPM))
	$(BIN)/python -m pytest -n auto --dist loadgroup -ra -m 'full and not ($(SLOW))' $(ARGS)

# Spark, databases, emulators of the clouds, a real wiki, site builders and notebooks.
test-slow: $(call needs,$(STAMP)-dev $(NPM))
	$(BIN)/python -m pytest -n auto --dist loadgroup -ra -m '$(SLOW)' $(ARGS)

# Every mark and the reading of values, with no extra and each dependency at its lower bound.
RELEASED = site-map customer-corridors unusual-sales topic-rivalry
test-lowest: $(LOWEST)/.wakeline
	$(LOWEST)/bin/python -m pytest -n auto -ra $(ARGS) \
		tests/cache/test_reuse.py tests/flow/test_walk.py tests/sources/test_{times,values}.py \
		$(RELEASED:%='tests/release/test_release.py::test_it_is_as_released[tables/%]')

lint: $(call needs,$(STAMP)-dev)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(MAKE) --no-print-directory typecheck

# mypy cannot follow pyproject.toml's mapping of folders to packages, so it reads a tree of links
# laid out like the installed package. Runs at the same time take turns, as they share a cache.
typecheck: $(call needs,$(STAMP)-dev)
	@root=$$PWD; bin=$$(cd $(BIN) && pwd); tree=$$(mktemp -d); trap 'rm -rf "$$tree"' EXIT; \
	mkdir -p "$$tree/wakeline" .mypy_cache; \
	ln -s "$$root"/app/* "$$root"/{compilers,grammar,sources,specs,transforms} "$$tree/wakeline"; \
	turn=(env); if command -v flock >/dev/null; then turn=(flock "$$root/.mypy_cache"); fi; \
	cd "$$tree"; \
	"$${turn[@]}" "$$bin/mypy" --config-file "$$root/pyproject.toml" \
		--cache-dir "$$root/.mypy_cache" -p wakeline \
		| sed -E 's#^wakeline/((compilers|grammar|sources|specs|transforms)/)#\1#; s#^wakeline/#app/#'

bench: $(call needs,$(STAMP)-bench $(NPM))
	$(BIN)/python -m benchmarks $(ARGS)

gallery: $(call needs,$(STAMP)-dev)
	$(BIN)/wakeline gallery gallery -o build/gallery

pictures: $(call needs,$(STAMP)-dev)
	$(BIN)/python tools/gallery_pictures.py $(ARGS)

$(STAMP):
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Wakeline needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	@touch $@

$(STAMP)-runtime: pyproject.toml | $(STAMP)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(STAMP)-dev $(STAMP)-bench: $(STAMP)-%: pyproject.toml | $(STAMP)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ $(STAMP)-runtime

$(LOWEST)/.wakeline: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	sed -nE '/^dependencies/,/^]/ s/^ *"([^>]+)>=([^",]+).*/\1==\2/p' $< > $(LOWEST)/bounds.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
		--requirement $(LOWEST)/bounds.txt --editable . pytest pytest-timeout pytest-xdist
	@touch $@

# Two versions of Vega-Lite each want their own Vega as a peer, which npm would refuse.
$(NPM): package.json
	@if command -v npm >/dev/null; then \
		npm install --include=dev --legacy-peer-deps --no-package-lock --ignore-scripts \
			--no-audit --no-fund; \
		touch $@; \
	else echo "npm is not installed, so the tests that need Vega will be skipped." >&2; fi
