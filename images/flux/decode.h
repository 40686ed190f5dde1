/* From the flux or the cells of one track to its sectors. Nothing is assumed of the rate, the
 * encoding or the format. Effort goes only to the stretches that are still bad, in this order:
 *
 *   1. one revolution, with a plain clock
 *   2. the other revolutions
 *   3. the revolutions together (images/flux/mend.h)
 *   4. other clocks
 *   5. a bounded search among likely readings, whose finds are marked as repaired
 *
 * Tracks share nothing, so several may be decoded at once. */
#ifndef COBRA80_IMAGES_FLUX_DECODE_H
#define COBRA80_IMAGES_FLUX_DECODE_H

#include "images/flux/turns.h"

/* What one revolution alone made of a sector. */
typedef enum {
    VERDICT_UNSEEN,
    VERDICT_BAD_ID,
    VERDICT_NO_DATA,
    VERDICT_BAD_DATA,
    VERDICT_GOOD,
} verdict_t;

typedef struct {
    coding_t coding; /* the best guess, even if there are no sectors */
    turns_t turns;
    uint8_t verdicts[TRACK_MAX_SECTORS][MOST_TURNS]; /* of verdict_t, in the track's order */
} decode_report_t;

/* Both fill an empty track, and return false when memory runs out. A `report`, which may be NULL,
 * costs a pass over every revolution. The flux is left as it was. */
bool decode_flux(flux_t *flux, track_t *track, decode_report_t *report);

/* The cells may be finer than the recording's, as FM's are in an HFE file. */
bool decode_cells(const cells_t *cells, uint32_t turn_time, track_t *track);

#endif
