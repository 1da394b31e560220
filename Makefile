# Each target installs the Debian packages that it lacks; only the .NET SDK is assumed.
.PHONY: run check test lint format format-tools bench-against dist install bench bench-kernels bench-ablation bench-quality bench-costly bench-models bench-sheets bench-structures bench-noise bench-hosts bench-queue bench-report bench-optuna docs docs-tools profile native wheel nuget clean
.PHONY: dist-all dist-linux-arm64 dist-win-x64 tool test-platforms
.PHONY: build-tools python-tools lint-tools test-tools peer-tools cross-tools emulators slurm conda-tools
.DELETE_ON_ERROR:
.NOTPARALLEL:

VERSION := $(shell cat VERSION)
PREFIX ?= /usr/local
# Debian's own Python, which sees the python3-* packages.
PYTHON ?= /usr/bin/python3
MACHINE := $(shell uname -m)
# CROSS=linux-arm64 builds for that platform instead, in folders of its own.
CROSS :=
ifeq ($(CROSS),linux-arm64)
TARGET_FLAGS := -r $(CROSS) $(if $(filter-out aarch64,$(MACHINE)),-p:ObjCopyName=aarch64-linux-gnu-objcopy)
MACHINE := aarch64
endif
DIST := artifacts/dist$(CROSS:%=-%)
AOT := artifacts/aot$(CROSS:%=-%)
PERF := artifacts/perf
# One build for each CPU level. The wide ones only exist on x86-64.
WIDE := $(if $(filter x86_64,$(MACHINE)),x86-64-v3)
LEVELS := baseline $(WIDE)
V3_FLAGS := pni ssse3 sse4_1 sse4_2 fma movbe popcnt avx f16c bmi1 avx2 bmi2 abm
LACKING_FLAGS := $(filter-out $(shell grep -s -m 1 '^flags' /proc/cpuinfo),$(V3_FLAGS))
# The widest level that this CPU runs.
OWN_LEVEL := $(if $(LACKING_FLAGS),baseline,$(lastword $(LEVELS)))
NEED := scripts/install-packages.sh
DOTNET_FLAGS := -c Release --nologo -v quiet --disable-build-servers
LIBRARIES := $(shell find src/HpcMopso src/HpcMopso.Studies -type f) $(wildcard *.props scripts/link/*) VERSION THIRD-PARTY-NOTICES.txt
COMMAND_LINE := $(shell find src/HpcMopso.Solvers src/HpcMopso.Cli -type f)
CLI := $(LEVELS:%=$(AOT)/cli-%/HpcMopso.Cli)
LIB := $(LEVELS:%=$(AOT)/lib-%/HpcMopso.Native.so)
OWN_CLI := $(AOT)/cli-$(OWN_LEVEL)/HpcMopso.Cli
OWN_LIB := $(AOT)/lib-$(OWN_LEVEL)/HpcMopso.Native.so
SITE := artifacts/site
QUICK := artifacts/quick
CONDA := artifacts/conda
QUICK_TESTS := adapters changes cli curves findings formulas fronts names own_data predictions problem_files problems released runs stored structured_files structures studies
C_SOURCES := $(shell find src native-api tests perf scripts -name '*.[ch]' -o -name '*.[ch]pp')
JS_SOURCES := $(shell find src -name '*.js')
PRETTIER := npx --yes prettier@3.6.2 --log-level warn --print-width 120 --single-quote --arrow-parens avoid
BENCHMARKS := dotnet run --project perf/HpcMopso.Benchmarks -c Release --disable-build-servers --
LINK := -I$(DIST)/include -L$(DIST)/lib -Wl,-rpath,$(abspath $(DIST)/lib) -lhpcmopso

run: build-tools $(OWN_CLI)
	install -D $(OWN_CLI) artifacts/bin/hpcmopso
	artifacts/bin/hpcmopso run dtlz2 --evals 60000 --seed 1 --out artifacts/example --force

# The core's tests, and the quick Python ones on the native builds for this CPU alone.
check: build-tools python-tools $(OWN_CLI) $(OWN_LIB)
	@$(NEED) python3-pytest python3-pytest-xdist python3-deap python3-pandas python3-openpyxl
	rm -rf $(QUICK)
	mkdir -p $(QUICK)/site
	cp -R native-api/python/hpcmopso $(QUICK)/site/
	install -D $(OWN_CLI) $(QUICK)/bin/hpcmopso
	install -D $(OWN_CLI) $(QUICK)/site/hpcmopso/_native/baseline/hpcmopso
	install -D $(OWN_LIB) $(QUICK)/site/hpcmopso/_native/baseline/libhpcmopso.so.0
	cp -R $(dir $(OWN_LIB))charts $(QUICK)/site/hpcmopso/_charts
	dotnet test tests/HpcMopso.Tests $(DOTNET_FLAGS) --logger 'console;verbosity=minimal'
	HPCMOPSO_QUICK=$(abspath $(QUICK)) $(PYTHON) -m pytest -n 2 -m 'not slow' $(QUICK_TESTS:%=tests/python/test_%.py)

test: test-tools emulators dist dist-win-x64 $(SITE)
	$(MAKE) CROSS=linux-arm64 artifacts/dist-linux-arm64/bin/hpcmopso
	rm -rf artifacts/test-results
	dotnet build tests/HpcMopso.Tests $(DOTNET_FLAGS)
	status=0; \
	dotnet test tests/HpcMopso.Tests $(DOTNET_FLAGS) --no-build --logger 'trx;LogFileName=dotnet.trx' --logger 'console;verbosity=minimal' --results-directory artifacts/test-results & \
	$(PYTHON) -m pytest tests/python -n 2 --dist loadfile -rs -m 'not platforms' --junitxml=artifacts/test-results/pytest.xml || status=1; \
	wait $$! || status=1; \
	exit $$status

# The slow tests of other platforms: under qemu and wine, on the oldest glibc, as a dotnet tool, and built by pip from git.
test-platforms: test-tools emulators dist-all $(SITE)
	$(PYTHON) -m pytest tests/python -n 2 --dist loadfile -rs -m platforms

format: format-tools
	dotnet csharpier format .
	$(PYTHON) -m black --quiet .
	clang-format -i $(C_SOURCES)
	$(PRETTIER) --write $(JS_SOURCES)

lint: lint-tools
	dotnet csharpier check .
	$(PYTHON) -m black --quiet --check --diff .
	clang-format --dry-run --Werror $(C_SOURCES)
	$(PRETTIER) --check $(JS_SOURCES)
	@! LC_ALL=C.UTF-8 grep -nE '.{121}' $(C_SOURCES) $(JS_SOURCES) $(shell find src native-api tests perf -name '*.cs')
	dotnet build HpcMopso.sln $(DOTNET_FLAGS)
	$(PYTHON) -m flake8
	$(PYTHON) -m mypy
	$(CC) -std=c99 -Wall -Wextra -Werror -pedantic -fsyntax-only -Inative-api/include native-api/include/hpcmopso.h native-api/examples/*.c native-api/src/*.c src/HpcMopso.Cli/*.c tests/c/*.c
	$(CXX) -x c++ -Wall -Wextra -Werror -pedantic -fsyntax-only native-api/include/hpcmopso.h

dist: build-tools python-tools native wheel nuget

dist-all: dist dist-linux-arm64 dist-win-x64 tool

dist-linux-arm64: cross-tools python-tools
	$(MAKE) CROSS=linux-arm64 wheel

dist-win-x64: artifacts/dist-win-x64/bin/hpcmopso.exe

# Only Windows can link NativeAOT for Windows, so this one carries the runtime and its JIT.
# Compressed, it is half the size, and wine can load it.
artifacts/dist-win-x64/bin/hpcmopso.exe: $(LIBRARIES) $(COMMAND_LINE)
	dotnet publish src/HpcMopso.Cli $(DOTNET_FLAGS) -r win-x64 --self-contained -p:PublishAot=false -p:PublishSingleFile=true -p:EnableCompressionInSingleFile=true -o artifacts/win-x64
	install -D artifacts/win-x64/HpcMopso.Cli.exe $@
	install -D -m 644 -t $(@D)/../share/doc/hpcmopso artifacts/win-x64/licenses/*

# The command line as a `dotnet tool`, for any system with the .NET 10 runtime.
tool:
	rm -rf artifacts/dist-tool
	dotnet pack src/HpcMopso.Cli $(DOTNET_FLAGS) -p:PublishAot=false -p:PackAsTool=true -o artifacts/dist-tool

install: build-tools native
	mkdir -p '$(DESTDIR)$(PREFIX)'
	cp -RP --remove-destination $(addprefix $(DIST)/,bin include lib share $(if $(WIDE),libexec)) '$(DESTDIR)$(PREFIX)'

# Writes the reference pages again from the source, and builds the searchable site in artifacts/docs.
docs: docs-tools python-tools build-tools $(OWN_CLI)
	$(PYTHON) scripts/make_reference.py $(OWN_CLI) docs/reference
	$(PYTHON) scripts/make_site.py artifacts/docs

docs-tools:
	@$(NEED) mkdocs mkdocs-material

# The latest release.
RELEASE := 778993c
bench: peer-tools $(PERF)/versus_pagmo $(PERF)/time_to_target $(PERF)/archive_scaling
	$(PERF)/versus_pagmo
	$(PERF)/time_to_target
	$(PERF)/archive_scaling

# The same work by this build and by another commit's, interleaved.
AGAINST ?= $(RELEASE)
WORK ?= commands searches fronts
bench-against: peer-tools native $(PERF)/versus_build $(PERF)/$(AGAINST)/built
	$(PERF)/versus_build $(abspath $(DIST) $(PERF)/$(AGAINST)/$(DIST)) $(WORK)

$(PERF)/%/built:
	rm -rf $(@D) && mkdir -p $(@D)
	git archive $* | tar -x -C $(@D)
	$(MAKE) -C $(@D) native
	touch $@

bench-kernels:
	$(BENCHMARKS) --filter '*'

SEEDS ?= 16
bench-ablation:
	$(BENCHMARKS) ablation $(SEEDS)

bench-quality: peer-tools $(SITE) $(PERF)/pagmo_bridge.so
	PYTHONPATH=$(SITE) PAGMO_BRIDGE=$(PERF)/pagmo_bridge.so $(PYTHON) perf/quality/compare.py

bench-costly: peer-tools $(SITE)
	@$(NEED) python3-optuna python3-matplotlib
	PYTHONPATH=$(SITE) MPLBACKEND=Agg $(PYTHON) perf/quality/costly.py artifacts/costly.png

# Without OpenBLAS, Debian's NumPy has the reference BLAS, which would be no peer.
bench-models: peer-tools $(SITE)
	@$(NEED) python3-sklearn libopenblas0-pthread time
	PYTHONPATH=$(SITE) OPENBLAS_NUM_THREADS=1 $(PYTHON) perf/quality/models.py $(DIST)/bin/hpcmopso $(BENCHMARKS)

bench-sheets: peer-tools $(SITE)
	PYTHONPATH=$(SITE) $(PYTHON) perf/quality/sheets.py $(DIST)/bin/hpcmopso

bench-structures: peer-tools $(SITE)
	@$(NEED) python3-optuna
	PYTHONPATH=$(SITE) $(PYTHON) perf/quality/structures.py

bench-noise: peer-tools $(SITE) $(PERF)/noisy_costs
	$(PERF)/noisy_costs
	PYTHONPATH=$(SITE) $(PYTHON) perf/quality/noise.py

bench-hosts: peer-tools $(SITE) $(PERF)/threads
	@$(NEED) python3-distributed time
	$(PERF)/threads
	PYTHONPATH=$(SITE) $(PYTHON) perf/python_costs.py
	$(PYTHON) perf/cli_costs.py $(DIST)/bin/hpcmopso

bench-queue: build-tools python-tools slurm native
	PYTHONPATH=scripts $(PYTHON) perf/queue_costs.py $(DIST)/bin/hpcmopso

bench-report: test-tools native
	PYTHONPATH=scripts $(PYTHON) perf/report_costs.py $(DIST)/bin/hpcmopso

# Optuna's Gaussian-process sampler needs PyTorch, which is too large for the tests' environment.
bench-optuna: $(SITE)
	@scripts/conda-environment.sh $(CONDA)-optuna python=3.13 cloudpickle joblib 'optuna>=4' scipy pytorch-cpu greenlet
	PYTHONPATH=$(SITE) OMP_NUM_THREADS=1 $(CONDA)-optuna/bin/python perf/quality/samplers.py

# perf finds the symbols of a stripped library in the .dbg file that lies beside it.
SEARCH ?= dtlz2 1
profile: peer-tools $(PERF)/profile_target
	@$(NEED) linux-perf
	perf record -q -e cpu-clock -F 10000 -o $(PERF)/perf.data $(PERF)/profile_target $(abspath $(OWN_LIB)) $(SEARCH)
	perf report -i $(PERF)/perf.data --stdio --sort symbol --percent-limit 0.7 | grep -v '^#' | grep .

clean:
	rm -rf artifacts build

build-tools:
	@$(NEED) gcc libc6-dev binutils

python-tools:
	@$(NEED) python3 python3-numpy python3-cloudpickle python3-joblib python3-pip python3-setuptools python3-wheel

format-tools:
	@$(NEED) black clang-format
	@command -v npx >/dev/null || $(NEED) npm
	@dotnet tool restore >/dev/null

lint-tools: build-tools python-tools format-tools
	@$(NEED) g++ flake8 mypy

cross-tools: build-tools
	@[ $(MACHINE) = aarch64 ] || $(NEED) gcc-aarch64-linux-gnu libc6-dev-arm64-cross

emulators: cross-tools
	@$(NEED) qemu-user wine wine64 gcc-mingw-w64-x86-64-win32 patchelf

peer-tools: build-tools python-tools
	@$(NEED) g++ libpagmo-dev python3-deap

slurm:
	@scripts/unpack-slurm.sh artifacts/slurm

# What Debian lacks or has only in old versions. Without micromamba, the tests that need it are skipped.
conda-tools:
	@scripts/conda-environment.sh $(CONDA) geckodriver python=3.13 'numpy>=2' pip setuptools wheel cloudpickle joblib \
	    pandas scikit-learn psutil pytest 'optuna>=4' openmdao

test-tools: build-tools python-tools slurm conda-tools docs-tools
	@$(NEED) g++ python3-deap python3-pytest python3-pytest-xdist python3-venv python3-tqdm python3-matplotlib python3-pandas python3-optuna python3-distributed python3-mpi4py openmpi-bin \
	    python3-openpyxl python3-scipy python3-sklearn python3-ipykernel python3-selenium chromium chromium-driver firefox-esr ngspice calculix-ccx qemu-user cmake pkgconf git iproute2

native: $(DIST)/bin/hpcmopso $(DIST)/lib/libhpcmopso.so

$(AOT)/cli-%/HpcMopso.Cli: $(LIBRARIES) $(COMMAND_LINE)
	dotnet publish src/HpcMopso.Cli $(DOTNET_FLAGS) $(TARGET_FLAGS) -p:CpuLevel=$* -o $(@D)
	@touch $@

$(AOT)/lib-%/HpcMopso.Native.so: $(LIBRARIES) $(wildcard native-api/src/* native-api/*.csproj)
	dotnet publish native-api $(DOTNET_FLAGS) $(TARGET_FLAGS) -p:CpuLevel=$* -o $(@D)
	@touch $@

# bin/hpcmopso runs on any CPU, and hands over to a build in libexec when the CPU allows.
$(DIST)/bin/hpcmopso: $(CLI)
	$(foreach level,$(WIDE),install -D $(AOT)/cli-$(level)/HpcMopso.Cli $(DIST)/libexec/hpcmopso/hpcmopso-$(level) &&) install -D $< $@
	install -D -m 644 -t $(DIST)/share/doc/hpcmopso $(<D)/licenses/*

# glibc's loader picks a build from glibc-hwcaps by itself.
$(DIST)/lib/libhpcmopso.so: $(LIB) native-api/include/hpcmopso.h $(wildcard native-api/packaging/*)
	$(foreach level,$(WIDE),install -D $(AOT)/lib-$(level)/HpcMopso.Native.so $(@D)/glibc-hwcaps/$(level)/libhpcmopso.so.0 &&) install -D $< $@.0
	install -D -m 644 -t $(DIST)/share/hpcmopso $(<D)/charts/*
	install -D -m 644 native-api/include/hpcmopso.h $(DIST)/include/hpcmopso.h
	mkdir -p $(@D)/pkgconfig $(@D)/cmake/hpcmopso
	sed 's/@VERSION@/$(VERSION)/' native-api/packaging/hpcmopso.pc.in > $(@D)/pkgconfig/hpcmopso.pc
	sed 's/@VERSION@/$(VERSION)/' native-api/packaging/hpcmopso-config-version.cmake.in > $(@D)/cmake/hpcmopso/hpcmopso-config-version.cmake
	cp native-api/packaging/hpcmopso-config.cmake $(@D)/cmake/hpcmopso/
	ln -sf libhpcmopso.so.0 $@
	@$(if $(WIDE),scripts/warn-of-old-loader.sh $(@D)/glibc-hwcaps/$(WIDE))

wheel: native
	rm -rf $(DIST)/python build
	HPCMOPSO_DIST=$(DIST) $(PYTHON) -m pip wheel --quiet --no-build-isolation --no-deps --no-index --wheel-dir $(DIST)/python .

nuget:
	rm -rf $(DIST)/nuget
	dotnet pack src/HpcMopso.Studies $(DOTNET_FLAGS) -o $(DIST)/nuget

$(PERF)/%: perf/%.cpp $(wildcard perf/*.hpp) $(DIST)/lib/libhpcmopso.so
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -O2 -Wall -Wextra -Werror $< -o $@ $(LINK) -lpagmo -lboost_serialization

$(PERF)/pagmo_bridge.so: perf/quality/pagmo_bridge.cpp
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -O2 -Wall -Wextra -Werror -shared -fPIC $< -o $@ -lpagmo -lboost_serialization

$(SITE): wheel
	rm -rf $@
	PIP_ROOT_USER_ACTION=ignore $(PYTHON) -m pip install --quiet --no-deps --no-index --target $@ $(DIST)/python/*.whl
