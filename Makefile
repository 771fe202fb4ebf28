PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -n 4 --dist loadgroup -rsfE

.PHONY: run test test-slow test-real lint matrix mutants benchmark docs kernel

run: .venv/run
	$(BIN)/gtpspec run $(ARGS)

test: .venv/dev
	$(PYTEST) tests --ignore tests/real -m 'not slow' $(ARGS)

test-slow: .venv/dev
	$(PYTEST) tests --ignore tests/real -m slow $(ARGS)

test-real: .venv/dev
	$(PYTEST) tests/real $(ARGS)

matrix: .venv/dev
	$(BIN)/python -m tests.faults $(ARGS)

mutants: .venv/dev
	$(BIN)/python -m tests.mutants $(ARGS)

# mypy sees the package as it is installed, with the four top-level folders inside it.
lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/typed && mkdir -p build/typed
	cp -r gtpspec tools build/typed/ && cp -r features steps sut_adapters reports build/typed/gtpspec/
	cd build/typed && ../../$(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache gtpspec tools

benchmark: .venv/dev
	$(BIN)/python -m tools.benchmark $(ARGS)

docs: .venv/dev
	$(BIN)/python -m tools.generate_docs

# Debian's kernel, downloaded and not installed, for testing the gtp driver under QEMU.
kernel:
	mkdir -p build/kernel
	cd build/kernel && apt-get download $$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image/ {print $$2}')

.venv/run: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("gtpspec needs Python 3.11 or later: try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/dev: .venv/run
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
