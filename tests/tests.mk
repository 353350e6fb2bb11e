# Tests, linters, fuzzers and benchmarks.
.PHONY: test test-sanitized run-tests conformance test-armhf objects lint run-linters fuzz run-fuzzers bench

include tests/standin/standin.mk tests/usbfs/usbfs.mk

# Each Criterion program links only the layers beneath it, so a call against the grain fails here.
$(BUILD)/tests/image-tests: $(IMAGE_OBJECTS) $(call objects,tests/unit/image)
$(BUILD)/tests/sim-tests: $(SIM_OBJECTS) $(call objects,tests/unit/sim)
$(BUILD)/tests/core-tests: $(CORE_OBJECTS) $(call objects,tests/unit/core)
UNIT_TESTS := $(addprefix $(BUILD)/tests/,image-tests sim-tests core-tests)
$(UNIT_TESTS):
	$(LINK) -o $@ $^ $(LIBS) -lcriterion

$(BUILD)/tests/run-driver: $(BUILD)/tests/driver/run_driver.o $(CORE_OBJECTS)
	$(LINK) -rdynamic -o $@ $^ $(LIBS)

$(BUILD)/tests/%.o: WARNINGS := -Wall -Wextra -Wshadow

FUZZERS ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
$(BUILD)/tests/mutate-%: $(BUILD)/tests/fuzz/fuzz_%.o $(BUILD)/tests/fuzz/mutate.o $(CORE_OBJECTS)
	$(LINK) -o $@ $^ $(LIBS)

$(BUILD)/tests/mutate-settings $(BUILD)/fuzz-settings: $(BUILD)/src/cli/settings.o $(BUILD)/src/cli/options.o

PYTEST = EPDCTL_BUILD=$(BUILD) PYTHONDONTWRITEBYTECODE=1 $(PYTHON) -m pytest -q -p no:cacheprovider
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all

test:
	@sh debian/install-packages build test
	@echo 'Building $(BUILD)/epdctl and its tests'
	+@$(MAKE_AGAIN) -s run-tests SELECT='-m "not slow"'

test-sanitized:
	@sh debian/install-packages build test fuzz
	+@$(MAKE_AGAIN) -s run-tests BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g $(SANITIZERS)'

run-tests: $(BUILD)/tests/run-driver $(BUILD)/epdctl $(UNIT_TESTS) $(STANDIN) $(WITH_USBFS) $(FUZZERS:%=$(BUILD)/tests/mutate-%)
	set -e; for program in $(UNIT_TESTS); do EPDCTL_PANEL_PATH=panels $$program; done
	$(PYTHON) tests/fuzz/seed.py $(BUILD)/epdctl $(BUILD)/tests/corpus
	set -e; for name in $(FUZZERS); do \
		EPDCTL_PANEL_PATH=panels $(BUILD)/tests/mutate-$$name 1000 $(BUILD)/tests/corpus/$$name/*; done
	$(PYTEST) -n auto $(SELECT) tests/system

# The tests that need outside data: DATA holds captures/ and images/.
conformance:
	@test -d '$(DATA)/captures' || { echo 'Name the folder that holds captures/: DATA=FOLDER'; exit 2; }
	@sh debian/install-packages build test
	+@$(MAKE_AGAIN) -s all
	@EPDCTL_TEST_DATA='$(abspath $(DATA))' $(PYTEST) -m outside_data tests/system

# Compiles for a 32-bit Raspberry Pi against this machine's headers of the libraries. It does not link.
test-armhf:
	@sh debian/install-packages build cross
	+@$(MAKE_AGAIN) -s objects BUILD=$(BUILD)/armhf CC=arm-linux-gnueabihf-gcc CFLAGS=-O2 \
		EXTRA_CFLAGS=-Werror LARGE_FILES=-D_FILE_OFFSET_BITS=64 \
		CPPFLAGS='-idirafter /usr/include/$(shell $(CC) -print-multiarch)'

objects: $(call objects,src)

C_FILES := $(shell find src tests -name '*.c' -not -path 'tests/cases/*')
HEADERS := $(shell find include src tests -name '*.h')
SCRIPTS := .ci/run debian/install-packages $(wildcard completions/*.bash docs/*/*.sh tests/*/*.sh)

lint:
	@sh debian/install-packages build test lint
	+@$(MAKE_AGAIN) -s run-linters

run-linters: $(C_FILES:%=$(BUILD)/tidy/%.ok)
	clang-format --dry-run --Werror $(C_FILES) $(HEADERS)
	shellcheck $(SCRIPTS)

$(BUILD)/tidy/%.ok: % $(HEADERS) .clang-tidy
	@mkdir -p $(@D)
	clang-tidy --quiet $< -- $(SOURCE_FLAGS) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@

FUZZ_SECONDS ?= 60

fuzz:
	@sh debian/install-packages build test fuzz
	+@$(MAKE_AGAIN) -s all
	@$(PYTHON) tests/fuzz/seed.py $(BUILD)/epdctl $(BUILD)/fuzz/corpus
	+@$(MAKE_AGAIN) -s run-fuzzers BUILD=$(BUILD)/fuzz CC=clang \
		CFLAGS='-O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link'

$(BUILD)/fuzz-%: $(BUILD)/tests/fuzz/fuzz_%.o $(CORE_OBJECTS) | $(BUILD)/panels
	$(LINK) -fsanitize=fuzzer -o $@ $^ $(LIBS)

run-fuzzers: $(FUZZERS:%=run-fuzzer-%)
run-fuzzer-%: $(BUILD)/fuzz-%
	$< -max_total_time=$(FUZZ_SECONDS) -timeout=10 -artifact_prefix=$(BUILD)/$*- $(BUILD)/corpus/$* \
		>$(BUILD)/$*.log 2>&1 || { grep -v '^#[0-9]' $(BUILD)/$*.log; exit 1; }
	echo "$*: $$(tail -n 1 $(BUILD)/$*.log)"
.PRECIOUS: $(BUILD)/fuzz-% $(BUILD)/%.o

bench:
	@sh debian/install-packages build bench
	+@$(MAKE_AGAIN) -s all $(STANDIN)
	@EPDCTL_BUILD=$(BUILD) $(PYTHON) -B tests/bench/wire.py
	@EPDCTL_BUILD=$(BUILD) $(PYTHON) -B tests/bench/spidev.py
	@EPDCTL_BUILD=$(BUILD) $(PYTHON) -B tests/bench/station.py
	@EPDCTL_BUILD=$(BUILD) $(PYTHON) -B tests/bench/frames.py
	@EPDCTL_BUILD=$(BUILD) $(PYTHON) -B tests/bench/session.py
	@$(PYTHON) -B tests/bench/labels.py $(BUILD)/epdctl
	@$(PYTHON) -B tests/bench/logs.py $(BUILD)/epdctl
	@$(PYTHON) -B tests/bench/convert.py $(BUILD)/epdctl
	@$(PYTHON) -B tests/bench/decode.py $(BUILD)/epdctl
