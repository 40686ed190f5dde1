/* The files of a disk that may hold its system, the likeliest first. Any file may, on a disk that
 * has a loader. On another, only the first file and those of a system's usual types do, so that a
 * data disk is not started from a copy of a system that it happens to carry. */
#ifndef COBRA80_IMAGES_SYSTEM_FILES_H
#define COBRA80_IMAGES_SYSTEM_FILES_H

#include "images/cpmfs.h"

typedef struct {
    const cpmfs_file_t *file;
    const uint8_t *bytes;
    size_t size;
    const problem_t *damage; /* NULL if all of it was read */
} system_file_t;

typedef bool system_file_visitor_t(void *context, const system_file_t *file);

/* Shows `visit` each file of at least `least_size`, until it returns true. A file called `first`
 * comes before all others. Only so much is read that a hard disk takes no longer than a floppy. */
bool system_files_visit(const cpmfs_t *fs, const char *first, size_t least_size,
                        system_file_visitor_t *visit, void *context);

/* The file of that name in the lowest user that has one, or NULL. */
const cpmfs_file_t *system_files_find(const cpmfs_t *fs, const char *name);

#endif
