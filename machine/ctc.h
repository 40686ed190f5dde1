/* A Z80 CTC: four counters or timers, and their part of the interrupt daisy chain. Timers are not
 * ticked; each knows when it next reaches zero. The owner wires the zero-count outputs. */
#ifndef COBRA80_MACHINE_CTC_H
#define COBRA80_MACHINE_CTC_H

#include "images/archive.h"
#include "machine/clock.h"

enum { CTC_CHANNELS = 4 };

typedef enum { CTC_STOPPED, CTC_COUNTING, CTC_AWAITING_TRIGGER, CTC_TIMING } ctc_state_t;

typedef struct {
    ctc_state_t state;
    uint8_t control;
    uint8_t constant, count; /* 0 stands for 256 */
    bool expects_constant;
    tstates_t zero_at; /* MACHINE_NEVER unless it is timing */
} ctc_channel_t;

typedef struct {
    ctc_channel_t channels[CTC_CHANNELS];
    uint8_t vector;
    uint8_t pending, in_service; /* a bit for each channel */
} ctc_t;

void ctc_reset(ctc_t *ctc);
uint8_t ctc_read(const ctc_t *ctc, unsigned channel, tstates_t now);

/* Returns whether the channel reached zero: to change its slope is to give it an edge. */
bool ctc_write(ctc_t *ctc, unsigned channel, uint8_t value, tstates_t now);

/* Whether edges on a channel's trigger matter at present. */
static inline bool ctc_listens(const ctc_t *ctc, unsigned channel)
{
    ctc_state_t state = ctc->channels[channel].state;
    return state == CTC_COUNTING || state == CTC_AWAITING_TRIGGER;
}

/* An edge on a channel's trigger. Returns whether the channel reached zero. */
bool ctc_edge(ctc_t *ctc, unsigned channel, bool rising, tstates_t now);

/* When a timer next reaches zero. At that time, call ctc_expire on each channel; it returns whether
 * that one did. */
tstates_t ctc_next_event(const ctc_t *ctc);
bool ctc_expire(ctc_t *ctc, unsigned channel, tstates_t now);

/* The level of INT: a channel in service holds back itself and those after it. */
static inline bool ctc_interrupt(const ctc_t *ctc)
{
    unsigned first_in_service = ctc->in_service & -(unsigned)ctc->in_service;
    return ctc->pending & (first_in_service - 1);
}

/* Returns the vector. Call it only while ctc_interrupt is true. */
uint8_t ctc_acknowledge(ctc_t *ctc);
void ctc_reti(ctc_t *ctc);

void ctc_archive(ctc_t *ctc, archive_t *archive, tstates_t now);

#endif
