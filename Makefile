# Plain assignments, since some shells and conda set HOST to something else.
HOST = 127.0.0.1
PORT = 8000
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint install install-dev

run: install
	@exec $(BIN)/cipherlens serve --host $(HOST) --port $(PORT)

test: install-dev
	$(BIN)/pytest

lint: install-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

install: .venv/.installed

install-dev: .venv/.installed-dev

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Cipherlens needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --disable-pip-version-check -e .
	@touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --disable-pip-version-check -e '.[train,batch,dev]' torch==2.13.0
	@touch $@ .venv/.installed
