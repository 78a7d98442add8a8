# The VS Code extension's targets. The root Makefile includes this file.

VSCODE := editors/vscode
VSCODE_PACKAGES := $(VSCODE)/node_modules/.package-lock.json
VSIX_TARGETS := linux-x64 linux-arm64 win32-x64 darwin-arm64 darwin-x64

.PHONY: vsix vsix-all test-vscode test-packages lint-vscode

# Builds editors/vscode/rat.vsix, with the server's wheel in it. With TARGET, one of VSIX_TARGETS,
# it builds rat-TARGET.vsix, with Python and all that the server needs.
ifeq ($(origin TARGET),command line)
vsix: vsix-$(TARGET)
else
vsix: wheel $(VSCODE_PACKAGES)
	rm -rf $(VSCODE)/out
	mkdir -p $(VSCODE)/out/wheel && cp $(WHEEL) $(VSCODE)/out/wheel
	cd $(VSCODE) && npm run package
endif

vsix-all: $(VSIX_TARGETS:%=vsix-%)

# All packages are put together in out/.
.NOTPARALLEL:

# vsce's search for secrets would take minutes over Python's library.
vsix-%: wheel $(VSCODE_PACKAGES) $(VENV)/.packages-installed
	rm -rf $(VSCODE)/out
	$(BIN)/python $(VSCODE)/bundle.py $* $(WHEEL) $(VSCODE)/out/bundle
	cd $(VSCODE) && npm run package -- --target $* --out rat-$*.vsix \
		--allow-package-all-secrets --allow-package-env-file

# Looks into the package for each system, runs the Windows one under Wine, and drives the one for
# this machine in real VS Code, with no network.
test-packages: vsix-all $(VENV)/.dev-installed
	$(BIN)/pytest -rfEs $(VSCODE)/test/packages
	cd $(VSCODE) && ../../.ci/install code-server && RAT_BIN="$(BIN)" ../../.ci/offline \
		node --import tsx --test --test-reporter=spec test/packages/bundled.test.ts

test-vscode: vsix $(VENV)/.dev-installed
	cd $(VSCODE) && npm run test:grammar && npm run test:unit
	cd $(VSCODE) && RAT_BIN="$(BIN)" npm run test:e2e

lint-vscode: $(VSCODE_PACKAGES)
	cd $(VSCODE) && npm run lint
	cd $(VSCODE) && npx prettier --check --log-level warn --print-width 100 ../../ratls/doc/assets/site.*

$(VSCODE_PACKAGES): $(VSCODE)/package-lock.json
	cd $(VSCODE) && npm ci --ignore-scripts
