/* A disk that was formatted anew only in part keeps some of its earlier life: on side 1, or on the
 * inner tracks. That part may be the larger, and so win the first round of detection. */
#ifndef COBRA80_IMAGES_DETECT_LEFTOVERS_H
#define COBRA80_IMAGES_DETECT_LEFTOVERS_H

#include "images/detect/sample.h"

/* Searches again without what may be left over, and replaces `detection` if that makes sense. */
void leftovers_set_aside(const sample_t *sample, const catalogue_t *catalogue,
                         detection_t *detection);

#endif
