/* Variations on the best candidate so far: the order of its sides, a skew that turns or spans the
 * cylinder, and sectors or tracks that the file area passes over. Those that do not win are still
 * the rivals by which the winner is judged. */
#ifndef COBRA80_IMAGES_DETECT_REFINE_H
#define COBRA80_IMAGES_DETECT_REFINE_H

#include "images/detect/search.h"

void refine_best(search_t *search);

#endif
