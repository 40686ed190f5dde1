/* Counting and naming what it took to read a capture's sectors. */
#ifndef COBRA80_IMAGES_RECOVERY_H
#define COBRA80_IMAGES_RECOVERY_H

#include "images/disk.h"

/* How many of the disk's sectors came that way. */
unsigned recovery_count(const disk_t *disk, recovery_t recovery);

/* A word for scripts, or NULL; and words that fit after "sector 5", or NULL. */
const char *recovery_name(recovery_t recovery);
const char *recovery_text(recovery_t recovery);

#endif
