# These suites hold the window's own code, to give it the events that xdotool cannot.
WINDOW_SUITES := $(addprefix $(BUILD)/test/window/test_,main_window adapting)
$(WINDOW_SUITES): $(call objects,test/window/window_rig.c $(WINDOW_SOURCES))
$(WINDOW_SUITES): private TOOL_LIBS += $(BUILD)/libtools.a $(BUILD)/libinternal.a \
	-lSDL2 -ljansson -lpng -lz -lm
