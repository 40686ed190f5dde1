/* Puts a snapshot's disks and folders into a session's drives. No name from the snapshot is ever
 * opened: a disk is joined to a file only if the user has that file in a drive already, and it
 * holds what the disk does. Any other is mounted apart, in memory. */
#ifndef COBRA80_TOOLS_SNAPSHOT_MOUNT_H
#define COBRA80_TOOLS_SNAPSHOT_MOUNT_H

#include "bios/snapshot.h"
#include "tools/session/session.h"

typedef struct {
    session_drive_t drives[MACHINE_DRIVES];
    /* Each disk once the BIOS has written what it had in hand, as it does at the end of a run. */
    disk_t *flushed[MACHINE_DRIVES];
} mount_t;

/* Takes the snapshot's media, and tries its computer. It touches no session. `mount` must be all
 * zeros, and needs mount_free even after a failure. */
bool mount_prepare(mount_t *mount, snapshot_t *snapshot, problem_t *problem);

/* Exchanges the session's drives, which must be saved, for the mount's, and says what became of
 * each. The computer must be restored next, before mount_free. */
void mount_exchange(mount_t *mount, session_t *session);

void mount_free(mount_t *mount);

#endif
