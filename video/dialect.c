#include "video/dialect.h"

#define CTRL(letter) ((letter) - '@')

#define TELETYPE_CONTROLS                                                                          \
    ['\a'] = DO_BELL, ['\b'] = DO_LEFT, ['\t'] = DO_TAB, ['\n'] = DO_LINE_FEED,                    \
    ['\r'] = DO_RETURN, [ASCII_ESCAPE] = DO_ESCAPE

#define ADM_CONTROLS                                                                               \
    TELETYPE_CONTROLS, [CTRL('K')] = DO_UP, [CTRL('L')] = DO_RIGHT, [CTRL('Z')] = DO_CLEAR,        \
                       [CTRL('^')] = DO_HOME

#define ADM31_ESCAPES                                                                              \
    ['='] = DO_ROW_COLUMN, ['E'] = DO_INSERT_LINE, ['R'] = DO_DELETE_LINE,                         \
    ['Q'] = DO_INSERT_CHARACTER, ['W'] = DO_DELETE_CHARACTER, ['T'] = DO_ERASE_LINE_END,           \
    ['Y'] = DO_ERASE_SCREEN_END, [')'] = DO_DIM_ON, ['('] = DO_DIM_OFF

/* The CoBra and the H19 both grew from these. */
#define VT52_ESCAPES                                                                               \
    ['A'] = DO_UP, ['B'] = DO_DOWN, ['C'] = DO_RIGHT, ['D'] = DO_LEFT, ['E'] = DO_CLEAR,           \
    ['H'] = DO_HOME, ['I'] = DO_REVERSE_LINE_FEED, ['J'] = DO_ERASE_SCREEN_END,                    \
    ['K'] = DO_ERASE_LINE_END, ['L'] = DO_INSERT_LINE, ['M'] = DO_DELETE_LINE,                     \
    ['Y'] = DO_ROW_COLUMN

static const dialect_t cobra = {
    .controls = {TELETYPE_CONTROLS, [CTRL('B')] = DO_BORDER, [CTRL('C')] = DO_ATTRIBUTE,
                 [CTRL('D')] = DO_SERIAL, [CTRL('E')] = DO_DELETE_LINE,
                 [CTRL('F')] = DO_INSERT_LINE, [CTRL('N')] = DO_INVERSE_ON,
                 [CTRL('O')] = DO_INVERSE_OFF, [CTRL('R')] = DO_INSERT_CHARACTER,
                 [CTRL('U')] = DO_RIGHT, [CTRL('V')] = DO_ERASE_LINE_END,
                 [CTRL('W')] = DO_ERASE_SCREEN_END, [CTRL('X')] = DO_CLEAR, [CTRL('Y')] = DO_HOME,
                 [CTRL('Z')] = DO_UP, [ASCII_DELETE] = DO_RUB_OUT},
    .escapes =
        {VT52_ESCAPES, ['0'] = DO_RESET, ['1'] = DO_COLUMN_ROW, ['3'] = DO_TOGGLE_VERTICAL_WRAP,
         ['4'] = DO_TOGGLE_WRAP, ['5'] = DO_TOGGLE_LINE_FEED, ['N'] = DO_INVERSE_ON,
         ['O'] = DO_INVERSE_OFF, ['R'] = DO_INSERT_CHARACTER, ['S'] = DO_DELETE_CHARACTER},
    .left_wraps = true,
    .right_wraps = true,
};

static const dialect_t adm3a = {
    .controls = {ADM_CONTROLS, [CTRL('W')] = DO_ERASE_SCREEN_END, [CTRL('X')] = DO_ERASE_LINE_END},
    .escapes = {ADM31_ESCAPES, ['B'] = DO_KAYPRO_ON, ['C'] = DO_KAYPRO_OFF,
                /* The Kaypro's dots and lines. */
                ['*'] = DO_SKIP_2, [' '] = DO_SKIP_2, ['L'] = DO_SKIP_4, ['D'] = DO_SKIP_4},
    .right_wraps = true,
};

static const dialect_t televideo = {
    .controls = {ADM_CONTROLS, [CTRL('V')] = DO_DOWN, [CTRL('_')] = DO_NEW_LINE},
    .escapes = {ADM31_ESCAPES,
                ['*'] = DO_CLEAR,
                ['+'] = DO_CLEAR,
                [','] = DO_CLEAR,
                [':'] = DO_CLEAR,
                [';'] = DO_CLEAR,
                ['t'] = DO_ERASE_LINE_END,
                ['y'] = DO_ERASE_SCREEN_END,
                ['1'] = DO_SET_TAB,
                ['2'] = DO_CLEAR_TAB,
                ['3'] = DO_CLEAR_TABS,
                ['i'] = DO_TAB,
                ['I'] = DO_BACK_TAB,
                ['j'] = DO_INVERSE_ON,
                ['k'] = DO_INVERSE_OFF,
                ['l'] = DO_UNDERLINE_ON,
                ['m'] = DO_UNDERLINE_OFF,
                ['^'] = DO_BLINK_ON,
                ['_'] = DO_HIDE_ON,
                ['q'] = DO_END_FIELD_OR_INSERT,
                ['r'] = DO_INSERT_OFF,
                ['g'] = DO_GRAPHICS_ON,
                ['G'] = DO_TELEVIDEO_STYLE,
                ['.'] = DO_TELEVIDEO_CURSOR,
                ['-'] = DO_PAGE_ROW_COLUMN,
                ['?'] = DO_REPORT_CURSOR,
                ['f'] = DO_STRING,
                ['S'] = DO_SKIP_2 /* the Osborne's window on its wider text */},
    .left_wraps = true,
    .right_wraps = true,
    .line_edits_return = true,
};

static const dialect_t vt52 = {
    .controls = {TELETYPE_CONTROLS},
    .escapes = {VT52_ESCAPES,
                ['F'] = DO_GRAPHICS_ON,
                ['G'] = DO_GRAPHICS_OFF,
                ['Z'] = DO_IDENTIFY,
                ['<'] = DO_ENTER_ANSI,
                ['N'] = DO_DELETE_CHARACTER,
                ['@'] = DO_INSERT_ON,
                ['O'] = DO_INSERT_OFF,
                ['b'] = DO_ERASE_SCREEN_START,
                ['l'] = DO_ERASE_LINE,
                ['o'] = DO_ERASE_LINE_START,
                ['j'] = DO_SAVE_CURSOR,
                ['k'] = DO_RESTORE_CURSOR,
                ['n'] = DO_REPORT_CURSOR,
                ['p'] = DO_INVERSE_ON,
                ['q'] = DO_INVERSE_OFF,
                ['v'] = DO_WRAP_ON,
                ['w'] = DO_WRAP_OFF,
                ['x'] = DO_HEATH_SET,
                ['y'] = DO_HEATH_RESET,
                ['z'] = DO_RESET,
                ['-'] = DO_BACK_TAB,
                ['r'] = DO_SKIP_1 /* the baud rate */},
    /* A VT52 never wraps and an H19 may. Wrapping late suits the programs of both. */
    .wraps_late = true,
    .line_edits_return = true,
};

static const dialect_t ansi = {
    .controls = {TELETYPE_CONTROLS, ['\v'] = DO_LINE_FEED, ['\f'] = DO_LINE_FEED,
                 [CTRL('N')] = DO_SHIFT_OUT, [CTRL('O')] = DO_SHIFT_IN},
    .escapes = {['['] = DO_ANSI_SEQUENCE,
                ['7'] = DO_SAVE_CURSOR,
                ['8'] = DO_RESTORE_CURSOR_AND_PEN,
                ['D'] = DO_LINE_FEED,
                ['E'] = DO_NEW_LINE,
                ['H'] = DO_SET_TAB,
                ['M'] = DO_REVERSE_LINE_FEED,
                ['Z'] = DO_IDENTIFY,
                ['c'] = DO_RESET,
                ['('] = DO_CHOOSE_G0,
                [')'] = DO_CHOOSE_G1,
                ['#'] = DO_SKIP_1,
                ['%'] = DO_SKIP_1,
                [' '] = DO_SKIP_1,
                ['*'] = DO_SKIP_1,
                ['+'] = DO_SKIP_1,
                ['P'] = DO_STRING,
                [']'] = DO_STRING,
                ['^'] = DO_STRING,
                ['_'] = DO_STRING},
    .wraps_late = true,
};

const dialect_t *dialect_of(terminal_kind_t kind)
{
    static const dialect_t *const dialects[TERMINAL_KINDS] = {&cobra, &adm3a, &televideo, &vt52,
                                                              &ansi};
    return dialects[kind];
}

enum {
    ACROSS = GLYPH_LINES + LINE_W + LINE_E,
    UPRIGHT = GLYPH_LINES + LINE_N + LINE_S,
    CROSS = ACROSS + LINE_N + LINE_S,
    TOP_LEFT = GLYPH_LINES + LINE_S + LINE_E,
    TOP_RIGHT = GLYPH_LINES + LINE_S + LINE_W,
    BOTTOM_LEFT = GLYPH_LINES + LINE_N + LINE_E,
    BOTTOM_RIGHT = GLYPH_LINES + LINE_N + LINE_W,
    UPPER_HALF = GLYPH_QUADRANTS + QUADRANT_NW + QUADRANT_NE,
    RIGHT_HALF = GLYPH_QUADRANTS + QUADRANT_NE + QUADRANT_SE,
};

/* Signs that we have no glyph for become the nearest character. */
static const uint8_t heath_graphics[ASCII_CODES] = {
    ['^'] = GLYPH_BULLET,
    ['_'] = UPPER_HALF + QUADRANT_SW,
    ['`'] = UPRIGHT,
    ['a'] = ACROSS,
    ['b'] = CROSS,
    ['c'] = TOP_RIGHT,
    ['d'] = BOTTOM_RIGHT,
    ['e'] = BOTTOM_LEFT,
    ['f'] = TOP_LEFT,
    ['g'] = '+',
    ['h'] = '>',
    ['i'] = GLYPH_SHADE,
    ['j'] = '/',
    ['k'] = 'v',
    ['l'] = GLYPH_QUADRANTS + QUADRANT_SE,
    ['m'] = GLYPH_QUADRANTS + QUADRANT_SW,
    ['n'] = GLYPH_QUADRANTS + QUADRANT_NW,
    ['o'] = GLYPH_QUADRANTS + QUADRANT_NE,
    ['p'] = UPPER_HALF,
    ['q'] = RIGHT_HALF,
    ['r'] = UPPER_HALF + QUADRANT_SE,
    ['s'] = ACROSS + LINE_S,
    ['t'] = UPRIGHT + LINE_W,
    ['u'] = ACROSS + LINE_N,
    ['v'] = UPRIGHT + LINE_E,
    ['w'] = 'X',
    ['x'] = '/',
    ['y'] = '\\',
    ['z'] = ACROSS,
    ['{'] = '_',
    ['|'] = UPRIGHT,
    ['}'] = UPRIGHT,
    ['~'] = 'P',
};

static const uint8_t dec_graphics[ASCII_CODES] = {
    ['_'] = ' ',
    ['`'] = GLYPH_BULLET,
    ['a'] = GLYPH_SHADE,
    ['f'] = '\'',
    ['g'] = '+',
    ['j'] = BOTTOM_RIGHT,
    ['k'] = TOP_RIGHT,
    ['l'] = TOP_LEFT,
    ['m'] = BOTTOM_LEFT,
    ['n'] = CROSS,
    ['o'] = ACROSS,
    ['p'] = ACROSS,
    ['q'] = ACROSS,
    ['r'] = ACROSS,
    ['s'] = '_',
    ['t'] = UPRIGHT + LINE_E,
    ['u'] = UPRIGHT + LINE_W,
    ['v'] = ACROSS + LINE_N,
    ['w'] = ACROSS + LINE_S,
    ['x'] = UPRIGHT,
    ['y'] = '<',
    ['z'] = '>',
    ['~'] = GLYPH_LINES,
};

uint8_t dialect_graphic(terminal_kind_t kind, uint8_t character)
{
    if (kind == TERMINAL_TELEVIDEO) {
        return character == ' ' ? character : GLYPH_SHADE;
    }
    uint8_t glyph = (kind == TERMINAL_ANSI ? dec_graphics : heath_graphics)[character];
    return glyph ? glyph : character;
}
