# Our CCP and BDOS: as relocatable images for the program, and linked at E400h for SYS.COM.

CPM_SOURCES := $(wildcard roms/cpm/*.asm roms/cpm/*/*.asm)
CPM_ASSEMBLE = mkdir -p $(@D) && pasmo --alocal -I roms/cpm $(1) roms/cpm/system.asm $@

ROM_FILES += $(ROMS)/cpm22.prl $(ROMS)/personal.prl

$(ROMS)/cpm22.prl: $(CPM_SOURCES)
	@$(call CPM_ASSEMBLE,--prl --equ PERSONAL=0)

$(ROMS)/personal.prl: $(CPM_SOURCES)
	@$(call CPM_ASSEMBLE,--prl --equ PERSONAL=1)

$(ROMS)/cpm22-e400.bin: $(CPM_SOURCES)
	@$(call CPM_ASSEMBLE,--bin --equ PERSONAL=0 --equ ORIGIN=0E400h)
