PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PINS := deploy/constraints.txt

.PHONY: install demo test soak lint bench

install: $(VENV)/.installed

# Each run keeps its ledger and its PDFs in a folder of its own, under chargebook-demo.
demo: install
	$(BIN)/chargebook demo --folder chargebook-demo/$$(date +%Y%m%d-%H%M%S)

test: $(VENV)/.developing
	$(BIN)/pytest -q -n auto --maxprocesses 4

SEEDS ?= 1000
soak: $(VENV)/.developing
	$(BIN)/python -m tests.simulation $(SEEDS)

lint: $(VENV)/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# ONLY names some of the modules in tests/bench.
bench: $(VENV)/.developing
	$(BIN)/python -m tests.bench $(ONLY)

$(VENV)/.installed: pyproject.toml $(PINS)
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("Chargebook needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint $(PINS) --editable .
	@touch $@

$(VENV)/.developing: $(VENV)/.installed
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint $(PINS) --editable '.[dev]'
	@touch $@
