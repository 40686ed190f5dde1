#include "images/flux/clock.h"

#include "images/flux/cells.h"

#include <math.h>
#include <stdlib.h>

const clock_setting_t clock_settings[CLOCK_SETTINGS] = {
    {0.25F, 0.015F, 0},    {0.06F, 0.0008F, 0},   {0.12F, 0.004F, 0.15F},
    {0.6F, 0.05F, 0},      {0.14F, 0.007F, 0},    {0.3F, 0.02F, 0.08F},
    {0.1F, 0.002F, 0.22F}, {0.2F, 0.01F, -0.08F}, {0.85F, 0.12F, 0},
};

/* Intervals are counted in steps of 1/64 octave, from 300 ns to 19 microseconds. */
enum { OCTAVE = 64, BINS = 6 * OCTAVE, SHORTEST_INTERVAL = 300, SAMPLES = 4096 };
enum { FIRST_CELL_BIN = OCTAVE / 3, LAST_CELL_BIN = OCTAVE * 17 / 4 };

/* The intervals that a coding explains lie from an octave below its cell to 2.5 above. */
enum { KERNEL_BELOW = OCTAVE, KERNEL_SIZE = OCTAVE * 7 / 2 };

static const float MOST_DRIFT = 0.18F, STRAY_DENSITY = 0.02F;

typedef struct {
    coding_t coding;
    float score;
} guess_t;

/* Returns how many intervals it looked at. Steps of uneven length keep out of time with the data.
 */
static unsigned count_intervals(const flux_t *flux, float bins[BINS])
{
    size_t stride = flux->count / SAMPLES + 1;
    unsigned seen = 0;
    for (size_t i = 1; i < flux->count; i += stride + (stride > 1 && seen % 7 < 3), seen++) {
        float interval = (float)(flux->times[i] - flux->times[i - 1]);
        float bin = OCTAVE * log2f((interval + 1) / SHORTEST_INTERVAL);
        if (bin >= 0 && bin < BINS) {
            bins[(int)bin]++;
        }
    }
    return seen;
}

/* For each interval, in cells: the logarithm of how much likelier it is than a stray one. */
static void make_kernel(encoding_t encoding, float kernel[KERNEL_SIZE])
{
    static const float shares[2][5] = {
        [ENCODING_FM] = {0, 0.6F, 0.4F}, [ENCODING_MFM] = {0, 0, 0.5F, 0.35F, 0.15F}};
    for (int i = 0; i < KERNEL_SIZE; i++) {
        float cells = exp2f((float)(i - KERNEL_BELOW) / OCTAVE), density = 0;
        for (int run = shortest_run(encoding); run <= longest_run(encoding); run++) {
            float spread = 0.09F * (float)shortest_run(encoding) + 0.02F * (float)run;
            float distance = (cells - (float)run) / spread;
            density += shares[encoding][run] * cells * expf(-distance * distance / 2) / spread;
        }
        kernel[i] = log1pf(0.4F * density / STRAY_DENSITY);
    }
}

static unsigned insert_guess(guess_t best[CLOCK_GUESSES], unsigned count, guess_t guess)
{
    unsigned at = count;
    for (; at > 0 && best[at - 1].score < guess.score; at--) {
        if (at < CLOCK_GUESSES) {
            best[at] = best[at - 1];
        }
    }
    if (at < CLOCK_GUESSES) {
        best[at] = guess;
    }
    return count + (count < CLOCK_GUESSES);
}

unsigned clock_estimate(const flux_t *flux, coding_t guesses[CLOCK_GUESSES], bool *orderly)
{
    float padded[KERNEL_BELOW + BINS + KERNEL_SIZE] = {0};
    unsigned seen = count_intervals(flux, padded + KERNEL_BELOW), count = 0;
    guess_t best[CLOCK_GUESSES];
    for (encoding_t encoding = ENCODING_FM; encoding <= ENCODING_MFM; encoding++) {
        float kernel[KERNEL_SIZE], scores[LAST_CELL_BIN + 2] = {0};
        make_kernel(encoding, kernel);
        for (int bin = 0; bin < LAST_CELL_BIN + 1 + KERNEL_SIZE; bin++) {
            int least = bin - KERNEL_SIZE + 1 > 0 ? bin - KERNEL_SIZE + 1 : 0;
            for (int cell = least; padded[bin] > 0 && cell <= bin && cell <= LAST_CELL_BIN + 1;
                 cell++) {
                scores[cell] += padded[bin] * kernel[bin - cell];
            }
        }
        for (int cell = FIRST_CELL_BIN; cell <= LAST_CELL_BIN; cell++) {
            if (scores[cell] > scores[cell - 1] && scores[cell] >= scores[cell + 1]) {
                coding_t coding = {encoding,
                                   SHORTEST_INTERVAL * exp2f(((float)cell + 0.5F) / OCTAVE)};
                count = insert_guess(best, count, (guess_t){coding, scores[cell] / (float)seen});
            }
        }
    }
    for (unsigned i = 0; i < count; i++) {
        guesses[i] = best[i].coding;
    }
    *orderly = count > 0 && best[0].score > 3.45F;
    return count;
}

static bool make_room(clocked_t *clocked, size_t pulses, size_t cells)
{
    if (pulses > clocked->capacity) {
        free(clocked->cell_of);
        free(clocked->error);
        clocked->cell_of = malloc(pulses * sizeof *clocked->cell_of);
        clocked->error = malloc(pulses);
        clocked->capacity = clocked->cell_of && clocked->error ? pulses : 0;
    }
    return pulses <= clocked->capacity && cells_reset(&clocked->cells, cells);
}

static inline float nearest_whole(float value)
{
    const float no_fractions = 12582912.0F;
    float sum = value + no_fractions;
    return sum - no_fractions;
}

bool clock_run(const flux_t *flux, size_t first, size_t end, coding_t coding,
               clock_setting_t setting, clocked_t *clocked)
{
    size_t count = end > first ? end - first : 0;
    const float nominal = 1 / coding.cell_time;
    float duration = count ? (float)(flux->times[end - 1] - flux->times[first]) : 0;
    size_t room = (size_t)(duration * nominal * 1.4F) + BYTE_CELLS;
    clocked->count = 0;
    if (!make_room(clocked, count, room)) {
        return false;
    }
    const float shortest = (float)shortest_run(coding.encoding), longest = 2 * shortest;
    const float spike = coding.encoding == ENCODING_MFM ? 1.3F : 0.4F;
    const float rate_gain = setting.rate_gain * nominal / (1.3F * shortest);
    const float kept = 1 - setting.phase_gain;
    const float slowest = nominal * (1 - MOST_DRIFT), fastest = nominal * (1 + MOST_DRIFT);
    uint8_t *bits = clocked->cells.bits.bytes, *errors = clocked->error;
    uint32_t *cell_of = clocked->cell_of;
    const flux_t pulses = {.times = flux->times, .count = flux->count};
    float rate = nominal, carry = 0;
    size_t cell = 0, i = 0;
    for (; i < count; i++) {
        float cells =
            i ? carry + rate * clock_interval(&pulses, first + i, setting.shift) : shortest;
        float run = nearest_whole(cells), error = cells - run;
        if (run >= shortest && run <= longest) {
            errors[i] = (uint8_t)(fabsf(error) * ERROR_PER_CELL);
            carry = error * kept;
            rate -= error * rate_gain;
            if (rate < slowest || rate > fastest) {
                rate = rate < slowest ? slowest : fastest;
            }
        } else if (cells < spike) {
            errors[i] = ERROR_ILLEGAL;
            cell_of[i] = (uint32_t)cell;
            carry = cells;
            continue;
        } else {
            errors[i] = ERROR_ILLEGAL;
            run = run < shortest ? shortest : cells < longest + 0.7F ? longest : run;
            carry = (cells - run) * kept;
            rate += (nominal - rate) * 0.03F;
        }
        if (run >= (float)(uint32_t)(room - cell - 1)) {
            break;
        }
        cell += (uint32_t)run;
        cell_of[i] = (uint32_t)cell;
        bits[cell / 8] |= (uint8_t)(0x80 >> cell % 8);
    }
    clocked->coding = coding;
    clocked->first = first;
    clocked->count = i;
    clocked->cells.count = cell + 1;
    buffer_truncate(&clocked->cells.bits, cell / 8 + 1);
    return true;
}

size_t clocked_pulse_at(const clocked_t *clocked, size_t cell)
{
    return first_at_least(clocked->cell_of, clocked->count, (double)cell);
}

double clocked_time_of(const clocked_t *clocked, const flux_t *flux, size_t cell)
{
    size_t pulse = clocked_pulse_at(clocked, cell);
    pulse -= pulse == clocked->count;
    return flux->times[clocked->first + pulse] +
           ((double)cell - clocked->cell_of[pulse]) * clocked->coding.cell_time;
}

void clocked_free(clocked_t *clocked)
{
    cells_free(&clocked->cells);
    free(clocked->cell_of);
    free(clocked->error);
    *clocked = (clocked_t){0};
}
