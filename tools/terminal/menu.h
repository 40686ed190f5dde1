/* The terminal's menu and its questions. The machine stands still meanwhile. Raw mode must be on,
 * with the cursor at the start of an empty line. */
#ifndef COBRA80_TOOLS_TERMINAL_MENU_H
#define COBRA80_TOOLS_TERMINAL_MENU_H

#include "tools/session/session.h"

#include <stdio.h>

enum { MENU_KEY = 0x1D };
#define MENU_KEY_NAME "Ctrl-]"

/* Keys that have been read from the terminal but not yet used, which the menu takes first. */
typedef struct {
    uint8_t bytes[4096];
    size_t start, end;
    bool ended;
} key_source_t;

/* Waits for at most that long, or without limit if it is negative. False if nothing came. */
bool key_source_fill(key_source_t *keys, int milliseconds);

typedef struct {
    session_t *session;
    key_source_t *keys;
    FILE *out;
} menu_t;

void menu_run(const menu_t *menu);

/* Saves, and asks what to do with changes that cannot be saved. False if the user stays. */
bool menu_may_leave(const menu_t *menu);

#endif
