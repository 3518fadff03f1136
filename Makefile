PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test quick lowest bench

demo: .venv/installed
	$(BIN)/qslide compare --window 1024 --memory 128 --seed 1 \
		--algorithms quantum-tuned,classical-paper --engine aer-diagonal

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -n 2

quick: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/pytest -n 2 -q -m "not slow"

# The suite on the lowest versions that pyproject.toml allows, in an environment of its own.
lowest: .venv/installed-dev
	$(BIN)/uv venv --clear --python $(BIN)/python .venv/lowest
	$(BIN)/uv pip compile --quiet --resolution lowest-direct --python .venv/lowest \
		--extra cluster --extra files --no-deps pyproject.toml -o .venv/lowest/pins.txt
	$(BIN)/uv pip install --quiet --python .venv/lowest --override .venv/lowest/pins.txt --editable ".[dev]"
	NUMBA_CACHE_DIR=$(CURDIR)/.venv/lowest/cache .venv/lowest/bin/pytest -n 2

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
