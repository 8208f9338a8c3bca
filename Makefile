PYTHON ?= python3
CORES ?= 2
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed

.PHONY: install demo test lint format bench rehearsal dynamics-study

install: $(READY)

$(READY): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "SIPVA needs Python 3.11 or later; name one with PYTHON=.")'
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement envs/requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

demo: $(READY)
	$(BIN)/snakemake --cores $(CORES) demo --config offline=true --quiet rules host --no-hooks
	@cat results/demo/result.txt

test: $(READY)
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses $(CORES) --dist loadgroup $(PYTEST_ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/mypy
	$(BIN)/snakemake --lint --config offline=true

format: $(READY)
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format .
	$(BIN)/snakefmt Snakefile workflow/rules

# The peers get an environment of their own: their dependencies slow some of our imports.
BENCH ?= .venv-bench
bench:
	$(MAKE) install VENV=$(BENCH)
	$(BENCH)/bin/python -m pip install --quiet --constraint envs/requirements.txt --editable '.[bench]'
	OMP_NUM_THREADS=1 NUMBA_NUM_THREADS=1 $(BENCH)/bin/python benchmarks/run.py

rehearsal: $(READY)
	PYTHONPATH=tests/guard $(BIN)/python tests/rehearse.py $(MIRROR) results/rehearsal

dynamics-study: $(READY)
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/dynamics.py
