$(BUILD)/test/video/test_terminfo: private TOOL_LIBS += -lncurses -ltinfo
