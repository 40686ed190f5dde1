/* The disks and folders of the past. A replay never touches a real medium: the computer is given an
 * overlay, which is a copy of a disk, or a layer of records over a folder. Only overlay_commit
 * changes the real one, all at once. */
#ifndef COBRA80_TOOLS_DEBUGGER_OVERLAY_H
#define COBRA80_TOOLS_DEBUGGER_OVERLAY_H

#include "bios/computer.h"

/* A disk as it once was, shared by all who saw it so. */
typedef struct {
    disk_t *disk;
    unsigned users;
    size_t size;
} disk_version_t;

typedef struct {
    disk_t *real_disk;
    volume_t *real_volume;
    disk_t *disk;            /* owned; NULL until it is needed */
    disk_version_t *version; /* the latest of the disk that the computer has, real or not */
    volume_t volume;
    uint8_t *records; /* owned, as is `covered`, which says for each whether it is in the layer */
    bool *covered;
    size_t record_count;
} overlay_t;

/* Whether the disk has the same contents. */
bool disk_version_matches(const disk_version_t *version, disk_t *disk);

/* NULL is allowed. `*used` counts the bytes of all versions. */
void disk_version_release(disk_version_t *version, size_t *used);

void overlay_init(overlay_t *overlay, const medium_t *real);
void overlay_free(overlay_t *overlay, size_t *used);

/* A share in the version that `disk` is in now, or NULL when memory runs out. */
disk_version_t *overlay_keep(overlay_t *overlay, const disk_t *disk, size_t *used);

/* Becomes that version of the disk, or an empty layer. False when memory runs out. */
bool overlay_reset(overlay_t *overlay, disk_version_t *version, size_t *used);

/* Notes that the real disk, which is in this version, is in use again. */
void overlay_withdraw(overlay_t *overlay, disk_version_t *version, size_t *used);

void overlay_cover(overlay_t *overlay, uint32_t record, const uint8_t bytes[RECORD_SIZE]);

/* Points a drive at the overlay, and changes nothing else. */
void overlay_connect(overlay_t *overlay, computer_t *computer, unsigned drive);

/* Gives the real medium the overlay's contents, and the drive the real medium. Returns whether it
 * has changed; `is_present` says that the disk is known to be the same. */
bool overlay_commit(overlay_t *overlay, computer_t *computer, unsigned drive, bool is_present);

#endif
