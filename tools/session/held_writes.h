/* A damaged system can write to a disk before anyone has seen that it is damaged. So when a disk's
 * own system starts on our BIOS, what it writes stays in memory until it first asks for a key, or
 * ends the run by itself. If it never does, the files stay as they were, and a notice says so. */
#ifndef COBRA80_TOOLS_SESSION_HELD_WRITES_H
#define COBRA80_TOOLS_SESSION_HELD_WRITES_H

#include "tools/session/session.h"

/* The computer has just been started or reset. Does nothing unless it has such a system. */
void held_writes_begin(session_t *session);

/* On a CoBra, such a system is the one in a disk's SYS.COM, from when that starts our BIOS. */
void held_writes_hear(session_t *session, const event_t *event);

/* A medium has gone into this drive. */
void held_writes_cover(session_t *session, unsigned drive);

/* The system has shown that it works: from now on, saving goes as usual. */
void held_writes_release(session_t *session);

/* The system is given up. The drives that it wrote to are read again from their files. */
void held_writes_drop(session_t *session);

#endif
