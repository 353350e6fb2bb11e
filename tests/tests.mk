# Each Criterion program links only the layers beneath it, so a call against the grain fails here.
$(BUILD)/tests/image-tests: $(IMAGE_OBJECTS) $(call objects,tests/unit/image)
$(BUILD)/tests/sim-tests: $(SIM_OBJECTS) $(call objects,tests/unit/sim)
$(BUILD)/tests/core-tests: $(CORE_OBJECTS) $(call objects,tests/unit/core) | $(BUILD)/panels
UNIT_TESTS := $(addprefix $(BUILD)/tests/,image-tests sim-tests core-tests)
$(UNIT_TESTS):
	$(LINK) -o $@ $^ $(LIBRARY_LIBS) -lcriterion

$(BUILD)/tests/%.o: WARNINGS := -Wall -Wextra -Wshadow
