/* What must be settled before records can be looked at: where they start, which way up their bytes
 * are, and then where among them a directory may begin. */
#ifndef COBRA80_IMAGES_DETECT_BEARINGS_H
#define COBRA80_IMAGES_DETECT_BEARINGS_H

#include "images/detect/sample.h"

enum { BEARINGS_MOST_SEEDS = 4 };

/* The length of a raw image's header, less its whole records. */
unsigned bearings_phase(const uint8_t *bytes, size_t size);

/* By whichever way shows more of a directory, or more blank records. */
bool bearings_inverted(const sample_t *sample);

/* Where in a raw image the patches that look most like a directory start, the likeliest first. */
typedef struct {
    size_t offsets[BEARINGS_MOST_SEEDS];
    unsigned count;
} seeds_t;

seeds_t bearings_seeds(const sample_t *sample);

#endif
