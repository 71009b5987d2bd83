PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder

.PHONY: run lint quick test

run: .venv/.product
	$(BIN)/alm serve

lint: .venv/.tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

quick: lint
	$(PYTEST) --quick

test: lint
	$(PYTEST)

.venv/.product: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile -r requirements.txt -e .
	touch $@

.venv/.tests: .venv/.product requirements-test.txt
	$(BIN)/python -m pip install --quiet --no-compile -r requirements.txt -r requirements-test.txt
	touch $@
