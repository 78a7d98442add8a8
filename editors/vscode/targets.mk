# The VS Code extension's targets. The root Makefile includes this file.

VSCODE := editors/vscode
VSCODE_PACKAGES := $(VSCODE)/node_modules/.package-lock.json

.PHONY: vsix test-vscode lint-vscode

# Builds editors/vscode/rat.vsix, with the server's wheel in it.
# setuptools would pack whatever an earlier build left in build/.
vsix: $(VSCODE_PACKAGES) | $(VENV)/pyvenv.cfg
	rm -rf build $(VSCODE)/out
	$(BIN)/python -m pip wheel --quiet --no-deps --wheel-dir $(VSCODE)/out/wheel .
	cd $(VSCODE) && npm run package

test-vscode: vsix $(VENV)/.dev-installed
	cd $(VSCODE) && npm run test:grammar && npm run test:unit
	cd $(VSCODE) && RAT_BIN="$(BIN)" npm run test:e2e

lint-vscode: $(VSCODE_PACKAGES)
	cd $(VSCODE) && npm run lint

$(VSCODE_PACKAGES): $(VSCODE)/package-lock.json
	cd $(VSCODE) && npm ci --ignore-scripts
