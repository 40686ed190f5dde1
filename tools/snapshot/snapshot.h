/* Snapshot files of a session: its computer, its disks and its folders. docs/snapshots.md says what
 * becomes of the files that those came from. Call these between runs, never from inside one. The
 * problems name the file. */
#ifndef COBRA80_TOOLS_SNAPSHOT_SNAPSHOT_H
#define COBRA80_TOOLS_SNAPSHOT_SNAPSHOT_H

#include "tools/session/session.h"

/* Changes nothing in the computer. It replaces an older snapshot, but no other kind of file. */
bool snapshot_save(session_t *session, const char *path, problem_t *problem);

/* A failure leaves the session as it was. After a success the time may be earlier than before,
 * every drive holds a new disk or volume, and the watchers have been told `disturbed`. Stops, the
 * machine's watch and the 8272's observers stay as they were. */
bool snapshot_load(session_t *session, const char *path, problem_t *problem);

#endif
