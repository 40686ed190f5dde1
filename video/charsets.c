#include "video/charsets.h"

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
const uint8_t charset_heath[ASCII_CODES] = {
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

const uint8_t charset_dec[ASCII_CODES] = {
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

#define SIXTEEN(glyph)                                                                             \
    glyph(0), glyph(1), glyph(2), glyph(3), glyph(4), glyph(5), glyph(6), glyph(7), glyph(8),      \
        glyph(9), glyph(10), glyph(11), glyph(12), glyph(13), glyph(14), glyph(15)
#define SHADED(n) GLYPH_SHADE
#define QUADRANTS(n) (GLYPH_QUADRANTS + (n))
#define CLOCKWISE_ARMS(n)                                                                          \
    (GLYPH_LINES + ((n) % 2 * LINE_N) + ((n) / 2 % 2 * LINE_E) + ((n) / 4 % 2 * LINE_S) +          \
     ((n) / 8 * LINE_W))

const uint8_t charset_osborne[ASCII_CODES] = {
    ['@'] = SIXTEEN(SHADED), SIXTEEN(SHADED), SIXTEEN(SHADED), SIXTEEN(SHADED)};

/* The first four corners are rounded. */
const uint8_t charset_televideo[ASCII_CODES] = {
    ['A'] = BOTTOM_LEFT,
    TOP_LEFT,
    TOP_RIGHT,
    BOTTOM_RIGHT,
    BOTTOM_LEFT,
    TOP_LEFT,
    TOP_RIGHT,
    BOTTOM_RIGHT,
    CROSS,
    UPRIGHT,
    ACROSS,
    UPRIGHT + LINE_W,
    UPRIGHT + LINE_E,
    ACROSS + LINE_S,
    ACROSS + LINE_N,
};

/* Double lines show as single ones. */
const uint8_t charset_amstrad[ASCII_CODES] = {SIXTEEN(CLOCKWISE_ARMS), SIXTEEN(CLOCKWISE_ARMS)};
const uint8_t charset_cpc[ASCII_CODES] = {SIXTEEN(QUADRANTS), SIXTEEN(CLOCKWISE_ARMS)};

enum {
    TEE_WEST = UPRIGHT + LINE_W,
    TEE_EAST = UPRIGHT + LINE_E,
    TEE_NORTH = ACROSS + LINE_N,
    TEE_SOUTH = ACROSS + LINE_S,
};

const uint8_t charset_pc[ASCII_CODES] = {
    [0xB0 - ASCII_CODES] = GLYPH_SHADE,
    GLYPH_SHADE,
    GLYPH_SHADE,
    UPRIGHT,
    TEE_WEST,
    TEE_WEST,
    TEE_WEST,
    TOP_RIGHT,
    TOP_RIGHT,
    TEE_WEST,
    UPRIGHT,
    TOP_RIGHT,
    BOTTOM_RIGHT,
    BOTTOM_RIGHT,
    BOTTOM_RIGHT,
    TOP_RIGHT,
    BOTTOM_LEFT,
    TEE_NORTH,
    TEE_SOUTH,
    TEE_EAST,
    ACROSS,
    CROSS,
    TEE_EAST,
    TEE_EAST,
    BOTTOM_LEFT,
    TOP_LEFT,
    TEE_NORTH,
    TEE_SOUTH,
    TEE_EAST,
    ACROSS,
    CROSS,
    TEE_NORTH,
    TEE_NORTH,
    TEE_SOUTH,
    TEE_SOUTH,
    BOTTOM_LEFT,
    BOTTOM_LEFT,
    TOP_LEFT,
    TOP_LEFT,
    CROSS,
    CROSS,
    BOTTOM_RIGHT,
    TOP_LEFT,
    QUADRANTS(15),
    QUADRANTS(QUADRANT_SW + QUADRANT_SE),
    QUADRANTS(QUADRANT_NW + QUADRANT_SW),
    RIGHT_HALF,
    UPPER_HALF,
};
