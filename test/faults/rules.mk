# The shim is loaded into the program, so it is built without the sanitizers.
$(BUILD)/test/faults/shim.so: test/faults/shim/shim.c
	@mkdir -p $(@D)
	@$(CC) $(LANGUAGE) -Wall -Wextra -O1 -fPIC -shared $< -ldl -o $@

$(filter $(BUILD)/test/faults/%,$(TEST_PROGRAMS)): | $(BUILD)/test/faults/shim.so
