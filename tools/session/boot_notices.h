/* What the user is told of a disk's system: how it was put together, that it is stuck before its
 * first prompt, and that a program has reached for its maker's hardware. */
#ifndef COBRA80_TOOLS_SESSION_BOOT_NOTICES_H
#define COBRA80_TOOLS_SESSION_BOOT_NOTICES_H

#include "bios/booting/choice.h"
#include "tools/session/session.h"

/* For a system that boots from the disk in `drive`. */
void boot_notices_tell_choice(const session_t *session, unsigned drive,
                              const boot_choice_t *choice);

/* Follows the run until the session closes. A boot that gets stuck is told of, and ends a run on
 * pipes with status 1. False when memory runs out. */
bool boot_notices_open(session_t *session, bool boots_by_itself);

#endif
