/* The flux of one track: when each pulse came from the head, and when the index hole passed. Times
 * are in nanoseconds from the start of the capture. Start from {0}. What lies past the limits is
 * dropped, so a reader need not check for them. */
#ifndef COBRA80_IMAGES_FLUX_FLUX_H
#define COBRA80_IMAGES_FLUX_FLUX_H

#include "images/capture.h"

enum { FLUX_MAX_TURNS = 20, FLUX_MAX_PULSES = 1500000, MILLISECOND_NS = 1000000 };
#define FLUX_MAX_TIME 3800000000U

typedef struct flux {
    uint32_t *times; /* rising */
    size_t count, capacity;
    uint32_t indexes[FLUX_MAX_TURNS + 1];
    unsigned index_count;
    bool indexes_in_doubt; /* they may be no more than the places where the capture was cut */
    bool from_cells;       /* the times were made from cells, and so say nothing new */
    bool is_spare;         /* the track is probably not needed, and is worth only the plain clock */
    bool failed;           /* memory ran out */
} flux_t;

/* Makes room for that many pulses in all, up to the limit. */
bool flux_reserve(flux_t *flux, size_t count);

static inline void flux_add(flux_t *flux, uint64_t time)
{
    if (time <= FLUX_MAX_TIME && (flux->count < flux->capacity ||
                                  flux_reserve(flux, flux->count + flux->count / 2 + 4096))) {
        flux->times[flux->count++] = (uint32_t)time;
    }
}

static inline bool flux_is_full(const flux_t *flux, uint64_t time)
{
    return time > FLUX_MAX_TIME || flux->count >= FLUX_MAX_PULSES || flux->failed;
}

void flux_add_index(flux_t *flux, uint64_t time);

/* The index of the first of some rising values that is at least `wanted`, or `count`. */
size_t first_at_least(const uint32_t *values, size_t count, double wanted);

/* The first pulse at or after that time, or `count`. */
size_t flux_find(const flux_t *flux, double time);

/* One revolution, with a pulse in the middle of each cell that is set among the first `count`. */
void flux_of_cells(flux_t *flux, const cells_t *cells, size_t count, uint32_t turn_time);

void flux_free(flux_t *flux);

#endif
