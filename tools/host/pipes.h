/* The machine between two pipes or files. A byte of standard input is handed over only when the
 * guest waits for a key, and the run ends when it waits and there is none left. */
#ifndef COBRA80_TOOLS_HOST_PIPES_H
#define COBRA80_TOOLS_HOST_PIPES_H

#include "tools/session/session.h"

/* Runs until the session finishes, and returns its status. */
int pipes_run(session_t *session);

#endif
