/* Names a system that cannot run on our BIOS, and gives the reason. A system is known by what it
 * calls itself on the system tracks, or by its files. The rows are in images/system/names.c. */
#ifndef COBRA80_IMAGES_SYSTEM_NAMES_H
#define COBRA80_IMAGES_SYSTEM_NAMES_H

#include "images/format.h"

typedef struct {
    const char *name;
    const char *why_not; /* a clause that follows "which": "is for the 8086" */
} foreign_system_t;

/* `format` is NULL for a disk that has no CP/M file system. NULL if the system is not known. */
const foreign_system_t *system_name_foreign(disk_t *disk, const format_t *format);

/* Why nothing was found, from what the system tracks look like. */
const char *system_describe_absence(const disk_t *disk, const format_t *format);

#endif
