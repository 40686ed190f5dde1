/* Holds the sectors that a search has repaired (see recovery_t) against their own files. One that a
 * file's checksum vouches for is proved. One that breaks a checksum, or puts junk in a text or in
 * the directory, is refuted, and gets its CRC error back. The rest stay as they are. */
#ifndef COBRA80_IMAGES_REPAIRS_H
#define COBRA80_IMAGES_REPAIRS_H

#include "images/format.h"

void repairs_examine(disk_t *disk, const format_t *format);

#endif
