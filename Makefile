PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench clean

demo: $(VENV)/.installed
	mkdir -p out
	$(BIN)/predict run boms/converter-detailed.xlsx -m stress -e GF -o out/report.html
	@echo "The report is $(CURDIR)/out/report.html"

test: $(VENV)/.installed-test
	$(BIN)/python -m compileall -q partlib predict
	$(BIN)/python -m pytest -n auto --dist loadfile

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-test
	$(BIN)/python benchmarks/commands.py
	$(BIN)/python benchmarks/compare.py
	$(BIN)/python benchmarks/system.py
	$(BIN)/python benchmarks/testability.py

clean:
	rm -rf $(VENV) build dist out

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	touch $@

$(VENV)/.installed-%: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[$*]"
	touch $@
