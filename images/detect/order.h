/* How much smoother a disk reads in a format's order than in the order of its sector IDs. Free
 * space counts too, so that every candidate is judged on the same data, and none gains by putting
 * its files in the smoother parts of the disk. */
#ifndef COBRA80_IMAGES_DETECT_ORDER_H
#define COBRA80_IMAGES_DETECT_ORDER_H

#include "images/detect/sample.h"

enum { ORDER_MOST_TRACKS = DISK_MAX_CYLINDERS * DISK_MAX_HEADS };

/* For a record that comes after `before`, not after `instead_of`. */
int order_gain_of_join(const sample_t *sample, int32_t before, int32_t instead_of, int32_t record);

/* For the file area read from end to end. `has_files` is by logical track. */
int order_gain_of_disk(const sector_map_t *view, const bool has_files[ORDER_MOST_TRACKS]);

#endif
