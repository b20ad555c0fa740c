PYTHON ?= python3
CORES ?= all
RESULTS ?= results
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint reference accuracy lock

demo: $(VENV)/.installed
	$(BIN)/orbitlife run $(if $(filter all,$(CORES)),,--cores $(CORES))
	@printf '\n%s\n  %s\n%s\n  %s\n' \
		'To forecast a satellite of your own, give its element sets:' '$(BIN)/orbitlife predict my_history.tle' \
		'or its planned orbit:' '$(BIN)/orbitlife predict --altitude 550 --inclination 97.6 --epoch 2027-06-01 --shape 3U'

# One worker more than there are cores, since the workflow's tests often wait.
test: $(VENV)/.installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n $$(($$(getconf _NPROCESSORS_ONLN) + 1)) --dist loadfile --no-loadscope-reorder

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint

reference: $(VENV)/.installed
	$(BIN)/python -m orbitlife._config.reference

# Copies the tables of a run of the target `validation` into the README, the docs and the assessment's page.
accuracy: $(VENV)/.installed
	cp $(RESULTS)/validation/accuracy.json docs/
	$(BIN)/python -m orbitlife._report.accuracy

# Needs uv. One file serves every platform and every Python from 3.11 on.
lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --no-header --no-annotate \
		--quiet --output-file requirements.lock

$(VENV)/.installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --constraint requirements.lock --editable .
	$(BIN)/python -m compileall -q src
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --constraint requirements.lock --editable '.[dev]'
	touch $@
