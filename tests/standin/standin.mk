# A libusb whose adapters are simulated, and a Raspberry Pi's kernel; config.c says how to use it.
STANDIN := $(BUILD)/tests/standin/libusb-1.0.so.0

$(STANDIN): $(SIM_OBJECTS) $(call objects,tests/standin)
	$(LINK) -shared -Wl,-soname,$(@F) -o $@ $^ $(LIBS)
