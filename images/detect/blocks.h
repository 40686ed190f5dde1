/* The file systems that a directory's own entries allow: block size, width of the block numbers,
 * extent mask, and the directory's length. */
#ifndef COBRA80_IMAGES_DETECT_BLOCKS_H
#define COBRA80_IMAGES_DETECT_BLOCKS_H

#include "images/detect/sample.h"

enum { BLOCKS_MOST_WAYS = 3 };

/* `grid` has its skew, its shift and, in `dpb.off`, the directory's track. Each of the ways is a
 * valid format; there are several only when all files are too small to tell. Returns how many. */
unsigned blocks_infer(const sample_t *sample, const candidate_t *grid,
                      candidate_t ways[BLOCKS_MOST_WAYS]);

#endif
