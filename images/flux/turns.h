/* The revolutions of a capture. A position is a revolution's number plus the angle from its index
 * hole. Revolution 1 is the first that starts at the hole; 0 is whatever came before. */
#ifndef COBRA80_IMAGES_FLUX_TURNS_H
#define COBRA80_IMAGES_FLUX_TURNS_H

#include "images/flux/clock.h"

enum { MOST_TURNS = FLUX_MAX_TURNS + 2 };

typedef struct {
    double starts[MOST_TURNS + 1]; /* in nanoseconds */
    unsigned count;                /* with revolution 0, and a last one that may be a part */
} turns_t;

/* Where the index pulses are missing or cannot be believed, the time after which an ID comes again
 * takes their place. `scratch` is for that search. */
turns_t turns_find(const flux_t *flux, coding_t coding, clocked_t *scratch);

double turns_position(const turns_t *turns, double time);
double turns_time(const turns_t *turns, double position);

static inline double turns_period(const turns_t *turns)
{
    return turns->starts[2] - turns->starts[1];
}

#endif
