/* The machine between two pipes or files. A byte of standard input is handed over only when the
 * guest waits for a key, and the run ends when it waits and there is none left. */
#ifndef COBRA80_TOOLS_HOST_PIPES_H
#define COBRA80_TOOLS_HOST_PIPES_H

#include "tools/session/session.h"

/* Runs until the session finishes. With `has_no_keys`, standard input is left to someone else. */
void pipes_run(session_t *session, bool has_no_keys);

#endif
