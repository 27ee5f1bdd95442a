PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint benchmark starter sorter network screenshot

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

sorter: .venv/installed
	$(if $(LINES),,$(error $(WHERE_LINES_ARE)))
	$(BIN)/pip install --quiet --constraint requirements.txt --editable '.[network]'
	OMP_NUM_THREADS=1 $(BIN)/python -m glyphmap.training.sorter $(LINES) $(ARGS)

define WHERE_LINES_ARE
This needs LINES="FOLDER_OR_ZIP ...": pictures of single lines, with a truth.jsonl of each
one's file and text. The shipped weights saw these, all under CC BY 4.0:
  Deutscher Handschriften-Datensatz   doi:10.5281/zenodo.18743313
  CREMMA-AN Testaments de Poilus      doi:10.5281/zenodo.10177106
  Memorials for Jane Lathrop Stanford PSL-Chartes-HTR-Students/HN2021-Memorials_Jane_Lathrop_Stanford on GitHub
endef

# make network LINES="dhsd.zip wills.zip letters.zip". It takes hours, and carries on from .network.
network: .venv/installed $(if $(LINES),.network/fonts/.installed)
	$(if $(LINES),,$(error $(WHERE_LINES_ARE)))
	$(BIN)/pip install --quiet --constraint requirements.txt --editable '.[network]'
	OMP_NUM_THREADS=1 $(BIN)/python -m glyphmap.training.line_network $(LINES) $(ARGS)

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

node_modules/.installed: package.json
	npm install --no-package-lock --no-audit --no-fund
	@touch $@
