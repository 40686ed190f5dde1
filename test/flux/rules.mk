# make build/make_capture   a program that turns an image into flux: see maker/main.c

$(BUILD)/make_capture: $(call objects,test/flux/maker/main.c test/flux/captures.c) \
	$(BUILD)/libtools.a $(BUILD)/libinternal.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(TOOL_LIBS) -o $@
