# DDT.COM is a loader followed by the debugger in page-relocatable form.

DDT_SOURCE := roms/utilities/ddt
DDT_BUILD := $(ROMS)/utilities/ddt
DISK_FILES += $(ROMS)/DDT.COM

$(DDT_BUILD)/ddt.prl: $(wildcard $(DDT_SOURCE)/*.z80)
	@mkdir -p $(@D)
	@echo "PASMO $@"
	@pasmo --prl -I $(DDT_SOURCE) $(DDT_SOURCE)/ddt.z80 $@

# The length of the code is in bytes 1 and 2 of the header, and the rest of it is empty.
$(DDT_BUILD)/ddt.bin: $(DDT_BUILD)/ddt.prl
	@{ head -c 3 $<; tail -c +257 $<; } >$@

$(ROMS)/DDT.COM: $(DDT_SOURCE)/loader.z80 $(DDT_BUILD)/ddt.bin
	@pasmo -I $(DDT_SOURCE) -I $(DDT_BUILD) $< $@
