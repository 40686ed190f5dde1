/* Snapshot files of a session: its computer, its disks and its folders. docs/snapshots.md says what
 * becomes of the files that those came from. Call these between runs, never from inside one. The
 * problems name the file. */
#ifndef COBRA80_TOOLS_SESSION_SNAPSHOT_SNAPSHOT_H
#define COBRA80_TOOLS_SESSION_SNAPSHOT_SNAPSHOT_H

#include "tools/session/session.h"

/* Changes nothing in the computer. It replaces an older snapshot, but no other kind of file. */
bool snapshot_save(session_t *session, const char *path, problem_t *problem);

/* Whether snapshot_save could write there. */
bool snapshot_can_be_saved(const char *path, problem_t *problem);

/* A failure leaves the session as it was. After a success the time may be earlier than before,
 * every drive holds a new disk or volume, and the watchers have been told `disturbed`. Stops, the
 * machine's watch and the 8272's observers stay as they were. */
bool snapshot_load(session_t *session, const char *path, problem_t *problem);

/* For a front end's keys. Saving makes cobra80-001.snap, or the next free number, in the current
 * folder; loading takes the snapshot last saved or loaded, or else the highest number. A notice
 * says what happened. */
void snapshot_quick_save(session_t *session);
void snapshot_quick_load(session_t *session);

/* For session_close: --save-snapshot, or else a notice for each disk whose changes end with the
 * run. False after a notice of failure. */
bool snapshot_end_run(session_t *session);

#endif
