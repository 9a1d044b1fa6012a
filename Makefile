# STEINER_ADAPT_DATA names the folder of public instances (see docs/testing.md).
CARGO ?= cargo

.PHONY: validate test test-data test-all review bench

validate:
	$(CARGO) run --release --locked -- validate --out reports

test:
	$(CARGO) test --locked

test-data:
	$(CARGO) test --locked --test public_data -- --ignored --skip slow_

test-all:
	$(CARGO) test --locked --release --test public_data -- --ignored --nocapture --test-threads 1

review:
	@$(CARGO) insta --version >/dev/null 2>&1 || $(CARGO) install cargo-insta --locked
	$(CARGO) insta test --review

bench:
	$(CARGO) bench --locked --bench speed -- $(ONLY)
