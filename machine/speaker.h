/* The speaker, as samples. It costs nothing until someone listens, and like the beam it is an
 * output, and no part of the emulated state. A steady level fades to 0, so silence is 0. */
#ifndef COBRA80_MACHINE_SPEAKER_H
#define COBRA80_MACHINE_SPEAKER_H

#include "machine/clock.h"

#include <stddef.h>

enum { SPEAKER_BUFFER_SAMPLES = 8192 };

typedef struct {
    unsigned rate; /* samples a second; 0 while nobody listens */
    bool level;
    tstates_t time, beep_until;
    uint32_t filled, high; /* of the sample being made, in MACHINE_HZ parts */
    int32_t average;
    size_t count;
    int16_t samples[SPEAKER_BUFFER_SAMPLES];
} speaker_t;

void speaker_listen(speaker_t *speaker, unsigned rate, tstates_t now);
void speaker_set_level(speaker_t *speaker, bool level, tstates_t now);
void speaker_beep(speaker_t *speaker, tstates_t length, tstates_t now);

/* Takes up to `limit` of the oldest samples. Those that found the buffer full are lost. */
size_t speaker_take(speaker_t *speaker, int16_t *samples, size_t limit, tstates_t now);

#endif
