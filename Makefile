PYTHON ?= python3
BIN := .venv/bin
DEMO := compare --window 1024 --memory 128 --seed 1 --algorithms quantum-tuned,classical-paper

.PHONY: demo test quick bench

demo: .venv/compiled
	$(BIN)/qslide $(DEMO) --engine aer-diagonal

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -n 2

quick: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/pytest -n 2 -q -m "not slow"

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/compiled: .venv/installed
	$(BIN)/qslide $(DEMO) --engine analytic > /dev/null
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
