/* One round of detection: every candidate that suits the sample's survey, ranked and judged. */
#ifndef COBRA80_IMAGES_DETECT_SEARCH_H
#define COBRA80_IMAGES_DETECT_SEARCH_H

#include "images/detect/sample.h"

/* The sample's directories must have been found, and its joins learnt. */
void search_formats(const sample_t *sample, const catalogue_t *catalogue, detection_t *detection);

#endif
