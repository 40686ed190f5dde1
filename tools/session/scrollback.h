/* The lines that have scrolled off the console, and a way to look back at them. */
#ifndef COBRA80_TOOLS_SESSION_SCROLLBACK_H
#define COBRA80_TOOLS_SESSION_SCROLLBACK_H

#include "tools/session/session.h"

enum { SCROLLBACK_LINES = 2000 };

typedef struct {
    session_t *session;
    watcher_t watcher;
    terminal_cell_t lines[SCROLLBACK_LINES][TERMINAL_COLUMNS]; /* a ring */
    unsigned count, next;
    unsigned back; /* how many of them are above the screen's own, in view */
    terminal_t view;
} scrollback_t;

/* Start from zeros. It must not move until it is closed. */
void scrollback_open(scrollback_t *scrollback, session_t *session);
void scrollback_close(scrollback_t *scrollback);

/* Goes back that many lines, or forward, as far as there are any. The text in view then stays put
 * while the guest prints more. */
void scrollback_move(scrollback_t *scrollback, int lines);

/* The text to show: the console's own, unless the user has gone back. */
const terminal_t *scrollback_view(scrollback_t *scrollback);

#endif
