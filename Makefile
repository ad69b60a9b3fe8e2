PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
READY := .venv/.installed
WORKERS ?= 3

.PHONY: run check test test-lowest lint bench reference docs site setup lock wheels

run: $(READY)
	@$(BIN)/optbench run $(if $(STUDY),"$(STUDY)")

check: lint
	$(BIN)/pytest -q -m "not slow" -n logical --maxprocesses $(WORKERS) --dist worksteal

# Many slow tests wait for other processes, so three workers pay even on two cores.
test: $(READY) wheels
	$(BIN)/python -m tests.compile_kernels
	$(BIN)/pytest -n $(WORKERS) --dist worksteal

# The oldest versions that pyproject.toml allows, with an environment and kernels of their own.
TESTS ?= -m "not slow"
LOWEST := build/lowest
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet uv
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct --editable .
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --editable ".[dev]"
	OPTBENCH_CACHE="$(CURDIR)/$(LOWEST)-cache" \
	$(LOWEST)/bin/pytest -q -n logical --maxprocesses $(WORKERS) --dist worksteal $(TESTS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy optbench solvers instance_gen workflow
	$(BIN)/python scripts/check_layers.py

# Keep the machine otherwise idle.
bench: $(READY)
	$(BIN)/python -u benchmarks/speed.py $(PROBLEMS)

reference: $(READY)
	$(BIN)/python scripts/reference.py $(PROBLEMS) $(STUDIES)

docs: $(READY)
	$(BIN)/python scripts/write_reference_pages.py
	$(BIN)/python scripts/draw_pictures.py $(PROBLEMS)

# A broken link, a faulty formula or a page that the README does not list is an error.
site: $(READY)
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs --doctree-dir build/doctrees . build/site

# Earlier solvers for the tests of environments, which use no network. See tests/wheels.txt.
wheels: build/wheels/.fetched

build/wheels/.fetched: tests/wheels.txt | $(READY)
	sed '/^#/d' $< | xargs -n 1 $(BIN)/python -m pip download --quiet --no-deps --only-binary :all: --dest $(@D)
	touch $@

setup: $(READY)

$(READY): pyproject.toml requirements.lock
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

# Pins what pyproject.toml asks for, keeping the versions that are pinned already.
lock: $(READY)
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable ".[dev]"
	$(BIN)/python -m pip freeze --all --exclude-editable --exclude pip > requirements.lock
