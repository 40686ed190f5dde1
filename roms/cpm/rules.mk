# Our CCP and BDOS: as relocatable images for the program, and linked at E400h for SYS.COM.

CPM_SOURCES := $(wildcard roms/cpm/*.asm roms/cpm/*/*.asm)
CPM_IMAGES := $(ROMS)/cpm22.prl $(ROMS)/personal.prl
ROM_FILES += $(CPM_IMAGES)

$(CPM_IMAGES): $(ROMS)/%.prl: roms/cpm/%.asm $(CPM_SOURCES)
	@mkdir -p $(@D)
	@pasmo --alocal -I roms/cpm --prl $< $@

$(ROMS)/cpm22-e400.bin: roms/cpm/cpm22.asm $(CPM_SOURCES)
	@mkdir -p $(@D)
	@pasmo --alocal -I roms/cpm --equ ORIGIN=0E400h $< $@
