/* Shows a guest's terminal on the host's, in ANSI codes of our own making. It starts at the host's
 * cursor, takes lines only as they are needed, and moves only relatively, so rows that scroll off
 * the guest's screen pass into the host's scrollback. A host with fewer than 24 rows shows those
 * around the cursor. A newline in the output is taken to return the carriage too. */
#ifndef COBRA80_TOOLS_TERMINAL_MIRROR_H
#define COBRA80_TOOLS_TERMINAL_MIRROR_H

#include "video/terminal.h"

typedef struct {
    buffer_t out; /* for the caller to write and empty */
    unsigned width, height;
    bool utf8;

    terminal_cell_t shown[TERMINAL_ROWS][TERMINAL_COLUMNS];
    unsigned first, end; /* the guest's rows that have a line within reach on the host */
    unsigned row, column;
    terminal_cell_t pen;
    bool cursor_hidden;
    char banner[TERMINAL_COLUMNS + 1]; /* if not empty, it covers the last row */
} mirror_t;

/* The host's cursor must be at the start of an empty line. */
void mirror_init(mirror_t *mirror, bool utf8);
void mirror_resize(mirror_t *mirror, unsigned width, unsigned height);
void mirror_free(mirror_t *mirror);

/* Call after each byte that the terminal obeys; the screen itself waits for mirror_draw. */
void mirror_follow(mirror_t *mirror, const terminal_t *terminal);
void mirror_draw(mirror_t *mirror, const terminal_t *terminal);

/* Whether there is text below the cursor, as when a program has the whole screen. */
bool mirror_is_full_screen(const terminal_t *terminal);

/* Moves to a fresh line for someone else to write on. The next draw goes on from where the host's
 * cursor is by then. Unless `keep_line`, a prompt's line is taken back, to be drawn again later. */
void mirror_release(mirror_t *mirror, const terminal_t *terminal, bool keep_line);

#endif
