PYTHON ?= python3
VENV := .venv

# If .venv has another version than the PYTHON that you name, that gets an environment inside it.
version_of = $(shell "$(1)" -c 'import sys; print("%d.%d" % sys.version_info[:2])')
ifneq ($(origin PYTHON),file)
VERSION := $(or $(call version_of,$(PYTHON)),$(error PYTHON=$(PYTHON) does not run))
ifneq ($(wildcard .venv/bin/python),)
ifneq ($(VERSION),$(call version_of,.venv/bin/python))
VENV := .venv/python$(VERSION)
endif
endif
endif
BIN := $(VENV)/bin

.PHONY: demo proof test lint quick lowest bench docs

demo: $(VENV)/installed
	$(BIN)/qslide compare --window 1024 --memory 128 --seed 1 \
		--algorithms quantum-tuned,classical-paper --engine aer-diagonal

proof: $(VENV)/installed
	$(BIN)/qslide compare --window 2^23 --memory 448 --seed 1 --algorithms quantum-tuned

test: lint
	$(BIN)/pytest -n 2

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff check --preview --select PLC2701 qslide classical
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

quick: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/pytest -n 2 -q -m "not slow"

# The suite on the lowest versions that pyproject.toml allows, in an environment of its own.
lowest: $(VENV)/installed-dev
	$(BIN)/uv venv --clear --python $(BIN)/python $(VENV)/lowest
	$(BIN)/uv pip compile --quiet --resolution lowest-direct --python $(VENV)/lowest \
		--extra cluster --extra files --no-deps pyproject.toml -o $(VENV)/lowest/pins.txt
	$(BIN)/uv pip install --quiet --python $(VENV)/lowest --override $(VENV)/lowest/pins.txt --editable ".[dev]"
	NUMBA_CACHE_DIR=$(abspath $(VENV))/lowest/cache $(VENV)/lowest/bin/pytest -n 2

bench: $(VENV)/installed-dev
	$(BIN)/python -m benchmarks

# The manual as a site. Any warning fails it, and a broken link or anchor is one.
docs: $(VENV)/installed-docs
	rm -rf build/site build/sphinx
	$(BIN)/python -m sphinx --quiet --fail-on-warning --conf-dir docs/site --doctree-dir build/sphinx . build/site
	@echo "Open build/site/index.html"

$(BIN)/python:
	"$(PYTHON)" -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/installed-docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@ $(VENV)/installed

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/installed $(VENV)/installed-docs
