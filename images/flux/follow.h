/* Follows one revolution through one field, with all the care that a damaged sector is worth, and
 * says of each cell how likely it is to hold a pulse.
 *
 * A plain loop decides each pulse as it comes, and one wrong decision can put it a cell out for the
 * rest of the field. This keeps several countings alive, each with its own clock, and lets the
 * rules of the encoding choose. It then measures each pulse against a clock that is smoothed from
 * both sides, with the peak shift that the field itself shows taken out. */
#ifndef COBRA80_IMAGES_FLUX_FOLLOW_H
#define COBRA80_IMAGES_FLUX_FOLLOW_H

#include "images/flux/clock.h"

/* A pulse just before a field, whose place is known. The field's cell 0 is a clock cell. */
typedef struct {
    size_t pulse;
    int cell;   /* negative */
    float lag;  /* how late the pulse is, in cells */
    float rate; /* cells in a nanosecond; 0 if there is no anchor */
} anchor_t;

/* The anchor for a field that starts at `cell` of a clocked stretch. */
anchor_t anchor_before(const clocked_t *clocked, const flux_t *flux, size_t cell);

typedef struct {
    /* Of each cell: the logarithm of the odds that it holds a pulse; 0 where nothing is known. */
    float *odds;
    float *offsets; /* of the pulse in it, in standard deviations; 0 if it has none */
} cell_odds_t;

/* How badly the pulses fit a clock, for comparing settings. */
float follow_misfit(const flux_t *flux, encoding_t encoding, anchor_t anchor, size_t cells,
                    clock_setting_t setting);

/* Fills both arrays, each of `cells`. False when memory runs out. */
bool follow_field(const flux_t *flux, encoding_t encoding, anchor_t anchor, size_t cells,
                  clock_setting_t setting, cell_odds_t *evidence);

#endif
