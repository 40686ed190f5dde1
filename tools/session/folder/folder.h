/* A host folder as a synthetic disk of 8 MB. The guest reads and writes records of a disk in
 * memory; saving compares its directory with what the host last had, and carries the differences
 * over. docs/folders.md gives the rules. A problem gives the cause only. */
#ifndef COBRA80_TOOLS_SESSION_FOLDER_FOLDER_H
#define COBRA80_TOOLS_SESSION_FOLDER_FOLDER_H

#include "images/cpmfs.h"
#include "images/volume.h"

typedef struct folder folder_t;

/* Without `for_writing`, the host is never touched. If it cannot be, `protection` says why. */
folder_t *folder_open(const char *path, bool for_writing, problem_t *protection,
                      problem_t *problem);
void folder_close(folder_t *folder);

/* A snapshot's disk, which has nothing to do with the host. NULL when memory runs out. */
folder_t *folder_open_apart(const char *name, const uint8_t *bytes, size_t size);

/* Gives `folder`, which must be saved, the disk of `apart`, if the host has each of that disk's
 * files just as the disk does. The host is not written to. */
bool folder_rejoin(folder_t *folder, const folder_t *apart);

/* Files are read when the guest first touches them. This reads them all, now and at each refresh,
 * so that the guest sees them as they were, whatever the host does meanwhile. */
void folder_read_ahead(folder_t *folder);

/* A file that the guest writes again with the same bytes gets a new time, as make expects. */
void folder_renew_times(folder_t *folder);

volume_t *folder_volume(folder_t *folder);

/* No refresh happens while `*frozen`. `changed` is called from inside one that changed the disk. */
void folder_follow(folder_t *folder, const bool *frozen, void (*changed)(void *context),
                   void *context);

/* Counts the guest's writes. */
uint64_t folder_revision(const folder_t *folder);
bool folder_has_changes(const folder_t *folder);

/* After a failure some files may have been saved, but none has been erased for their sake. */
bool folder_save(folder_t *folder, problem_t *problem);

/* Writes the files that are not yet saved into another folder, which it makes if need be. */
bool folder_save_elsewhere(folder_t *folder, const char *path, problem_t *problem);

/* What the guest would call a host file, as NAME.TYP. */
bool folder_guest_name(const char *host_name, char text[CPMFS_TEXT_SIZE]);

#endif
