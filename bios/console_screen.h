/* A 32-column window on a terminal, in video RAM. Only cells that a byte changes are drawn, and a
 * scroll moves the dots themselves, so what a program has drawn there stays with the text. */
#ifndef COBRA80_BIOS_CONSOLE_SCREEN_H
#define COBRA80_BIOS_CONSOLE_SCREEN_H

#include "machine/machine.h"
#include "video/terminal.h"

enum {
    CONSOLE_WINDOW_COLUMNS = 32,
    CONSOLE_DEFAULT_ATTRIBUTE = 0x07,
    CONSOLE_FULL_SCROLL_STEP = GLYPH_HEIGHT,
};

typedef struct {
    uint16_t font_address; /* 0 for the built-in font */
    const uint8_t *built_in_font;
    uint8_t first_column;
    uint8_t attribute;
    bool coloured; /* some cells have attributes of their own */

    uint8_t scroll_step;      /* in TV lines: 1, 2, 4 or 8 */
    uint8_t lines_to_scroll;  /* above 0 while a scroll is in progress */
    terminal_span_t undrawn;  /* the damage to draw when it ends */
    tstates_t next_scroll_at; /* MACHINE_NEVER if there is none */

    bool cursor_drawn;
    uint8_t cursor_row, cursor_column; /* in the window */
    uint8_t under_cursor[GLYPH_HEIGHT];
} console_screen_t;

void console_screen_start(console_screen_t *screen, machine_t *machine, const terminal_t *terminal,
                          uint16_t font_address);

/* Shows what the terminal's last byte did. No scroll may be in progress. */
void console_screen_update(console_screen_t *screen, machine_t *machine,
                           const terminal_t *terminal);

/* Moves a scroll in progress on, by at most that many TV lines. */
void console_screen_scroll(console_screen_t *screen, machine_t *machine, const terminal_t *terminal,
                           unsigned lines);

/* The window stops at the edges of the text. */
void console_screen_move(console_screen_t *screen, machine_t *machine, const terminal_t *terminal,
                         int first_column);

void console_screen_recolour(console_screen_t *screen, machine_t *machine, uint8_t attribute);

void console_screen_archive(console_screen_t *screen, archive_t *archive);

#endif
