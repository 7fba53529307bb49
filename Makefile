# Needs only Python 3.11 or later. Options go in ARGS: make demo ARGS="--port 8080"

PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin

.PHONY: demo test test-postgres lint setup

demo: setup
	@$(BIN)/controlroom demo $(ARGS)

# A file's tests share a running system, so they stay together and in order.
PYTEST := --numprocesses 2 --dist loadfile --no-loadscope-reorder

test: setup
	$(BIN)/pytest $(PYTEST) $(ARGS)

test-postgres: setup
	$(BIN)/python -m tests.on_postgres $(PYTEST) -m "database and not large" $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

setup: .venv/installed

.venv/installed: pyproject.toml uv.lock | $(BIN)/uv
	$(BIN)/uv sync --frozen --inexact --python $(BIN)/python
	$(BIN)/python -m controlroom.warmth
	@touch $@

$(BIN)/uv:
	$(if $(PYTHON),,$(error Python 3.11 or later was not found. Name it: make PYTHON=/path/to/python))
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
