#include "machine/ctc.h"

enum {
    CONTROL_WORD = 0x01,
    CONTROL_RESET = 0x02,
    CONTROL_CONSTANT_FOLLOWS = 0x04,
    CONTROL_TRIGGERED = 0x08,
    CONTROL_RISING = 0x10,
    CONTROL_PRESCALE_256 = 0x20,
    CONTROL_COUNTER = 0x40,
    CONTROL_INTERRUPT = 0x80,
    VECTOR_MASK = 0xF8,
    ALL_CHANNELS = (1 << CTC_CHANNELS) - 1,
};

static unsigned prescaler(const ctc_channel_t *channel)
{
    return channel->control & CONTROL_PRESCALE_256 ? 256 : 16;
}

static uint8_t present_count(const ctc_channel_t *channel, tstates_t now)
{
    if (channel->state != CTC_TIMING) {
        return channel->count;
    }
    return (uint8_t)((channel->zero_at - now + prescaler(channel) - 1) / prescaler(channel));
}

static void enter_state(ctc_channel_t *channel, ctc_state_t state, tstates_t now)
{
    tstates_t ticks = channel->count ? channel->count : 256;
    channel->state = state;
    channel->zero_at = state == CTC_TIMING ? now + ticks * prescaler(channel) : MACHINE_NEVER;
}

void ctc_reset(ctc_t *ctc)
{
    *ctc = (ctc_t){.vector = ctc->vector};
    for (unsigned i = 0; i < CTC_CHANNELS; i++) {
        enter_state(&ctc->channels[i], CTC_STOPPED, 0);
    }
}

uint8_t ctc_read(const ctc_t *ctc, unsigned channel, tstates_t now)
{
    return present_count(&ctc->channels[channel], now);
}

static ctc_state_t starting_state(const ctc_channel_t *channel)
{
    if (channel->control & CONTROL_COUNTER) {
        return CTC_COUNTING;
    }
    return channel->control & CONTROL_TRIGGERED ? CTC_AWAITING_TRIGGER : CTC_TIMING;
}

/* A running channel finishes its count before it takes up a new constant. */
static void load_constant(ctc_channel_t *channel, uint8_t value, tstates_t now)
{
    channel->constant = value;
    channel->expects_constant = false;
    if (channel->state == CTC_STOPPED || channel->state == CTC_AWAITING_TRIGGER) {
        channel->count = value;
        enter_state(channel, starting_state(channel), now);
    }
}

static void load_control(ctc_channel_t *channel, uint8_t value, tstates_t now)
{
    bool clock_changes = (channel->control ^ value) & (CONTROL_COUNTER | CONTROL_PRESCALE_256);
    channel->count = present_count(channel, now);
    channel->control = value;
    channel->expects_constant = value & CONTROL_CONSTANT_FOLLOWS;
    if (value & CONTROL_RESET) {
        enter_state(channel, CTC_STOPPED, now);
    } else if (clock_changes && channel->state != CTC_STOPPED) {
        enter_state(channel, starting_state(channel), now);
    }
}

bool ctc_write(ctc_t *ctc, unsigned channel, uint8_t value, tstates_t now)
{
    unsigned changes = ctc->channels[channel].control ^ value;
    if (ctc->channels[channel].expects_constant) {
        load_constant(&ctc->channels[channel], value, now);
    } else if (value & CONTROL_WORD) {
        load_control(&ctc->channels[channel], value, now);
        if (!(value & CONTROL_INTERRUPT)) {
            ctc->pending &= (uint8_t) ~(1U << channel);
        }
        return (changes & (CONTROL_RISING | CONTROL_COUNTER)) == CONTROL_RISING &&
               ctc_edge(ctc, channel, value & CONTROL_RISING, now);
    } else if (channel == 0) {
        ctc->vector = value & VECTOR_MASK;
    }
    return false;
}

static void reach_zero(ctc_t *ctc, unsigned channel)
{
    ctc->channels[channel].count = ctc->channels[channel].constant;
    if (ctc->channels[channel].control & CONTROL_INTERRUPT) {
        ctc->pending |= (uint8_t)(1U << channel);
    }
}

bool ctc_edge(ctc_t *ctc, unsigned channel, bool rising, tstates_t now)
{
    ctc_channel_t *triggered = &ctc->channels[channel];
    if (rising != ((triggered->control & CONTROL_RISING) != 0)) {
        return false;
    }
    if (triggered->state == CTC_AWAITING_TRIGGER) {
        enter_state(triggered, CTC_TIMING, now);
    } else if (triggered->state == CTC_COUNTING && --triggered->count == 0) {
        reach_zero(ctc, channel);
        return true;
    }
    return false;
}

tstates_t ctc_next_event(const ctc_t *ctc)
{
    tstates_t next = MACHINE_NEVER;
    for (unsigned i = 0; i < CTC_CHANNELS; i++) {
        next = earlier_time(next, ctc->channels[i].zero_at);
    }
    return next;
}

bool ctc_expire(ctc_t *ctc, unsigned channel, tstates_t now)
{
    if (ctc->channels[channel].zero_at > now) {
        return false;
    }
    reach_zero(ctc, channel);
    enter_state(&ctc->channels[channel], CTC_TIMING, now);
    return true;
}

uint8_t ctc_acknowledge(ctc_t *ctc)
{
    unsigned channel = 0;
    while (channel < CTC_CHANNELS - 1 && !(ctc->pending >> channel & 1)) {
        channel++;
    }
    ctc->pending &= (uint8_t) ~(1U << channel);
    ctc->in_service |= (uint8_t)(1U << channel);
    return (uint8_t)(ctc->vector | channel << 1);
}

void ctc_reti(ctc_t *ctc)
{
    ctc->in_service &= (uint8_t)(ctc->in_service - 1);
}

void ctc_archive(ctc_t *ctc, archive_t *archive, tstates_t now)
{
    archive_begin(archive, "CTC ", 1);
    for (unsigned i = 0; i < CTC_CHANNELS; i++) {
        ctc_channel_t *channel = &ctc->channels[i];
        ARCHIVE(archive, channel->state, CTC_TIMING);
        ARCHIVE(archive, channel->control, UINT8_MAX);
        ARCHIVE(archive, channel->constant, UINT8_MAX);
        ARCHIVE(archive, channel->count, UINT8_MAX);
        ARCHIVE(archive, channel->expects_constant, 1);
        ARCHIVE(archive, channel->zero_at, MACHINE_NEVER);
        archive_require(archive, channel->state == CTC_TIMING
                                     ? channel->zero_at >= now && channel->zero_at <= MACHINE_LATEST
                                     : channel->zero_at == MACHINE_NEVER);
    }
    ARCHIVE(archive, ctc->vector, VECTOR_MASK);
    ARCHIVE(archive, ctc->pending, ALL_CHANNELS);
    ARCHIVE(archive, ctc->in_service, ALL_CHANNELS);
    archive_end(archive);
}
