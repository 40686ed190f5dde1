/* What the window remembers from one run to the next, in $XDG_STATE_HOME/cobra80/window. No run
 * without a window reads it. Each line is a name and a value; those that make no sense are passed
 * over, and a failure to save is no failure of the run. */
#ifndef COBRA80_TOOLS_WINDOW_PREFERENCES_H
#define COBRA80_TOOLS_WINDOW_PREFERENCES_H

#include "tools/session/config.h"

#include <limits.h>

/* Zeros stand for what the user has never chosen. */
typedef struct {
    int width, height;
    view_choice_t views[BOARD_KINDS];
    char folder[PATH_MAX];
} preferences_t;

void preferences_load(preferences_t *preferences);

/* Writes only if they differ from what is stored. */
void preferences_save(const preferences_t *preferences);

#endif
