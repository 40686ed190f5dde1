# HELP.COM carries its pages: each file's text, then 00h, and another 00h after the last.

$(UTILITY_BUILD)/help/pages.rel: $(sort $(wildcard roms/utilities/help/pages/*.txt))
	@mkdir -p $(@D)
	@{ printf '.area _CODE\n_help_pages::\n'; \
		{ for page in $^; do cat $$page; printf '\0'; done; printf '\0'; } | \
		od -An -v -tu1 | sed 's/^ */.db /; s/\([0-9]\)  */\1,/g'; } >$(@:.rel=.s)
	@sdasz80 -o $@ $(@:.rel=.s)

$(ROMS)/HELP.COM: $(UTILITY_BUILD)/help/pages.rel
