/* Earlier lines, for the Up and Down keys. It follows BDOS function 10 from outside, and recalls a
 * line by typing ^X and its text, so it works under any system, and a replay is exact. */
#ifndef COBRA80_TOOLS_SESSION_RECALL_H
#define COBRA80_TOOLS_SESSION_RECALL_H

#include "tools/session/session.h"

/* Starts to keep lines, until the session closes. Without memory for that, it does nothing. */
void recall_start(session_t *session);

/* Replaces what has been typed with an earlier or a later line. False, and nothing is done, unless
 * the BDOS is reading a line. */
bool recall_step(session_t *session, bool earlier);

#endif
