/* Clock recovery: from the times of pulses to bit cells. clock_estimate guesses the encoding and
 * the length of a cell from the intervals alone; clock_run is a phase-locked loop. */
#ifndef COBRA80_IMAGES_FLUX_CLOCK_H
#define COBRA80_IMAGES_FLUX_CLOCK_H

#include "images/disk.h"
#include "images/flux/flux.h"

typedef struct {
    encoding_t encoding;
    float cell_time; /* in nanoseconds */
} coding_t;

/* How a loop follows the pulses. A slow one rides out jitter; a fast one follows a wavering disk.
 */
typedef struct {
    float phase_gain, rate_gain; /* the parts of each error that it takes up */
    float shift; /* undoes peak shift: a pulse moves by this part of (last interval - next) */
} clock_setting_t;

/* The first suits most disks. */
enum { CLOCK_SETTINGS = 9, CLOCK_GUESSES = 6, ERROR_PER_CELL = 500, ERROR_ILLEGAL = 255 };
extern const clock_setting_t clock_settings[CLOCK_SETTINGS];

/* The fewest and the most cells from one pulse to the next. */
static inline int shortest_run(encoding_t encoding)
{
    return encoding == ENCODING_MFM ? 2 : 1;
}

static inline int longest_run(encoding_t encoding)
{
    return 2 * shortest_run(encoding);
}

/* Gives the likeliest codings, best first, and returns how many. `orderly` tells whether the
 * intervals look like a recording at all, and not like the noise of an unformatted track. */
unsigned clock_estimate(const flux_t *flux, coding_t guesses[CLOCK_GUESSES], bool *orderly);

/* The time from pulse `i - 1` to pulse `i`, with the peak shift undone. */
static inline float clock_interval(const flux_t *flux, size_t i, float shift)
{
    const uint32_t *times = flux->times;
    float interval = (float)(times[i] - times[i - 1]);
    if (shift == 0 || i < 2 || i + 1 >= flux->count) {
        return interval;
    }
    /* A dropout is no neighbour. */
    float before = (float)(times[i - 1] - times[i - 2]), after = (float)(times[i + 1] - times[i]);
    bool is_regular = before < 3 * interval && after < 3 * interval && interval < 3 * before &&
                      interval < 3 * after;
    return is_regular ? interval + shift * (2 * interval - before - after) : interval;
}

/* What a loop made of a stretch of flux. Start from {0}; it may be used again. */
typedef struct {
    coding_t coding;
    cells_t cells;
    size_t first, count; /* the pulses */
    uint32_t *cell_of;   /* of each pulse from `first` */
    uint8_t *error;      /* how far it was from its cell's middle, or ERROR_ILLEGAL */
    size_t capacity;
} clocked_t;

/* Clocks the pulses in [first, end). False when memory runs out. */
bool clock_run(const flux_t *flux, size_t first, size_t end, coding_t coding,
               clock_setting_t setting, clocked_t *clocked);

/* The first pulse at or after a cell, counted from `first`; or `count`. */
size_t clocked_pulse_at(const clocked_t *clocked, size_t cell);

/* When the middle of a cell passed. There must be at least one pulse. */
double clocked_time_of(const clocked_t *clocked, const flux_t *flux, size_t cell);

void clocked_free(clocked_t *clocked);

#endif
