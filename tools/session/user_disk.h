/* The user's own system disk, which outlives releases. Its IMD comment lists the files that we put
 * on it, each with a checksum; that is how an update tells them from the user's. */
#ifndef COBRA80_TOOLS_SESSION_USER_DISK_H
#define COBRA80_TOOLS_SESSION_USER_DISK_H

#include "roms/roms.h"
#include "tools/session/mount.h"

#include <limits.h>

/* Our folder in the one that `setting` names, or else in `usual`, under the home folder. */
bool user_folder(char path[PATH_MAX], const char *setting, const char *usual, bool create,
                 problem_t *problem);

/* $XDG_DATA_HOME/cobra80, or the usual place for it. */
bool user_data_folder(char path[PATH_MAX], bool create, problem_t *problem);

/* Opens it, making or updating it first. If its file cannot be had, a disk in memory stands in. */
bool user_disk_open(mount_t *drive, const mount_request_t *request, problem_t *problem);

/* The built-in disk, in memory. */
bool user_disk_open_built_in(mount_t *drive, bool write_protected, problem_t *problem);

/* Brings our files on a disk up to `files`, those of release `version`. Returns how many it wrote;
 * `problem` is empty unless one could not be. A disk from a later release is left alone. */
unsigned user_disk_update(image_t *image, const rom_t *files, const char *version,
                          problem_t *problem);

#endif
