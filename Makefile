PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint unit docs tutorials refresh-tutorials

demo: .venv/installed
	$(BIN)/fdepth classify tecator

test: lint unit docs tutorials

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

unit: .venv/installed-dev
	$(BIN)/pytest -q -n auto --dist loadgroup

docs: .venv/installed-dev
	$(BIN)/sphinx-build -q -W --keep-going -b html docs docs/_build

tutorials: .venv/installed-dev
	$(BIN)/jupyter-execute tutorials/*.ipynb

# Stores new outputs and figures in the notebooks.
refresh-tutorials: .venv/installed-dev
	$(BIN)/jupyter-execute --inplace tutorials/*.ipynb

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
