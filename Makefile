PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
WHEEL := build/wheel/*.whl

.PHONY: run test test-language test-system test-windows wheel lint lint-workflows bench fuzz docs grammar

# Sets up the virtual environment and shows the product at work.
run: $(VENV)/.installed
	$(BIN)/rat "1/3 + 1/4"
	$(BIN)/rat -dec40 "sqrt(2)"
	cd examples && $(BIN)/rat test && $(BIN)/ratls check
	echo "let speed = 12; say(as_text(sped/2/3))" | $(BIN)/ratls check - --stdin-filename demo.rat --exit-zero
	@echo "Next, try the REPL: $(VENV)/bin/rat"

test: $(VENV)/.dev-installed
	$(BIN)/pytest -n auto -rfEs

# The tests of what depends on CPython's version: the compiler, and the library that it runs.
test-language: $(VENV)/.dev-installed
	$(BIN)/pytest -n auto tests/compiler tests/language tests/library

# The tests of what can differ between systems. Other files may not even be imported on Windows.
EVERY_SYSTEM = -m every_system -rfEs $(shell grep -rl --include='test_*.py' mark.every_system tests)

test-system: $(VENV)/.dev-installed
	$(BIN)/pytest $(EVERY_SYSTEM)

test-windows: wheel
	.ci/test-windows $(WHEEL) $(EVERY_SYSTEM)

lint: $(VENV)/.dev-installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	PYTHONPATH=interpreter $(BIN)/lint-imports
	$(BIN)/ratls check stdlib examples
	$(BIN)/ratls format --check stdlib examples

lint-workflows:
	programs=$$(.ci/install actionlint) && "$$programs/bin/actionlint" .github/workflows/*.yml

bench: $(VENV)/.bench-installed
	$(BIN)/python benchmarks/interpreter.py
	$(BIN)/python benchmarks/compiler.py
	$(BIN)/python benchmarks/probes.py
	$(BIN)/python benchmarks/checker.py
	$(BIN)/python benchmarks/recovery.py
	$(BIN)/python benchmarks/server.py
	$(BIN)/python benchmarks/live_values.py

FUZZ_SECONDS ?= 600
fuzz: $(VENV)/.fuzz-installed
	$(BIN)/python fuzz/pipeline.py $(FUZZ_SECONDS)
	PYTHONPATH=tests $(BIN)/python -m language.agreement --seconds $(FUZZ_SECONDS)

# Rewrites the pages that are made from doc comments and docstrings.
docs: $(VENV)/.installed
	cd stdlib && $(BIN)/ratls doc --format markdown --out ../build/library
	cp build/library/index.md docs/library.md
	$(BIN)/python docs/generate/rules.py > docs/rules.md
	$(BIN)/python docs/generate/refactorings.py > docs/refactorings.md

# Rewrites the tree-sitter parser that is made from grammar.js.
grammar:
	programs=$$(.ci/install tree-sitter-cli) && cd editors/tree-sitter && \
		"$$programs/bin/tree-sitter" generate --js-runtime native

# setuptools would pack whatever an earlier build left in build/.
wheel: | $(VENV)/pyvenv.cfg
	rm -rf build
	$(BIN)/python -m pip wheel --quiet --no-deps --wheel-dir build/wheel .

include editors/vscode/targets.mk

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.%-installed: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
