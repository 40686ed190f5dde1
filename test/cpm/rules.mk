# The ROMs may be in another build's folder, so the test gets a copy in its own.
$(BUILD)/test/cpm/test_layout.log: $(BUILD)/test/cpm/cpm22-e400.bin

$(BUILD)/test/cpm/cpm22-e400.bin: $(ROMS)/cpm22-e400.bin
	@mkdir -p $(@D)
	@cp $< $@
