VERSION := 1.0.0
BUILD ?= build
PREFIX ?= /usr/local
# Debian's own, which sees the python3-* packages.
PYTHON ?= /usr/bin/python3

LIBRARIES := libftdi1 libusb-1.0 libpng libjpeg libwebp libwebpdemux jansson libedit libmd
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings
CFLAGS ?= -O2 -g
LIBRARY_CFLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES) 2>/dev/null))
LIBRARY_LIBS := $(shell pkg-config --libs $(LIBRARIES) 2>/dev/null) -lgif -lm
SOURCE_FLAGS := -std=c11 -D_GNU_SOURCE -DEPD_VERSION='"$(VERSION)"' -Iinclude $(LIBRARY_CFLAGS)
COMPILE = $(CC) $(SOURCE_FLAGS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) $(EXTRA_CFLAGS)
LINK = $(CC) $(CFLAGS) $(EXTRA_CFLAGS) $(LDFLAGS) -Wl,--as-needed

# The objects for the C files in the given folders.
objects = $(patsubst %.c,$(BUILD)/%.o,$(wildcard $(addsuffix /*.c,$(1))))
IMAGE_OBJECTS := $(call objects,src/base src/image)
SIM_OBJECTS := $(IMAGE_OBJECTS) $(call objects,src/sim)
CORE_OBJECTS := $(SIM_OBJECTS) \
	$(call objects,src/link src/bus src/script src/controller src/panel src/factory)

.PHONY: all clean
all: $(BUILD)/epdctl

$(BUILD)/epdctl: $(CORE_OBJECTS) $(call objects,src/cli) | $(BUILD)/panels
	$(LINK) -o $@ $^ $(LIBRARY_LIBS)

# The program looks for its descriptors beside itself.
$(BUILD)/panels:
	@mkdir -p $(@D)
	ln -sfnr panels $@

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -fPIC -fvisibility=hidden -MMD -MP -c -o $@ $<

clean:
	rm -rf $(BUILD)

-include tests/tests.mk
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
