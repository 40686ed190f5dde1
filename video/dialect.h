/* Each terminal's codes, as tables of actions. A sequence is ESC, a letter, and as many argument
 * bytes as its action takes; ANSI's ESC [ has a parser of its own. */
#ifndef COBRA80_VIDEO_DIALECT_H
#define COBRA80_VIDEO_DIALECT_H

#include "video/terminal.h"

enum { ASCII_ESCAPE = 0x1B, ASCII_DELETE = 0x7F, ASCII_CODES = 0x80 };

/* Snapshots hold these numbers, and those of action_t. */
typedef enum {
    STATE_TEXT,
    STATE_ESCAPE,
    STATE_ARGUMENTS,
    STATE_ANSI,
    STATE_STRING, /* text that is not for the screen */
    STATE_LAST = STATE_STRING,
} parser_state_t;

typedef enum {
    DO_NOTHING,
    DO_BELL,
    DO_RETURN,
    DO_LINE_FEED,
    DO_REVERSE_LINE_FEED,
    DO_NEW_LINE,
    DO_TAB,
    DO_BACK_TAB,
    DO_SET_TAB,
    DO_CLEAR_TAB,
    DO_CLEAR_TABS,
    DO_UP,
    DO_DOWN,
    DO_LEFT,
    DO_RIGHT,
    DO_HOME,
    DO_RUB_OUT,
    DO_CLEAR,
    DO_ERASE_SCREEN_END,
    DO_ERASE_SCREEN_START,
    DO_ERASE_LINE_END,
    DO_ERASE_LINE_START,
    DO_ERASE_LINE,
    DO_INSERT_LINE,
    DO_DELETE_LINE,
    DO_INSERT_CHARACTER,
    DO_DELETE_CHARACTER,
    DO_INVERSE_ON,
    DO_INVERSE_OFF,
    DO_DIM_ON,
    DO_DIM_OFF,
    DO_UNDERLINE_ON,
    DO_UNDERLINE_OFF,
    DO_BLINK_ON,
    DO_HIDE_ON,
    DO_END_FIELD_OR_INSERT,
    DO_INSERT_ON,
    DO_INSERT_OFF,
    DO_GRAPHICS_ON,
    DO_GRAPHICS_OFF,
    DO_SHIFT_OUT,
    DO_SHIFT_IN,
    DO_WRAP_ON,
    DO_WRAP_OFF,
    DO_TOGGLE_WRAP,
    DO_TOGGLE_VERTICAL_WRAP,
    DO_TOGGLE_LINE_FEED,
    DO_SAVE_CURSOR,
    DO_RESTORE_CURSOR,
    DO_RESTORE_CURSOR_AND_PEN,
    DO_RESET,
    DO_ENTER_ANSI,
    DO_IDENTIFY,
    DO_REPORT_CURSOR,
    DO_BORDER,
    DO_ATTRIBUTE,
    DO_SERIAL,
    DO_ESCAPE,
    DO_ANSI_SEQUENCE,
    DO_STRING,
    /* With arguments: */
    DO_ROW_COLUMN,
    DO_COLUMN_ROW,
    DO_PAGE_ROW_COLUMN,
    DO_KAYPRO_ON,
    DO_KAYPRO_OFF,
    DO_TELEVIDEO_STYLE,
    DO_TELEVIDEO_CURSOR,
    DO_HEATH_SET,
    DO_HEATH_RESET,
    DO_CHOOSE_G0,
    DO_CHOOSE_G1,
    DO_SKIP_1,
    DO_SKIP_2,
    DO_SKIP_4,
    DO_LAST = DO_SKIP_4,
} action_t;

typedef struct {
    uint8_t controls[ASCII_CODES]; /* 00h-1Fh and 7Fh */
    uint8_t escapes[ASCII_CODES];
    bool left_wraps, right_wraps; /* cursor moves go on to the next line, under MODE_WRAP */
    bool wraps_late;              /* see wrap_pending */
    bool line_edits_return;       /* inserting or deleting a line goes to column 0 */
} dialect_t;

const dialect_t *dialect_of(terminal_kind_t kind);

/* The glyph that a character stands for in the terminal's graphics set. */
uint8_t dialect_graphic(terminal_kind_t kind, uint8_t character);

/* Performs the action, or starts to collect its arguments. */
void action_begin(terminal_t *terminal, action_t action);
void action_take_argument(terminal_t *terminal, uint8_t byte);

/* Takes a printable byte of the sequence that ESC [ began. */
void ansi_take(terminal_t *terminal, uint8_t byte);
void ansi_identify(terminal_t *terminal);

#endif
