PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-lowest laws lint bench planted scripts docs

run: .venv/installed
	@$(BIN)/popterm $(ARGS)

test: lint
	$(BIN)/pytest -q -n auto

test-lowest:
	$(PYTHON) -m venv .venv-lowest
	.venv-lowest/bin/pip install --quiet --editable '.[dev]' $$($(PYTHON) tests/tools/lowest_versions.py)
	.venv-lowest/bin/pytest -q -n auto

SEED ?= $(shell date +%s)
ROUNDS ?= 20
laws: .venv/installed-dev
	LAWS_SEED=$(SEED) LAWS_ROUNDS=$(ROUNDS) $(BIN)/pytest -q -n auto tests/laws

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright
	@# import-linter needs the three folders under one root, as they stand in a wheel.
	@mkdir -p .venv/tree/popterm
	@ln -sf $(foreach part,core data tui tui/library/__init__.py,"$(CURDIR)/$(part)") .venv/tree/popterm
	PYTHONPATH=.venv/tree $(BIN)/lint-imports --no-cache

bench: .venv/installed-dev
	$(BIN)/pip install --quiet --editable '.[bench]'
	$(BIN)/python tests/benchmarks/run.py $(ONLY)

planted: .venv/installed-dev
	for study in tests/benchmarks/planted_*$(ONLY)*.py; do $(BIN)/python $$study || exit 1; done

# This needs Rscript and octave. Debian has them as r-base-core and octave.
COUNT ?= 2000
scripts: .venv/installed-dev
	PYTHONPATH=tests/helpers $(BIN)/python tests/tools/real_scripts.py $(COUNT) $(SEED)

docs: .venv/installed-dev
	$(BIN)/python tests/tools/generated_stubs.py
	PYTHONPATH=tests/helpers $(BIN)/python tests/tools/generated_docs.py

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"popterm needs Python 3.11 or later: run make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@ .venv/installed
