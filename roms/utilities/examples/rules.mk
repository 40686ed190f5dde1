# Sources to learn from, which go on the system disk as CP/M text: CR LF, and CTRL/Z at the end.

EXAMPLE_SOURCE := roms/utilities/examples
EXAMPLES := $(patsubst $(EXAMPLE_SOURCE)/%,$(ROMS)/%,$(wildcard $(EXAMPLE_SOURCE)/*.ASM))
DISK_FILES += $(EXAMPLES)

$(EXAMPLES): $(ROMS)/%: $(EXAMPLE_SOURCE)/%
	@mkdir -p $(@D)
	@awk '{ printf "%s\r\n", $$0 } END { printf "\032" }' $< >$@
