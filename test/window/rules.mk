# This suite holds the window's own code, to give it the events that xdotool cannot.
DESK_OBJECTS := $(call objects,$(WINDOW_SOURCES))
$(BUILD)/test/window/test_desk: $(DESK_OBJECTS)
$(BUILD)/test/window/test_desk: private TOOL_LIBS += $(BUILD)/libtools.a $(BUILD)/libcobra80.a \
	-lSDL2 -ljansson -lpng -lz -lm
