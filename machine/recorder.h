/* A cassette recorder: turns the edges of the tape output into the blocks of a .tap file. It
 * understands the Spectrum ROM's signal, within about a quarter of its speed, and passes over any
 * other sound. The host owns it, and feeds it from machine_hear_tape. Start it as all zeros. */
#ifndef COBRA80_MACHINE_RECORDER_H
#define COBRA80_MACHINE_RECORDER_H

#include "images/buffer.h"
#include "machine/clock.h"

typedef enum { RECORDER_PILOT, RECORDER_SYNC, RECORDER_DATA } recorder_phase_t;

typedef struct {
    buffer_t tape;   /* whole blocks, which the owner takes away */
    unsigned faulty; /* how many had a wrong checksum; they are on the tape too */

    recorder_phase_t phase;
    tstates_t edge_at;
    tstates_t half_bit; /* the first pulse of the bit in progress */
    uint32_t pulses;    /* in this phase */
    uint8_t byte;
    buffer_t block;
} recorder_t;

void recorder_edge(recorder_t *recorder, tstates_t now);

/* Ends a block that has fallen silent by `now`. MACHINE_NEVER ends any. */
void recorder_catch_up(recorder_t *recorder, tstates_t now);

/* Whether a block, or its pilot tone, is on its way. Catch up first. */
bool recorder_is_busy(const recorder_t *recorder);

void recorder_free(recorder_t *recorder);

#endif
