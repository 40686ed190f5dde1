/* The last round. The best few candidates have their files put together and examined, checksums and
 * all, which costs too much to do for every one. */
#ifndef COBRA80_IMAGES_DETECT_FINALS_H
#define COBRA80_IMAGES_DETECT_FINALS_H

#include "images/detect/ranking.h"
#include "images/proof.h"

typedef struct {
    proof_state_t state;
    problem_t reason;
} outcome_t;

/* Ranks the candidates anew, says how the winner's files fared, and fills in the detection's
 * `rival` and `disputed`. False without memory. */
bool finals_hold(const sample_t *sample, ranking_t *ranking, detection_t *detection,
                 outcome_t *outcome);

/* Such as "kaypro2" or "another order of the sides". */
const char *finals_name_rival(const candidate_t *best, const candidate_t *rival);

#endif
