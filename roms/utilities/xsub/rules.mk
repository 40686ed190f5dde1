# XSUB.COM carries its resident part as a PRL file, which has a relocation map.

$(UTILITY_BUILD)/xsub/resident.prl: roms/utilities/xsub/resident.asm roms/utilities/xsub/xsub.inc
	@mkdir -p $(@D)
	@pasmo -I roms/utilities/xsub --prl $< $@

$(ROMS)/XSUB.COM: roms/utilities/xsub/xsub.asm $(UTILITY_BUILD)/xsub/resident.prl
	@echo "PASMO $<"
	@pasmo -I roms/utilities/xsub -I $(UTILITY_BUILD)/xsub --bin $< $@

DISK_FILES += $(ROMS)/XSUB.COM
