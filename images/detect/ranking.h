/* The best candidates so far, and the verdict on them. */
#ifndef COBRA80_IMAGES_DETECT_RANKING_H
#define COBRA80_IMAGES_DETECT_RANKING_H

#include "images/detect/sample.h"

/* Scores a candidate whose evidence is gathered, and keeps it if it is among the best. Of those
 * that come to the same thing, only the best is kept; of equals, the earlier. */
void ranking_add(const sample_t *sample, detection_t *detection, candidate_t *candidate);

/* Sets the certainty and the verdict. `known` is the ranking of the listed formats alone. */
void ranking_conclude(const sample_t *sample, const detection_t *known, detection_t *detection);

#endif
