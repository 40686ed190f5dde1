/* Seeds for the containers of flux, cells and whole tracks. */
#ifndef COBRA80_TEST_FUZZ_CAPTURES_H
#define COBRA80_TEST_FUZZ_CAPTURES_H

#include "images/container.h"
#include "images/flux/flux.h"

enum { SHORT_CAPTURES = 6 };

/* A few sectors on a track far shorter than a real one, so that a mutation is likely to meet one.
 */
flux_t short_capture(unsigned index);

void add_capture_seeds(container_t container);

#endif
