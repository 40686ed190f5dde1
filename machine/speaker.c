#include "machine/speaker.h"

#include <string.h>

enum {
    AMPLITUDE = 8000,
    FADE_SAMPLES = 256,
    BEEP_HALF_PERIOD = MACHINE_HZ / 880 / 2,
};

/* Each sample is the mean level over its time, less the mean of the recent past. */
static void finish_sample(speaker_t *speaker)
{
    int32_t value = (int32_t)((uint64_t)speaker->high * AMPLITUDE / MACHINE_HZ);
    int32_t sample = value - speaker->average / FADE_SAMPLES;
    speaker->average += sample;
    speaker->samples[speaker->count++] = (int16_t)sample;
    speaker->filled = 0;
    speaker->high = 0;
}

static void hold_level(speaker_t *speaker, bool level, tstates_t length)
{
    uint64_t parts = earlier_time(length, UINT32_MAX) * speaker->rate;
    while (parts > 0 && speaker->count < SPEAKER_BUFFER_SAMPLES) {
        uint32_t taken = (uint32_t)earlier_time(parts, MACHINE_HZ - speaker->filled);
        speaker->filled += taken;
        speaker->high += level ? taken : 0;
        parts -= taken;
        if (speaker->filled == MACHINE_HZ) {
            finish_sample(speaker);
        }
    }
}

static void catch_up(speaker_t *speaker, tstates_t now)
{
    while (speaker->rate && speaker->time < now) {
        bool beeping = speaker->time < speaker->beep_until;
        tstates_t half_periods = speaker->time / BEEP_HALF_PERIOD;
        tstates_t end = beeping ? earlier_time(now, (half_periods + 1) * BEEP_HALF_PERIOD) : now;
        hold_level(speaker, beeping ? half_periods % 2 : speaker->level, end - speaker->time);
        speaker->time = end;
    }
    speaker->time = now;
}

void speaker_listen(speaker_t *speaker, unsigned rate, tstates_t now)
{
    bool level = speaker->level;
    *speaker = (speaker_t){
        .rate = rate, .level = level, .time = now, .average = level ? AMPLITUDE * FADE_SAMPLES : 0};
}

void speaker_set_level(speaker_t *speaker, bool level, tstates_t now)
{
    catch_up(speaker, now);
    speaker->level = level;
}

void speaker_beep(speaker_t *speaker, tstates_t length, tstates_t now)
{
    catch_up(speaker, now);
    speaker->beep_until = now + length;
}

size_t speaker_take(speaker_t *speaker, int16_t *samples, size_t limit, tstates_t now)
{
    catch_up(speaker, now);
    size_t count = speaker->count < limit ? speaker->count : limit;
    memcpy(samples, speaker->samples, count * sizeof *samples);
    speaker->count -= count;
    memmove(speaker->samples, speaker->samples + count, speaker->count * sizeof *samples);
    return count;
}
