#include "machine/recorder.h"

#include "machine/tape.h"

enum {
    SHORTEST_PILOT_PULSE = TAPE_PILOT_PULSE * 3 / 4,
    LONGEST_PULSE = TAPE_PILOT_PULSE * 4 / 3,
    LONGEST_SYNC_PULSE = TAPE_PILOT_PULSE / 2,
    LEAST_PILOT_PULSES = 512, /* what a Spectrum's loader needs */
};

static void take_bit(recorder_t *recorder, tstates_t length)
{
    recorder->byte = (uint8_t)(recorder->byte << 1 | (length > TAPE_ZERO_PULSE + TAPE_ONE_PULSE));
    if (recorder->pulses % TAPE_PULSES_IN_BYTE == 0) {
        buffer_append_byte(&recorder->block, recorder->byte);
    }
}

static void end_block(recorder_t *recorder)
{
    buffer_t *block = &recorder->block;
    /* A saver need not end its last pulse with an edge. */
    if (recorder->phase == RECORDER_DATA && ++recorder->pulses % TAPE_PULSES_IN_BYTE == 0) {
        take_bit(recorder, 2 * recorder->half_bit);
    }
    if (block->size > 0) {
        uint8_t sum = 0;
        for (size_t i = 0; i < block->size; i++) {
            sum ^= block->bytes[i];
        }
        recorder->faulty += sum != 0;
        buffer_append_byte(&recorder->tape, (uint8_t)block->size);
        buffer_append_byte(&recorder->tape, (uint8_t)(block->size >> 8));
        buffer_append(&recorder->tape, block->bytes, block->size);
    }
    recorder->tape.failed = recorder->tape.failed || block->failed;
    buffer_free(block);
    recorder->phase = RECORDER_PILOT;
    recorder->pulses = 0;
}

void recorder_catch_up(recorder_t *recorder, tstates_t now)
{
    /* Time that has gone back, after a snapshot or a rewind, counts as silence too. */
    if (now - recorder->edge_at > LONGEST_PULSE) {
        end_block(recorder);
    }
}

static void hear_pilot(recorder_t *recorder, tstates_t pulse)
{
    if (pulse >= SHORTEST_PILOT_PULSE) {
        recorder->pulses++;
        return;
    }
    if (pulse <= LONGEST_SYNC_PULSE && recorder->pulses >= LEAST_PILOT_PULSES) {
        recorder->phase = RECORDER_SYNC;
    }
    recorder->pulses = 0;
}

void recorder_edge(recorder_t *recorder, tstates_t now)
{
    tstates_t pulse = now - recorder->edge_at;
    recorder_catch_up(recorder, now);
    recorder->edge_at = now;
    if (recorder->phase == RECORDER_PILOT) {
        hear_pilot(recorder, pulse);
    } else if (recorder->phase == RECORDER_SYNC) {
        recorder->phase = RECORDER_DATA;
    } else if (++recorder->pulses % 2 == 1) {
        recorder->half_bit = pulse;
    } else {
        take_bit(recorder, recorder->half_bit + pulse);
    }
    if (recorder->block.size == UINT16_MAX) {
        end_block(recorder); /* a .tap file can hold no longer one */
    }
}

bool recorder_is_busy(const recorder_t *recorder)
{
    return recorder->phase != RECORDER_PILOT || recorder->pulses >= LEAST_PILOT_PULSES;
}

void recorder_free(recorder_t *recorder)
{
    buffer_free(&recorder->tape);
    buffer_free(&recorder->block);
}
