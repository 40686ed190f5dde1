/* Copies of the computer and its disks, in order of time. They are history.c's. */
#ifndef COBRA80_TOOLS_DEBUGGER_CHECKPOINTS_H
#define COBRA80_TOOLS_DEBUGGER_CHECKPOINTS_H

#include "tools/debugger/overlay.h"

enum { MAX_CHECKPOINTS = 512 };

typedef struct {
    computer_t computer;
    disk_version_t *disks[BIOS_DRIVES];
    size_t changes; /* how many of the journal's it has had */
} checkpoint_t;

typedef struct {
    checkpoint_t *list[MAX_CHECKPOINTS];
    size_t count;
    overlay_t overlays[BIOS_DRIVES];
    size_t used; /* bytes, in all checkpoints and versions of disks */
} checkpoints_t;

/* The computer's media are the real ones. */
void checkpoints_init(checkpoints_t *checkpoints, const computer_t *computer);
void checkpoints_free(checkpoints_t *checkpoints);

/* A checkpoint that is not in the list. NULL when memory runs out. */
checkpoint_t *checkpoint_take(checkpoints_t *checkpoints, const computer_t *computer,
                              size_t changes);
void checkpoint_free(checkpoints_t *checkpoints, checkpoint_t *checkpoint);

static inline tstates_t checkpoint_time(const checkpoint_t *checkpoint)
{
    return computer_now(&checkpoint->computer);
}

bool checkpoints_add(checkpoints_t *checkpoints, const computer_t *computer, size_t changes);
void checkpoints_remove(checkpoints_t *checkpoints, size_t index);

/* Removes the checkpoint that is least missed from `now`; never the first or the last. */
bool checkpoints_thin(checkpoints_t *checkpoints, tstates_t now);

/* The last at or before `time`, or else the first. There must be one. */
const checkpoint_t *checkpoints_find(const checkpoints_t *checkpoints, tstates_t time);

/* These keep the host's hooks on the computer as they are. In the past it has overlays for media;
 * after a failure, it must be restored to the present. */
bool checkpoints_restore_past(checkpoints_t *checkpoints, const checkpoint_t *checkpoint,
                              computer_t *computer);
void checkpoints_restore_present(checkpoints_t *checkpoints, const checkpoint_t *present,
                                 computer_t *computer);

/* Makes the overlays real, and drops the later checkpoints. Returns a bit for each changed drive.
 */
unsigned checkpoints_commit(checkpoints_t *checkpoints, const checkpoint_t *present,
                            computer_t *computer);

#endif
