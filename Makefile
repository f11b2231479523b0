PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt
# Each worker starts its own database servers. One server that is given by URI cannot be shared.
WORKERS ?= $(if $(PALEONET_TEST_NEO4J_URI),0,2)

# The readers, most of the engine, the Python interface and the commands.
QUICK := tests/ingest $(addprefix tests/engine/,core phylogeny comparison methods/test_greedy.py) \
	tests/reading tests/results tests/cli tests/workflows/test_loading.py tests/cypher/asking/test_named_queries.py tests/user_files \
	$(filter-out tests/test_docstrings.py,$(wildcard tests/test_*.py))
# Each worker takes whole groups, in the order that tests/conftest.py gives them.
PYTEST := $(BIN)/python -m pytest -n $(WORKERS) --dist loadgroup --no-loadscope-reorder

# The tests start many Python processes, which should not each compile every package.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test quick lint docs install-check

demo: .venv/.product
	$(BIN)/paleonet demo

test: .venv/.tests
	$(PYTEST) --durations 25

# No Neo4j, browser or real data.
quick: .venv/.tests
	PALEONET_TEST_DATA=none $(PYTEST) -q -rfE -m "not neo4j" $(QUICK)

lint: .venv/.tests node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

# Into site/. A broken link fails the build.
docs: .venv/.tests
	$(BIN)/zensical build --clean --strict

# SOURCE=git installs from this repository's last commit instead of from a wheel.
install-check:
	$(PYTHON) -m tests.installation $(or $(SOURCE),wheel)

node_modules/.installed: package.json
	npm install --silent --no-package-lock --no-audit --no-fund --ignore-scripts
	touch $@

.venv/.product: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) -e .
	touch $@

.venv/.tests: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) -e ".[test]"
	# ArcadeDB's next wheel, kept apart: a test opens an old store on it.
	$(INSTALL) --no-deps --upgrade --target .venv/arcadedb-jvm arcadedb-jvm==26.11.1.dev2
	touch $@ .venv/.product
