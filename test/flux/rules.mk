# make build/make_capture   a program that turns an image into flux: see maker/main.c

$(BUILD)/make_capture: $(call objects,test/flux/maker/main.c test/flux/captures.c) \
	$(BUILD)/libtools.a $(BUILD)/libinternal.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(TOOL_LIBS) -o $@

$(BUILD)/libfuzzing.a: $(call objects,test/flux/captures.c)

# The benchmark's captures: one side and one revolution, and two sides and six, which is over 100 MB.
bench-files: $(addprefix $(BENCH)/,bench.scp bench.hfe large.scp)

$(BENCH)/bench.scp: $(BENCH)/bench.imd $(BUILD)/make_capture
	@$(BUILD)/make_capture $< 1 >$@

$(BENCH)/bench.hfe: $(BENCH)/bench.imd
	@$(BUILD)/cobra80 disk convert --force $< $@

$(BENCH)/large.scp: $(BUILD)/make_capture | $(BUILD)/cobra80
	@mkdir -p $(@D)
	@$(BUILD)/cobra80 disk new --force --format compupro-1kds $(@D)/large.imd >/dev/null
	@$< $(@D)/large.imd 6 >$@
