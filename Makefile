VERSION := 1.2.0
BUILD ?= build
# Debian's own, which sees the python3-* packages.
PYTHON ?= /usr/bin/python3

LIBRARIES := libftdi1 libusb-1.0 libpng libjpeg libwebpdemux libwebp lcms2 pangoft2 fontconfig \
	jansson libedit ncursesw libmd libzip
pkg_config = $(shell pkg-config $(1) $(LIBRARIES) 2>/dev/null)
LIBRARY_CFLAGS := $(patsubst -I%,-isystem %,$(call pkg_config,--cflags))
LIBS := $(call pkg_config,--libs) -lgif -lzint -ldeflate -lm

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings
CFLAGS ?= -O2 -g
# Empty on a 64-bit system.
LARGE_FILES := $(shell getconf LFS_CFLAGS)
SOURCE_FLAGS := -std=c11 -D_GNU_SOURCE $(LARGE_FILES) \
	-DEPD_VERSION='"$(VERSION)"' -Iinclude -Isrc $(LIBRARY_CFLAGS)
COMPILE = $(CC) $(SOURCE_FLAGS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) $(EXTRA_CFLAGS)
LINK = $(CC) $(CFLAGS) $(EXTRA_CFLAGS) $(LDFLAGS) -Wl,--as-needed

# The objects for the C files in the given folders and below.
objects = $(patsubst %.c,$(BUILD)/%.o,$(sort $(shell find $(1) -name '*.c')))
IMAGE_OBJECTS := $(call objects,src/base src/source_code src/image)
SIM_OBJECTS := $(IMAGE_OBJECTS) $(call objects,src/sim)
CORE_OBJECTS := $(SIM_OBJECTS) \
	$(call objects,src/link src/bus src/script src/lut src/controller src/panel src/factory) \
	$(call objects,src/capture src/traffic src/export)

.PHONY: all demo libraries clean
all: $(BUILD)/epdctl

$(BUILD)/epdctl: $(CORE_OBJECTS) $(call objects,src/cli) | $(BUILD)/panels
	$(LINK) -o $@ $^ $(LIBS)

# The program looks for its descriptors beside itself.
$(BUILD)/panels:
	@mkdir -p $(@D)
	ln -sfnr panels $@

# The version is compiled in.
$(BUILD)/%.o: %.c Makefile | libraries
	@mkdir -p $(@D)
	$(COMPILE) -fPIC -fvisibility=hidden -MMD -MP -c -o $@ $<

libraries:
	@pkg-config --print-errors --exists $(LIBRARIES) || { \
		echo 'Libraries are missing. On Debian or Ubuntu, "make demo" installs them.'; exit 1; }

# A second make does the building, as this one looked for the libraries before they were there.
MAKE_AGAIN = $(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

demo:
	@sh debian/install-packages build
	@echo 'Building $(BUILD)/epdctl'
	+@$(MAKE_AGAIN) -s all
	$(BUILD)/epdctl -p winstar-waa0213a2 -d sim:$(BUILD)/demo show docs/images/demo-source.png

clean:
	rm -rf $(BUILD)

include debian/install.mk tests/tests.mk
-include $(shell find $(BUILD) -type f -name '*.d' 2>/dev/null)
