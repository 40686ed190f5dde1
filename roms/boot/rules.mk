# One source makes both boot ROMs; BOARD says which.
ROM_FILES += $(ROMS)/boot64.rom $(ROMS)/boot80.rom

$(ROMS)/boot%.rom: $(wildcard roms/boot/*.asm)
	@mkdir -p $(@D)
	@echo "PASMO $@"
	@pasmo -I roms/boot --equ BOARD=$* roms/boot/boot.asm $@
