# The commands on the system disk. A folder with a main.c is a program: its .c and .s files and
# what they use of runtime/ become NAME.COM, with any first.s ahead of the start-up code.
# Any other folder is left to a rules.mk of its own, which can use the two functions below.

UTILITY_BUILD := $(ROMS)/utilities
SDCC_FLAGS := -mz80 --std-c11 --opt-code-size --Werror -I.

# $(call utility_objects,FOLDER)
utility_objects = $(patsubst roms/%,$(ROMS)/%.rel,$(basename \
	$(sort $(wildcard roms/utilities/$(1)/*.c roms/utilities/$(1)/*.s))))

UTILITY_START := $(UTILITY_BUILD)/runtime/start.rel
UTILITY_LIBRARY := $(UTILITY_BUILD)/runtime.lib

# $(call link_utility,ORIGIN) links the target's .rel prerequisites, in order, into a memory image
# that starts at ORIGIN. The first of them fixes the order of the areas.
define link_utility
@echo "LINK $@"
@sdcc -mz80 --no-std-crt0 --code-loc $(1) --data-loc 0 $(filter %.rel,$^) $(UTILITY_LIBRARY) \
	-o $(UTILITY_BUILD)/$(@F).ihx
@sdobjcopy -I ihex -O binary $(UTILITY_BUILD)/$(@F).ihx $@
endef

$(UTILITY_BUILD)/%.rel: roms/utilities/%.c
	@mkdir -p $(@D)
	@echo "SDCC $<"
	@sdcc $(SDCC_FLAGS) -Wp-MMD,$(@:.rel=.d),-MP,-MT,$@ -c $< -o $@

$(UTILITY_BUILD)/%.rel: roms/utilities/%.s
	@mkdir -p $(@D)
	@sdasz80 -g -o $@ $<

$(UTILITY_LIBRARY): $(filter-out $(UTILITY_START),$(call utility_objects,runtime))
	@rm -f $@
	@sdar rcs $@ $^

# $(call utility_rule,FOLDER,NAME.COM)
define utility_rule
DISK_FILES += $(ROMS)/$(2)
$(ROMS)/$(2): $(filter %/first.rel,$(call utility_objects,$(1))) $(UTILITY_START) \
		$(call utility_objects,$(1)) $(UTILITY_LIBRARY)
	$$(call link_utility,0x100)
endef

$(foreach folder,$(patsubst roms/utilities/%/main.c,%,$(wildcard roms/utilities/*/main.c)), \
	$(eval $(call utility_rule,$(folder),$(shell echo $(folder) | tr a-z A-Z).COM)))

-include $(wildcard $(UTILITY_BUILD)/*/*.d)
