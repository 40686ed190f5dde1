/* The machine in a window. These are in the module cobra80-window.so: see tools/host/module.h. */
#ifndef COBRA80_TOOLS_WINDOW_WINDOW_H
#define COBRA80_TOOLS_WINDOW_WINDOW_H

#include "tools/session/session.h"

typedef bool window_is_available_t(problem_t *problem);
typedef void window_run_t(session_t *session);

/* Whether there is a display. SDL's drivers that show nothing count only if SDL_VIDEODRIVER names
 * them. If there is one, notices from now on are also kept for the window to show. */
window_is_available_t window_is_available;

/* Runs until the session finishes. */
window_run_t window_run;

#endif
