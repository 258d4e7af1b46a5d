PYTHON ?= python3
BIN := .venv/bin
# Three on two cores, since many tests wait for servers.
PARALLEL := --numprocesses 3 --dist loadfile --no-loadscope-reorder
INSTALLED := .venv/installed

# The tests start the product dozens of times, and are parallel already.
unexport PYTHONDONTWRITEBYTECODE
test test-long test-postgresql: export OPENBLAS_NUM_THREADS = 1

.PHONY: install demo test test-long test-postgresql test-lowest lint messages bench

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt bridgeapp/locale/fr/LC_MESSAGES/django.po
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: install
	$(BIN)/bridgeapp demo

test: install
	$(BIN)/pytest $(PARALLEL) -m 'not (long or slow)'

test-long: install
	$(BIN)/pytest $(PARALLEL) -m 'long or slow'

test-postgresql: install
	TEST_DATABASE=postgresql $(BIN)/pytest $(PARALLEL) -m 'not (slow or standalone)' \
		$(or $(ONLY),tests/scenarios tests/inventory tests/bridgeapp)

test-lowest: install
	$(BIN)/python -m tests.lowest

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

messages: install
	$(BIN)/python manage.py makemessages --locale fr --no-location --no-obsolete --no-wrap \
		--extension html,py --ignore tests

bench: install
	$(BIN)/python -m tests.benchmarks $(ONLY)
