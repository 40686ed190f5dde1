/* The best candidates so far. */
#ifndef COBRA80_IMAGES_DETECT_RANKING_H
#define COBRA80_IMAGES_DETECT_RANKING_H

#include "images/detect/sample.h"

#include <limits.h>

enum { RANKING_SIZE = 16, NO_SCORE = INT_MIN / 2 };

/* Start from {0}. */
typedef struct {
    candidate_t candidates[RANKING_SIZE]; /* the best first */
    unsigned count;
    int best_directory; /* the highest directory_score */
    unsigned work;      /* roughly, the records that have been read */
} ranking_t;

/* Keeps a scored candidate if it is among the best. Of those that come to the same thing, only the
 * best is kept; of equals, the earlier. */
void ranking_add(const sample_t *sample, ranking_t *ranking, const candidate_t *offered);

/* Gathers a candidate's evidence, and adds it unless its directory makes no sense, or far less
 * than another's. Returns its score, or NO_SCORE. */
int ranking_offer(const sample_t *sample, ranking_t *ranking, candidate_t *candidate);

#endif
