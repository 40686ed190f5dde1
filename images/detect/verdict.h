/* Whether the winner is sure enough to be written with. */
#ifndef COBRA80_IMAGES_DETECT_VERDICT_H
#define COBRA80_IMAGES_DETECT_VERDICT_H

#include "images/detect/ranking.h"

/* Holds the finals, and fills in the whole detection. False without memory. */
bool verdict_reach(const sample_t *sample, ranking_t *ranking, detection_t *detection);

#endif
