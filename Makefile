PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest --numprocesses auto --dist worksteal
# These run many whole searches, which would take `make test` past five minutes.
SEARCH_TESTS := tests/methods/search/test_covariance.py tests/methods/search/test_users.py \
	tests/methods/design/test_design_search.py

.PHONY: run install test test-searches test-workflow test-cluster lint findings recipes benchmark

run: install
	$(BIN)/seemax run --cores $(CORES) $(ARGS)

install: .venv/installed

test: .venv/installed-dev
	$(PYTEST) $(addprefix --ignore=,tests/workflow $(SEARCH_TESTS)) $(ARGS)

test-searches: .venv/installed-dev
	$(PYTEST) $(SEARCH_TESTS) $(ARGS)

test-workflow: .venv/installed-dev
	$(PYTEST) tests/workflow $(ARGS)

test-cluster: .venv/installed-dev
	bash tests/cluster/with-slurm.sh $(BIN)/python -m pytest -m cluster $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow

findings: run
	$(BIN)/seemax run config/beyond.yaml --cores $(CORES)
	for shipped in figures/_shipped/*; do cp "figures/$${shipped##*/}" "$$shipped"; done

recipes: .venv/installed-jax
	$(BIN)/python tests/pages.py

benchmark: export OPENBLAS_NUM_THREADS = 1
benchmark: .venv/installed-benchmark .venv/installed-jax
	$(BIN)/python benchmarks/engines.py
	$(BIN)/python benchmarks/subcarriers.py
	$(BIN)/python benchmarks/wider.py
	$(BIN)/python benchmarks/beams.py
	$(BIN)/python benchmarks/search.py
	$(BIN)/python benchmarks/users.py
	$(BIN)/python benchmarks/design_search.py
	$(BIN)/python benchmarks/local.py
	$(BIN)/python benchmarks/labels.py
	$(BIN)/python benchmarks/batch.py
	$(BIN)/python benchmarks/loading.py
	$(BIN)/python benchmarks/pipeline.py

.venv/installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("seemax needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	@$(PYTHON) -c 'import os, sys; os.name == "nt" and sys.exit("On Windows, run make inside WSL. See docs/install.md.")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement envs/requirements.txt --editable .
	$(BIN)/python -m compileall -q src
	touch $@

.venv/installed-%: envs/requirements-%.txt .venv/installed
	$(BIN)/python -m pip install --quiet --requirement $<
	touch $@
