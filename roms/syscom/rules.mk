DISK_FILES += $(ROMS)/SYS.COM

$(ROMS)/SYS.COM: roms/syscom/sys.asm $(ROMS)/cpm22-e400.bin $(ROMS)/font.bin
	@echo "ASM $<"
	@pasmo -I $(ROMS) $< $@
