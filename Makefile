PYTHON ?= python3
SUITES ?= quick,postgresql,full,drills,lowest
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test test-all check check-scripts bench requirements translations record-release

demo: .venv/runtime
	@$(BIN)/auction-platform demo $(ARGS)

test: .venv/dev
	$(BIN)/python -m tests.run quick $(ARGS)

test-all: .venv/dev $(if $(findstring lowest,$(SUITES)),.venv/lowest/installed)
	$(BIN)/python -m tests.run $(SUITES) $(ARGS)

check: .venv/dev check-scripts
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/django-admin makemigrations --check --dry-run --settings tests.settings --pythonpath .

check-scripts: node_modules/.package-lock.json
	npm run --silent check

bench: .venv/dev
	$(BIN)/python -m benchmarks $(ARGS)

translations: .venv/dev
	$(BIN)/python -m tests.support.catalogues

record-release: .venv/dev
	$(BIN)/python -m tests.releases.record $(or $(CHECKOUT),.)

# Pins what pyproject.toml allows. A test fails when the two disagree.
requirements: .venv/runtime
	$(INSTALL) uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate --extra dev -c requirements.txt pyproject.toml -o requirements-dev.txt

.venv/runtime: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	@echo "Installing into .venv ..."
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(INSTALL) -r requirements.txt
	@$(INSTALL) --no-deps --editable .
	@touch $@

.venv/dev: .venv/runtime requirements-dev.txt
	@$(INSTALL) -r requirements-dev.txt
	@touch $@

# The oldest release that pyproject.toml allows of each package that it names.
.venv/lowest/installed: .venv/runtime pyproject.toml
	@$(INSTALL) uv
	@$(BIN)/python -m venv --clear .venv/lowest
	@$(BIN)/uv pip install --quiet --python .venv/lowest --resolution lowest-direct --extra dev -r pyproject.toml
	@touch $@

node_modules/.package-lock.json: package.json package-lock.json
	@command -v npm >/dev/null || { echo "Checking the scripts needs Node.js 18.18 or later, with npm."; exit 1; }
	@npm ci --ignore-scripts --loglevel error
