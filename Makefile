# make           build/bin/pws and build/lib/libpws.so, for this machine's processor
# make cli       only build/bin/pws
# make demo      simulate a small sky, detect, and compare with the truth
# make test      linters, unit tests, and end-to-end tests of the published binaries and of python/
# make bench     kernel benchmarks, and whole runs against the baselines: see docs/performance.md
# make validate  the tables of docs/validation.md, which gives its options
# make install   into PREFIX, /usr/local by default
# make package   a tarball, a wheel and a NuGet package for PACKAGE_ISA, in build/package
# make format    reformat the C# and C sources
#
# ISA=x86-64-v2|x86-64-v3|x86-64-v4|armv8-a  the instruction set to build for
# APT=no                                     never install Debian packages

ISA ?= $(shell tools/instruction-set)
BUILD ?= build
APT ?= yes
PREFIX ?= /usr/local
RUNTIME := linux-$(if $(filter aarch64,$(shell uname -m)),arm64,x64)
PACKAGE_ISA ?= $(if $(filter linux-arm64,$(RUNTIME)),armv8-a,x86-64-v3)

PWS := $(BUILD)/bin/pws
LIBPWS := $(BUILD)/lib/libpws.so
VERSION := $(shell sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' Directory.Build.props)
PACKAGE := pws-$(VERSION)-linux-$(PACKAGE_ISA)
PORTABLE := $(BUILD)$(if $(filter $(ISA),$(PACKAGE_ISA)),,/portable)
C_SOURCES := $(shell find native tests/native -name '*.[ch]')
PYTHON_SOURCES := python tests/packages validation
MANAGED_SOURCES := Directory.Build.props \
    $(shell find src -type d \( -name bin -o -name obj \) -prune -o -type f -print)
DOTNET_FLAGS := -c Release "-p:NativeLibraryDirectory=$(abspath $(BUILD))/lib/"
PUBLISH := dotnet publish $(DOTNET_FLAGS) -r $(RUNTIME) -p:IlcInstructionSet=$(ISA)
DOTNET_TEST := PWS_BUILD="$(abspath $(BUILD))" dotnet test tests/PwS.Tests -c Release --no-build
INSTALL_PACKAGES := $(if $(filter no,$(APT)),@true,@tools/install-packages)
PYTHON := /usr/bin/python3 -B
WORK ?= $(BUILD)/validation

# No build server outlives make.
export MSBUILDDISABLENODEREUSE := 1
export DOTNET_NOLOGO := 1

.PHONY: all cli library native managed install package lint format demo bench validate clean FORCE
.PHONY: test test-units test-commands test-python test-packages test-tools
.NOTPARALLEL:

all: cli library
cli: $(PWS)
library: $(LIBPWS)

native:
	$(INSTALL_PACKAGES) tools/build-packages.txt
	@command -v dotnet >/dev/null || { echo "The .NET 10 SDK is needed: see docs/install.md." >&2; exit 1; }
	@cmake -S . -B $(BUILD) -DPWS_ISA=$(ISA) --log-level=WARNING >/dev/null
	@cmake --build $(BUILD) --parallel -- --no-print-directory

# Rewritten only when the instruction set changes.
$(BUILD)/isa: FORCE
	@mkdir -p $(BUILD)
	@echo $(ISA) | cmp -s - $@ || echo $(ISA) >$@

$(PWS): $(MANAGED_SOURCES) $(BUILD)/isa | native
	$(PUBLISH) src/Cli -o $(BUILD)/publish/cli
	install -D $(BUILD)/publish/cli/pws $@

$(LIBPWS): $(MANAGED_SOURCES) $(wildcard native/entry/* native/include/*) $(BUILD)/isa | native
	$(PUBLISH) src/CApi -o $(BUILD)/publish/library
	install -D $(BUILD)/publish/library/libpws.so $@

install: all
	cmake --install $(BUILD) --prefix "$(PREFIX)"

package:
	rm -rf $(BUILD)/package $(PORTABLE)/$(PACKAGE)
	$(MAKE) install BUILD=$(PORTABLE) ISA=$(PACKAGE_ISA) "PREFIX=$(abspath $(PORTABLE))/$(PACKAGE)"
	dotnet pack src/Core -c Release -o $(BUILD)/package --artifacts-path $(PORTABLE)/nuget \
	    -p:PackageRuntime=$(RUNTIME) "-p:NativeLibraryDirectory=$(abspath $(PORTABLE))/lib/"
	$(PYTHON) python/wheel_backend.py $(PORTABLE) $(BUILD)/package
	tar -C $(PORTABLE) --owner=0 --group=0 -czf $(BUILD)/package/$(PACKAGE).tar.gz $(PACKAGE)

test-packages: test-tools package
	tests/packages/try $(BUILD)/package

test-tools:
	$(INSTALL_PACKAGES) tools/build-packages.txt tools/test-packages.txt

# The analyzers and the C compiler's warnings are errors in every build.
managed: test-tools native
	dotnet build PwS.Native.sln $(DOTNET_FLAGS)

lint: managed
	clang-format --dry-run --Werror $(C_SOURCES)
	$(PYTHON) -m flake8 $(PYTHON_SOURCES) tools/check-layers
	$(PYTHON) -m mypy --cache-dir $(BUILD)/mypy $(PYTHON_SOURCES) tools/check-layers
	tools/check-layers
	dotnet format whitespace --folder --verify-no-changes --exclude $(BUILD)
	dotnet format style PwS.Native.sln --verify-no-changes --no-restore

format:
	clang-format -i $(C_SOURCES)
	dotnet format PwS.Native.sln

# Each line's goals are made in order, and the lines at once, since no one of them keeps two cores busy.
SIDE_BY_SIDE = xargs -P 2 -L 1 $(MAKE) --no-print-directory -o managed -o native

test: managed
	printf '%s\n' test-units 'lint all' | $(SIDE_BY_SIDE)
	printf '%s\n' test-commands test-python | $(SIDE_BY_SIDE)

test-units: managed
	$(DOTNET_TEST) --filter 'FullyQualifiedName!~PwS.Tests.EndToEnd'
	$(DOTNET_TEST) --filter 'FullyQualifiedName~PwS.Tests.Foundation.Kernels' --environment DOTNET_EnableHWIntrinsic=0

test-commands: managed all
	$(DOTNET_TEST) --filter 'FullyQualifiedName~PwS.Tests.EndToEnd'

test-python: managed all
	PWS_BUILD="$(abspath $(BUILD))" PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 $(PYTHON) -m pytest -q python

demo: $(PWS)
	$(PWS) simulate --out $(BUILD)/demo/sky --overwrite
	$(PWS) detect $(BUILD)/demo/sky/run.toml --out $(BUILD)/demo/found --overwrite
	$(PWS) match $(BUILD)/demo/found/catalogue.fits $(BUILD)/demo/sky/truth.fits

bench: $(PWS)
	$(INSTALL_PACKAGES) tools/validate-packages.txt tools/bench-packages.txt
	dotnet run --project bench/PwS.Bench.csproj $(DOTNET_FLAGS) -- --filter '*'
	@OMP_NUM_THREADS=1 $(PYTHON) validation/race.py --pws $(PWS) --work "$(WORK)" $(if $(PLANCK),--planck "$(PLANCK)")

validate: $(PWS)
	$(INSTALL_PACKAGES) tools/validate-packages.txt
	@OMP_NUM_THREADS=1 $(PYTHON) validation/print_tables.py $(TABLES) --pws $(PWS) --work "$(WORK)" \
	    $(if $(PLANCK),--planck "$(PLANCK)") $(if $(filter yes,$(UPDATE)),--update docs/validation.md)

clean:
	rm -rf $(BUILD) $(wildcard src/*/bin src/*/obj tests/*/bin tests/*/obj bench/bin bench/obj)
