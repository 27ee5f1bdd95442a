PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint benchmark starter sorter network finder screenshot

# make run ARGS="--port 9000"
run: .venv/installed
	$(BIN)/glyphmap serve $(ARGS)

# Many tests wait for a browser or a server, so a third process pays even on two cores.
test: .venv/installed-dev
	$(BIN)/pytest --numprocesses 3 --dist worksteal $(ARGS)

lint: .venv/installed-dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx eslint static app
	npx prettier --check static 'app/**/*.mjs'

# make benchmark DATA=path/to/handwriting [ARGS="strangers words"]
benchmark: .venv/installed-dev
	$(BIN)/pip install --quiet --no-deps --constraint requirements.txt mlxtend
	$(BIN)/pip install --quiet --constraint requirements.txt rapidocr onnxruntime
	$(BIN)/python -m benchmarks $(DATA) $(ARGS)

starter: .venv/installed
	$(BIN)/python -m glyphmap.recognition.starter.build

sorter: $(if $(LINES),.venv/installed-training)
	$(if $(LINES),,$(error $(WHERE_SOURCES_ARE)))
	OMP_NUM_THREADS=1 $(BIN)/python -m glyphmap.training.sorter $(LINES) $(ARGS)

# make network LINES="sources/*". It takes hours, and carries on from .network.
network: $(if $(LINES),.venv/installed-training .network/fonts/.installed)
	$(if $(LINES),,$(error $(WHERE_SOURCES_ARE)))
	OMP_NUM_THREADS=1 $(BIN)/python -m glyphmap.training.line_network $(LINES) $(ARGS)

finder: $(if $(LINES),.venv/installed-training .network/fonts/.installed)
	$(if $(LINES),,$(error $(WHERE_SOURCES_ARE)))
	OMP_NUM_THREADS=1 $(BIN)/python -m glyphmap.training.finder $(LINES) $(ARGS)

define WHERE_SOURCES_ARE
This needs LINES="SOURCE ...": real lines, transcribed pages and writing by pen.
docs/methods.md has their formats, under "Training the networks", and
app/glyphmap/reading/network/CREDITS.txt says where the shipped weights' are published
endef

.network/fonts/.installed: app/glyphmap/training/line_network/fonts.txt
	mkdir -p .network/packages $(@D)
	cd .network/packages && awk '/@/ { print $$2 }' ../../$< | xargs npm pack --silent >/dev/null
	for package in .network/packages/*.tgz; do tar -xzf $$package -C .network/packages; done
	mv .network/packages/package/files/*-latin*-400-normal.woff $(@D)
	rm -r .network/packages
	@touch $@

screenshot: .venv/installed-dev
	$(BIN)/python -m tests.browser.examples
	$(BIN)/python -m tests.browser.screenshot docs

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Glyphmap needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.txt | $(BIN)/pip
	@echo "Installing into .venv, which takes a minute the first time."
	$(BIN)/pip install --quiet --constraint requirements.txt --editable .
	@touch $@

.venv/installed-dev: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint requirements.txt --editable '.[dev]'
	@touch $@ .venv/installed

.venv/installed-training: .venv/installed
	$(BIN)/pip install --quiet --constraint requirements.txt --editable '.[network]'
	@touch $@

node_modules/.installed: package.json
	npm install --no-package-lock --no-audit --no-fund
	@touch $@
