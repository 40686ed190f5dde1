# This suite holds the window's own code, to give it the events that xdotool cannot.
MAIN_WINDOW_OBJECTS := $(call objects,$(WINDOW_SOURCES))
$(BUILD)/test/window/test_main_window: $(MAIN_WINDOW_OBJECTS)
$(BUILD)/test/window/test_main_window: private TOOL_LIBS += $(BUILD)/libtools.a $(BUILD)/libinternal.a \
	-lSDL2 -ljansson -lpng -lz -lm
