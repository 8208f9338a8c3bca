PYTHON ?= python3
CORES ?= 2
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed
RUNNABLE := $(VENV)/.runnable

.PHONY: install demo test test-oldest lint format bench bench-release rehearsal survey-rehearsal toi-rehearsal dynamics-study against-mcmc forecast-study real-planets

install: $(READY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "SIPVA needs Python 3.11 or later; name one with PYTHON=.")'
	$(PYTHON) -m venv $(VENV)

# Only what SIPVA needs to run: no extras, and none of the developers' tools.
$(RUNNABLE): envs/requirements.txt pyproject.toml | $(BIN)/python
	@$(BIN)/python envs/install.py --constraint envs/requirements.txt --editable .
	@touch $@

$(READY): envs/requirements.txt pyproject.toml | $(BIN)/python
	@$(BIN)/python envs/install.py --requirement envs/requirements.txt --editable .
	@touch $@ $(RUNNABLE)

demo: $(RUNNABLE)
	@$(BIN)/snakemake --cores $(CORES) demo --quiet host progress --config offline=true progress=bar >/dev/null
	@cat results/demo/result.txt

PYTEST = -m pytest --numprocesses $(CORES) --dist loadgroup $(PYTEST_ARGS)
test: $(READY)
	OMP_NUM_THREADS=1 $(BIN)/python $(PYTEST)

# Each dependency at exactly its lower bound in pyproject.toml.
OLDEST ?= .venv-oldest
$(OLDEST)/.oldest: pyproject.toml envs/oldest.py
	@$(MAKE) --no-print-directory $(OLDEST)/bin/python VENV=$(OLDEST)
	$(OLDEST)/bin/python envs/oldest.py > $(OLDEST)/oldest.txt
	@$(OLDEST)/bin/python envs/install.py --requirement $(OLDEST)/oldest.txt --editable . \
		hypothesis pyftpdlib pytest pytest-xdist
	@touch $@

test-oldest: $(OLDEST)/.oldest
	OMP_NUM_THREADS=1 $(OLDEST)/bin/python $(PYTEST)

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

$(VENV)/.docs: envs/docs.txt $(RUNNABLE)
	@$(BIN)/python envs/install.py --constraint envs/requirements.txt --constraint envs/docs.txt \
		--editable '.[docs]'
	@touch $@

# It runs the tutorial, and fails on a broken link.
.PHONY: docs
docs: $(VENV)/.docs
	OMP_NUM_THREADS=1 $(BIN)/python docs/sphinx/build.py

# The peers get an environment of their own: their dependencies slow some of our imports.
BENCH ?= .venv-bench
bench:
	$(MAKE) install VENV=$(BENCH)
	$(BENCH)/bin/python -m pip install --quiet --constraint envs/requirements.txt --editable '.[bench]'
	OMP_NUM_THREADS=1 NUMBA_NUM_THREADS=1 $(BENCH)/bin/python benchmarks/run.py

bench-release: $(READY)
	$(BIN)/python benchmarks/release.py $(MIRROR) $(COMMIT) $(BENCH_ARGS)

rehearsal: $(READY)
	PYTHONPATH=tests/guard $(BIN)/python tests/rehearse.py $(MIRROR) results/rehearsal

survey-rehearsal: $(READY)
	PYTHONPATH=tests/guard $(BIN)/python tests/rehearse_survey.py $(MIRROR) results/survey_rehearsal

toi-rehearsal: $(READY)
	PYTHONPATH=tests/guard $(BIN)/python tests/rehearse_tois.py $(MIRROR) results/toi_rehearsal
	PYTHONPATH=tests/guard $(BIN)/python tests/rehearse_tois.py $(MIRROR) results/toi_rehearsal_40 \
		--planets 4 --sectors 40

dynamics-study: $(READY)
	PYTHONPATH=tests OMP_NUM_THREADS=1 $(BIN)/python benchmarks/dynamics.py

against-mcmc: $(READY)
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/against_mcmc.py

forecast-study: $(READY)
	PYTHONPATH=tests OMP_NUM_THREADS=1 $(BIN)/python benchmarks/forecasts.py

# The priors leave out WASP-33 b, whose verdict turns on them, and the lone sector of Kepler-13 b.
real-planets: $(READY)
	$(BIN)/snakemake --cores $(CORES) survey survey_toi --config mirror=$(MIRROR) offline=true
	$(BIN)/python benchmarks/real_planets.py $(MIRROR) results
	$(BIN)/python benchmarks/scale_priors.py $$(ls -d results/real_planets/* | grep -v -e TOI-1599 -e TOI-1161)
