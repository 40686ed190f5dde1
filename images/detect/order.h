/* How much smoother a disk reads in a format's order than in the order of its sector IDs. Free
 * space counts too, so that every candidate is judged on the same data, and none gains by putting
 * its files in the smoother parts of the disk. Weights are in units of SEAM_BIT. */
#ifndef COBRA80_IMAGES_DETECT_ORDER_H
#define COBRA80_IMAGES_DETECT_ORDER_H

#include "images/detect/view.h"

/* For the file area read from end to end. `taken` says which blocks are files'; NULL, that none is.
 */
int order_gain(const file_area_t *area, const bool *taken);

/* A quick look, for choosing among orders: the joins of the file area's first sectors. */
int order_weight(view_t view, unsigned sectors);

#endif
