WINDOWS := $(filter Windows_NT,$(OS))
PYTHON ?= $(if $(WINDOWS),python,python3)
RENDERER ?= auto
REMOTE ?= origin
PORT ?= 8000

BIN := .venv/$(if $(WINDOWS),Scripts,bin)
EXE := $(if $(WINDOWS),.exe)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup
QUARTO = $(shell grep -o 'quarto-cli==[0-9.]*' pyproject.toml)
NO_QUARTO := .venv/no-quarto.log

.PHONY: site check quick test lint audit preview diff publish bench lock clean help quarto
.DELETE_ON_ERROR:

site: quarto ## Set up .venv/ and build _site/ (RENDERER=auto, quarto or builtin; FORCE=1 reruns all)
	@$(BIN)/fishcore build --renderer $(RENDERER) $(if $(FORCE),--force)

check: lint quick ## Set up, then run lint, types and the quick tests

quick: .venv/dev-ready
	$(PYTEST) -m "not slow"

test: lint ## The same, with the slow tests: builds, installs and a browser
	$(PYTEST)

lint: .venv/dev-ready
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

audit: .venv/ready ## Recompute every claim of the sources (SOURCES=DIR checks their texts too)
	@$(BIN)/fishcore audit $(if $(SOURCES),--sources "$(SOURCES)")

preview: quarto ## Serve the site on this machine, and show each change at once (PORT=8000)
	@$(BIN)/fishcore preview --renderer $(RENDERER) --port $(PORT)

diff: site ## Build, and show what has changed since the last publication (OLD=DIR, OUT=DIR for a page)
	@$(BIN)/fishcore diff $(if $(OLD),"$(OLD)") --remote "$(REMOTE)" $(if $(OUT),--out "$(OUT)")

publish: quarto ## Audit, build, and push the site to gh-pages (REMOTE=origin), or leave it in OUT=DIR
	@$(BIN)/fishcore publish --renderer $(RENDERER) --remote "$(REMOTE)" $(if $(OUT),--out "$(OUT)")

bench: .venv/dev-ready ## Measure speed, memory and statistical accuracy (ONLY=name picks one)
	@$(BIN)/python -m benchmarks $(ONLY)

lock: ## Pin the dependencies anew; needs uv
	$(LOCK) -o requirements.txt
	$(LOCK) -o requirements-dev.txt --extra dev --constraint requirements.txt

clean: ## Remove the site and the caches, but not .venv/
	rm -rf _site .fishcore .quarto .*_cache $(NO_QUARTO)

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "  make %-8s %s\n", $$1, $$2 }' Makefile

LOCK := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml

.venv/ready: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fishcore needs Python 3.11 or later: make PYTHON=python3.11")'
	@echo "Setting up .venv/ (once)" >&2
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(INSTALL) --requirement requirements.txt
	@$(INSTALL) --no-deps --editable .
	@touch $@

.venv/dev-ready: .venv/ready requirements-dev.txt
	@$(INSTALL) --requirement requirements-dev.txt
	@touch $@

# The Python that a plain `quarto render` uses, in full, so that it works from any folder.
_environment.local:
	@echo 'QUARTO_PYTHON="$(CURDIR)/$(BIN)/python$(EXE)"' > $@

# Try once to install Quarto, unless it is there or not wanted. `make clean` forgets a failure.
quarto: .venv/ready _environment.local
	@[ "$(RENDERER)" = builtin ] || command -v quarto >/dev/null || [ -x $(BIN)/quarto ] || [ -f $(NO_QUARTO) ] || { \
	  $(INSTALL) --constraint requirements.txt $(QUARTO) >$(NO_QUARTO).part 2>&1 && rm $(NO_QUARTO).part || { \
	    mv $(NO_QUARTO).part $(NO_QUARTO); \
	    why=$$(grep -E 'Error|ERROR' $(NO_QUARTO) | sed 's/^ *//;q'); \
	    echo "Using the built-in renderer: quarto-cli did not install ($$why; see $(NO_QUARTO))." >&2; }; }
