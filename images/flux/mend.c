#include "images/flux/mend.h"

#include "images/flux/cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MARK_BITS = 2, MOST_MERGED = 8, LIST = MEND_MOST_TRIES };

/* In cells: a silence through which a clock may lose count, by how much at most, and how much
 * silence it takes to lose one cell. */
enum { LONG_SILENCE = 48, MOST_SLIP = 40, SILENCE_FOR_SLIP = 20 };

/* A reading that is less likely than the first is not tried. One that is less likely than the
 * second owes more to the CRC than to the flux. */
static const float WORTH_A_TRY = 0.001F, CONVINCING = 0.2F;

static const clock_setting_t speeds[] = {
    {0.04F, 0.0005F, 0}, {0.15F, 0.01F, 0}, {0.4F, 0.05F, 0}, {0.75F, 0.15F, 0}};
static const float shifts[] = {0.09F, 0.17F, -0.07F};

typedef struct {
    const mend_t *mend;
    size_t bits, cells; /* the second with MOST_SLIP to spare */
    anchor_t anchors[MOST_MERGED];
    cell_odds_t turns[MOST_MERGED];
    unsigned count;
    float *odds;              /* of the revolutions that are being read together */
    uint8_t (*back)[2][LIST]; /* for each bit, value and rank: the last bit and its rank */
    uint8_t *reading;
    unsigned tries;
} work_t;

static clock_setting_t best_setting(const work_t *work, anchor_t anchor)
{
    enum { SPEEDS = sizeof speeds / sizeof speeds[0], SHIFTS = sizeof shifts / sizeof shifts[0] };
    clock_setting_t best = speeds[0];
    float least = INFINITY;
    for (unsigned i = 0; i < SPEEDS + SHIFTS; i++) {
        clock_setting_t setting = i < SPEEDS ? speeds[i] : best;
        setting.shift = i < SPEEDS ? 0 : shifts[i - SPEEDS];
        float misfit =
            follow_misfit(work->mend->flux, work->mend->encoding, anchor, work->cells, setting);
        if (misfit < least) {
            least = misfit;
            best = setting;
        }
    }
    return best;
}

/* The first cell after the next long silence, or `cells`. */
static size_t next_restart(const float *odds, size_t from, size_t cells)
{
    size_t silent = 0;
    for (; from < cells && (odds[from] == 0 || silent < LONG_SILENCE); from++) {
        silent = odds[from] == 0 ? silent + 1 : 0;
    }
    return from;
}

/* By how many cells a revolution must move on, from `start`, to agree with what is sure. */
static long find_slip(const work_t *work, const size_t sure_until[], unsigned turn, size_t start)
{
    const float *odds = work->turns[turn].odds;
    size_t end = next_restart(odds, start, work->cells);
    long best = 0, silence = 0;
    while ((size_t)silence < start && silence < MOST_SLIP * SILENCE_FOR_SLIP &&
           odds[start - 1 - (size_t)silence] == 0) {
        silence++;
    }
    float most = 0;
    for (long step = 0; step <= 2 * (silence / SILENCE_FOR_SLIP); step++) {
        long slip = step % 2 ? (step + 1) / 2 : -step / 2;
        float agreement = 0;
        for (unsigned other = 0; other < work->count; other++) {
            for (size_t cell = start;
                 other != turn && cell < end && cell + MOST_SLIP < sure_until[other]; cell++) {
                agreement += odds[cell] * work->turns[other].odds[(long)cell + slip];
            }
        }
        /* Filler agrees with itself a byte further on, so a longer move must be clearly better. */
        if (agreement > 1.15F * most) {
            most = agreement;
            best = slip;
        }
    }
    return best;
}

static void move_cells(float *values, size_t start, size_t cells, long slip)
{
    size_t distance = (size_t)labs(slip);
    if (slip < 0) {
        memmove(values + start - distance, values + start, (cells - start) * sizeof *values);
        memset(values + cells - distance, 0, distance * sizeof *values);
    } else if (start + distance < cells) {
        memmove(values + start + distance, values + start,
                (cells - start - distance) * sizeof *values);
        memset(values + start, 0, distance * sizeof *values);
    }
}

/* After each long silence, in their order, the other revolutions tell where one has got to. */
static void realign(work_t *work)
{
    size_t sure_until[MOST_MERGED] = {0};
    for (unsigned i = 0; i < work->count; i++) {
        sure_until[i] = next_restart(work->turns[i].odds, 0, work->cells);
    }
    for (;;) {
        unsigned turn = 0;
        for (unsigned i = 1; i < work->count; i++) {
            turn = sure_until[i] < sure_until[turn] ? i : turn;
        }
        size_t start = sure_until[turn];
        if (start >= work->cells) {
            return;
        }
        long slip = find_slip(work, sure_until, turn, start);
        move_cells(work->turns[turn].odds, start, work->cells, slip);
        move_cells(work->turns[turn].offsets, start, work->cells, slip);
        sure_until[turn] =
            next_restart(work->turns[turn].odds, start + (size_t)labs(slip), work->cells);
    }
}

/* Without a setting, each revolution gets the one that fits it best. */
static bool follow_turns(work_t *work, const clock_setting_t *setting)
{
    const mend_t *mend = work->mend;
    for (unsigned i = 0; i < work->count; i++) {
        if (!setting) {
            *mend->setting = best_setting(work, work->anchors[i]);
        }
        if (!follow_field(mend->flux, mend->encoding, work->anchors[i], work->cells,
                          setting ? *setting : *mend->setting, &work->turns[i])) {
            return false;
        }
    }
    realign(work);
    return true;
}

/* Noise that was written on the disk is the same on every revolution, and must count only once. */
static void combine(work_t *work, unsigned first, unsigned count)
{
    double squares = 0, products = 0;
    for (size_t cell = 0; cell < work->cells; cell++) {
        float odds = 0, sum = 0, square = 0;
        for (unsigned i = first; i < first + count; i++) {
            float offset = fminf(fmaxf(work->turns[i].offsets[cell], -3), 3);
            odds += work->turns[i].odds[cell];
            sum += offset;
            square += offset * offset;
        }
        work->odds[cell] = odds;
        squares += square;
        products += sum * sum - square;
    }
    float weight = products > 0 ? (float)(squares / (squares + products)) : 1;
    for (size_t cell = 0; cell < work->cells; cell++) {
        work->odds[cell] *= weight;
    }
}

static float log_of_sum(float a, float b)
{
    float high = a > b ? a : b, gap = fabsf(a - b);
    return gap < 16 ? high + log1pf(expf(-gap)) : high;
}

/* A list Viterbi search over the data bits. Gives the logarithm of the chance of each of the
 * `length` likeliest readings that end in 0, and in 1. */
static void rank_readings(work_t *work, unsigned length, float chances[2][LIST])
{
    bool is_mfm = work->mend->encoding == ENCODING_MFM,
         first = work->mend->bytes[0] >> MARK_BITS & 1;
    float all[2] = {-1e9F, -1e9F};
    for (unsigned i = 0; i < 2 * LIST; i++) {
        chances[i / LIST][i % LIST] = -1e9F;
    }
    chances[first][0] = all[first] = 0;
    for (size_t bit = 0; bit < work->bits; bit++) {
        float clock = is_mfm ? work->odds[2 * bit] : 0, data = work->odds[2 * bit + 1];
        const float gains[2][2] = {{clock, 0}, {data, data}}; /* by this bit and the last */
        float sums[2], next[2][LIST];
        for (unsigned value = 0; value < 2; value++) {
            sums[value] = log_of_sum(all[0] + gains[value][0], all[1] + gains[value][1]);
        }
        float total = log_of_sum(sums[0], sums[1]);
        for (unsigned value = 0; value < 2; value++) {
            unsigned taken[2] = {0, 0};
            for (unsigned rank = 0; rank < length; rank++) {
                float from_0 = chances[0][taken[0]] + gains[value][0];
                float from_1 = chances[1][taken[1]] + gains[value][1];
                bool last = from_1 > from_0;
                next[value][rank] = (last ? from_1 : from_0) - total;
                work->back[bit][value][rank] = (uint8_t)(taken[last]++ << 1 | last);
            }
            all[value] = sums[value] - total;
        }
        memcpy(chances[0], next[0], length * sizeof(float));
        memcpy(chances[1], next[1], length * sizeof(float));
    }
}

static void trace_reading(work_t *work, unsigned value, unsigned rank)
{
    memset(work->reading, 0, work->mend->size + 1);
    work->reading[0] = work->mend->bytes[0] >> MARK_BITS << MARK_BITS & 0xFF;
    for (size_t bit = work->bits; bit-- > 0;) {
        size_t place = bit + 8 - MARK_BITS;
        work->reading[place / 8] |= (uint8_t)(value << (7 - place % 8));
        unsigned before = work->back[bit][value][rank];
        value = before & 1;
        rank = before >> 1;
    }
}

/* Tries up to `length` readings of those revolutions together. */
static recovery_t read_turns(work_t *work, unsigned first, unsigned count, unsigned length)
{
    const mend_t *mend = work->mend;
    float chances[2][LIST];
    combine(work, first, count);
    rank_readings(work, length, chances);
    unsigned taken[2] = {0, 0};
    for (unsigned rank = 0; rank < length; rank++) {
        bool value = chances[1][taken[1]] > chances[0][taken[0]];
        float chance = expf(chances[value][taken[value]]);
        trace_reading(work, value, taken[value]++);
        bool is_tried = chance >= WORTH_A_TRY && work->tries++ < MEND_MOST_TRIES;
        bool passes = is_tried && crc_add(mend->crc, work->reading, mend->size + 1) == 0;
        if (passes || (rank == 0 && count == work->count)) {
            memcpy(mend->bytes, work->reading, mend->size + 1);
        }
        if (passes) {
            return rank > 0 || chance < CONVINCING ? RECOVERY_REPAIRED
                   : count > 1                     ? RECOVERY_MERGED
                                                   : RECOVERY_RETRIED;
        }
        if (!is_tried) {
            break;
        }
    }
    return RECOVERY_NONE;
}

static recovery_t read_field(work_t *work)
{
    const mend_t *mend = work->mend;
    recovery_t recovery = RECOVERY_NONE;
    if (mend->setting->phase_gain > 0 && !mend->may_search && follow_turns(work, mend->setting)) {
        recovery = read_turns(work, 0, work->count, 1);
    }
    if (recovery || !follow_turns(work, NULL)) {
        return recovery;
    }
    if (!mend->may_search) {
        return read_turns(work, 0, work->count, 1);
    }
    /* One revolution that has lost count may outvote another that is right. */
    for (unsigned i = 0; !recovery && work->count > 1 && i < work->count; i++) {
        recovery = read_turns(work, i, 1, 1);
    }
    return recovery ? recovery : read_turns(work, 0, work->count, LIST);
}

recovery_t mend_field(const mend_t *mend)
{
    work_t work = {.mend = mend, .bits = MARK_BITS + 8 * mend->size};
    work.cells = 2 * work.bits + MOST_SLIP;
    for (unsigned i = 0; i < mend->turns && work.count < MOST_MERGED; i++) {
        if (mend->anchors[i].rate > 0) {
            work.anchors[work.count++] = mend->anchors[i];
        }
    }
    if (work.count == 0 || mend->size > MEND_MOST_BYTES) {
        return RECOVERY_NONE;
    }
    work.odds = malloc((2 * work.count + 1) * work.cells * sizeof *work.odds);
    work.back = malloc(work.bits * sizeof *work.back);
    work.reading = malloc(mend->size + 1);
    recovery_t recovery = RECOVERY_NONE;
    if (work.odds && work.back && work.reading) {
        for (unsigned i = 0; i < work.count; i++) {
            work.turns[i].odds = work.odds + (2 * i + 1) * work.cells;
            work.turns[i].offsets = work.turns[i].odds + work.cells;
        }
        recovery = read_field(&work);
    }
    free(work.odds);
    free(work.back);
    free(work.reading);
    return recovery;
}
