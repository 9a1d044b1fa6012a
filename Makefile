# STEINER_ADAPT_DATA names the folder of public instances (see docs/testing.md).
CARGO ?= cargo
PYTHON ?= python3
TARGET = $(abspath $(or $(CARGO_TARGET_DIR),target))
VENV = $(TARGET)/venv
PAGE = tests/page

# Naming the workspace builds nothing of the Python package. It only gives the dependencies the features that they have
# there, so that the tests and the package share one build of the library.
CARGO_TEST = $(CARGO) test --locked --workspace

# The bindings do little of the tests' work.
UNOPTIMISED = ndarray numpy pyo3 steiner-adapt-python

.PHONY: validate test venv test-python test-page test-data test-all review bench bench-page

validate:
	$(CARGO) run --release --locked -- validate --out reports

test:
	$(CARGO_TEST)

$(VENV)/ready: python/requirements-dev.txt
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --requirement $<
	touch $@

venv: $(VENV)/ready

test-python: export PATH := $(VENV)/bin:$(PATH)
test-python: venv
	MATURIN_PEP517_ARGS="--profile dev --locked $(UNOPTIMISED:%=--config profile.dev.package.%.opt-level=0)" \
		pip install --quiet --no-build-isolation --no-deps --force-reinstall ./python
	ruff check python benches && ruff format --check python benches
	cd python && mypy && python -m mypy.stubtest steiner_adapt._core && pytest --quiet

$(PAGE)/node_modules/ready: $(PAGE)/package-lock.json
	cd $(PAGE) && npm ci --silent
	touch $@

# Building the tests of the command line builds the command as `make test` does, so nothing is compiled twice.
test-page: $(PAGE)/node_modules/ready
	$(PAGE)/node_modules/.bin/biome ci --error-on-warnings
	$(PAGE)/node_modules/.bin/tsc --project $(PAGE)
	$(CARGO_TEST) --test cli --no-run
	STEINER_ADAPT=$(TARGET)/debug/steiner-adapt node --test --test-concurrency 1 --test-reporter spec $(PAGE)/*.test.js

# The tests share one pool of threads. Side by side, a long one could keep a solve waiting until its time is up.
test-data:
	$(CARGO_TEST) --test public_data -- --ignored --skip slow_ --test-threads 1

test-all:
	$(CARGO) test --locked --release --test public_data -- --ignored --nocapture --test-threads 1

review:
	@$(CARGO) insta --version >/dev/null 2>&1 || $(CARGO) install cargo-insta --locked
	$(CARGO) insta test --review

bench:
	$(CARGO) bench --locked --features benchmarks --bench speed -- $(ONLY)

bench-page: $(PAGE)/node_modules/ready
	$(CARGO) build --release --locked
	STEINER_ADAPT=$(TARGET)/release/steiner-adapt STEINER_ADAPT_TIMED=1 node --test --test-reporter spec $(PAGE)/drag.test.js
