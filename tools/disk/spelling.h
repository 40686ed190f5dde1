/* How `get` spells a CP/M name on the host, so that `put` gives the same name back. A byte that the
 * host cannot take is %XX. What the spelling does not settle, such as lower case, or a space that a
 * host file would be refused for, goes into the extended attribute that folders use. */
#ifndef COBRA80_TOOLS_DISK_SPELLING_H
#define COBRA80_TOOLS_DISK_SPELLING_H

#include "images/cpmfs.h"

void spelling_append(const cpmfs_file_t *file, buffer_t *path);

/* For a file that has been saved under that spelling, with or without a ~1 behind it. */
void spelling_record(const cpmfs_file_t *file, const char *path);

/* The CP/M name for any host file. */
bool spelling_read(const char *path, uint8_t name[CPMFS_NAME_SIZE], problem_t *problem);

#endif
