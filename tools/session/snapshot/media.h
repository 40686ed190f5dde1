/* Puts a snapshot's disks and folders into a session's drives. No name from the snapshot is ever
 * opened: a disk is joined to a file only if the user has that file in a drive already, and it
 * holds what the disk does. Any other is mounted apart, in memory. */
#ifndef COBRA80_TOOLS_SESSION_SNAPSHOT_MEDIA_H
#define COBRA80_TOOLS_SESSION_SNAPSHOT_MEDIA_H

#include "bios/snapshot.h"
#include "tools/session/session.h"

typedef struct {
    mount_t drives[BIOS_DRIVES];
    /* Each disk once the BIOS has written what it had in hand, as it does at the end of a run. */
    disk_t *flushed[BIOS_DRIVES];
} snapshot_media_t;

/* Takes the snapshot's media, and tries its computer. It touches no session. `mount` must be all
 * zeros, and needs snapshot_media_free even after a failure. */
bool snapshot_media_prepare(snapshot_media_t *mount, snapshot_t *snapshot, problem_t *problem);

/* Exchanges the session's drives, which must be saved, for the mount's, and says what became of
 * each. The computer must be restored next, before snapshot_media_free. */
void snapshot_media_exchange(snapshot_media_t *mount, session_t *session);

void snapshot_media_free(snapshot_media_t *mount);

#endif
