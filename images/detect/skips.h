/* Where a file area may pass over a track, or over a track's first sectors. Behind such a place the
 * files still run on, but each begins and ends too early. */
#ifndef COBRA80_IMAGES_DETECT_SKIPS_H
#define COBRA80_IMAGES_DETECT_SKIPS_H

#include "images/detect/sample.h"

enum { SKIPS_MOST_WAYS = 6 };

/* Each way is `grid` with one more skip, judged by the files of `candidate`. They are either those
 * that would mend the earliest fault, or the others. Returns how many. */
unsigned skips_suggest(const sample_t *sample, const candidate_t *candidate,
                       const candidate_t *grid, bool only_earliest,
                       candidate_t ways[SKIPS_MOST_WAYS]);

#endif
