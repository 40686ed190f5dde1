ROM_FILES += $(ROMS)/font.bin $(ROMS)/font-tall.bin

$(ROMS)/font.bin: FONT_HEIGHT = 8
$(ROMS)/font-tall.bin: FONT_HEIGHT = 16
$(ROMS)/font.bin $(ROMS)/font-tall.bin: $(ROMS)/%.bin: roms/font/%.txt roms/font/sheet.awk
	@mkdir -p $(@D)
	@awk -v height=$(FONT_HEIGHT) -f roms/font/sheet.awk $< >$(@:.bin=.asm)
	@pasmo $(@:.bin=.asm) $@
