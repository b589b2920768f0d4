PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint docs bench

run: .venv/runtime
	$(BIN)/lmcore $(ARGS)

test: .venv/development
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/development
	$(BIN)/sphinx-build --fail-on-warning --fresh-env --quiet docs build/manual
	@echo "The manual is at build/manual/index.html"

bench: .venv/development
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/runtime: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/development: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/runtime
