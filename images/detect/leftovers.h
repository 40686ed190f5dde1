/* A disk that was formatted anew only in part keeps some of its earlier life: on side 1, or on the
 * inner tracks. A game may keep an ordinary directory, and its own format behind it. That other
 * part may be the larger, and so set the survey or win the first round of detection. */
#ifndef COBRA80_IMAGES_DETECT_LEFTOVERS_H
#define COBRA80_IMAGES_DETECT_LEFTOVERS_H

#include "images/detect/search.h"

/* Searches again without what may be left over, and replaces the ranking if that makes more sense.
 * Then `doubt` says why the result is only a guess; else it is left alone. */
void leftovers_set_aside(search_t *search, problem_t *doubt);

#endif
