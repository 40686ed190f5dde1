/* The Kaypro's graphics of 160x100 dots, two by four to a cell. */
#include "video/dialect.h"
#include "video/grid.h"

#include <stdlib.h>

enum {
    DOTS_ACROSS = 2,
    DOTS_DOWN = 4,
    LEFT_DOTS = 0x55,
    RIGHT_DOTS = 0xAA,
    BOTTOM_LEFT_DOT = 0x40
};

/* A dot never replaces a letter. */
static void set_dot(terminal_t *terminal, int y, int x, bool lit)
{
    if (y < 0 || x < 0 || y >= TERMINAL_ROWS * DOTS_DOWN || x >= TERMINAL_COLUMNS * DOTS_ACROSS) {
        return;
    }
    int row = y / DOTS_DOWN, column = x / DOTS_ACROSS;
    terminal_cell_t cell = terminal->cells[row][column];
    unsigned dot = 1U << (y % DOTS_DOWN * DOTS_ACROSS + x % DOTS_ACROSS);
    uint8_t dots = (uint8_t)(lit ? cell.dots | dot : cell.dots & ~dot);
    if (cell.glyph == ' ' || cell.glyph == GLYPH_DOTS) {
        grid_put(terminal, (unsigned)(row * TERMINAL_COLUMNS + column), dots ? GLYPH_DOTS : ' ',
                 dots);
    }
}

/* That share of a distance, to the nearest dot. */
static int part_of(int distance, int step, int steps)
{
    return steps ? (2 * distance * step + (distance < 0 ? -steps : steps)) / (2 * steps) : 0;
}

void dots_draw_line(terminal_t *terminal, const uint8_t ends[4], bool lit)
{
    int down = ends[2] - ends[0], across = ends[3] - ends[1];
    int steps = abs(down) > abs(across) ? abs(down) : abs(across);
    for (int step = 0; step <= steps; step++) {
        set_dot(terminal, ends[0] - COORDINATE_BIAS + part_of(down, step, steps),
                ends[1] - COORDINATE_BIAS + part_of(across, step, steps), lit);
    }
}

/* A byte has seven of the dots, each row's right one first. The first of a pair has the eighth. */
bool dots_of_byte(terminal_t *terminal, uint8_t byte, uint8_t *dots)
{
    bool second = terminal->modes & MODE_HALF_PAIR;
    if (terminal->modes & MODE_DOT_PAIRS) {
        terminal->modes ^= MODE_HALF_PAIR;
        if (!second) {
            terminal->marker = byte;
            return false;
        }
    }
    byte %= ASCII_CODES;
    *dots = (uint8_t)((byte & LEFT_DOTS) << 1 | (byte & RIGHT_DOTS) >> 1 |
                      (second && terminal->marker & 1 ? BOTTOM_LEFT_DOT : 0));
    return true;
}
