/* What the disk commands say of a capture: how it was read, and what is worth capturing again. */
#ifndef COBRA80_TOOLS_DISK_CAPTURE_H
#define COBRA80_TOOLS_DISK_CAPTURE_H

#include "images/cpmfs/check.h"
#include "tools/disk/operand.h"

/* For `disk info`. Null for an image that has only sectors, none of them weak. */
json_t *describe_capture(const disk_t *disk);
void print_capture(const json_t *capture);

/* For `disk check`: each track that has a bad sector, and what it holds that is hurt. Null
 * unless the image is a capture of whole tracks. */
json_t *describe_recapture(const disk_t *disk, const cpmfs_faults_t *faults);
void print_recapture(const char *image, const json_t *tracks);

/* Prints a notice if the disk has repaired sectors that nothing vouches for. */
void warn_of_repairs(const char *path, const disk_t *disk);

/* IMD cannot say that an ID is bad, and a capture's bad IDs are mostly noise. This takes them off
 * the disk, and returns how many there were. */
unsigned drop_bad_ids(disk_t *disk);

/* `disk convert` with more than one input. Returns an exit status. */
int merge_captures(const request_t *request);

#endif
