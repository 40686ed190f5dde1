#include "images/flux/follow.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BEAM = 6, ANCHOR_PULSES = 40, RUN_KINDS = 5, NEARBY = 12, SHIFT_ROUNDS = 3 };

/* Costs and odds are natural logarithms. */
static const float TIMING_COST = 22; /* for an error of a whole cell */
static const float SPIKE_COST = 9, SILENCE_COST = 8, GRAMMAR_COST = 5, BEAM_WIDTH = 13;
static const float PULSE_ODDS = 10, NO_PULSE_ODDS = -9, OUTLIER_COST = 4.5F, OUTLIER_SPREAD = 2;
static const float LEAST_VARIANCE = 0.008F, MOST_DRIFT = 0.3F;

/* One way of counting the cells so far. */
typedef struct {
    float cost, carry, rate;
    int cell;
    uint8_t parent;
    bool skipped; /* it took the latest pulse for a spike */
} path_t;

typedef struct {
    int cell;
    uint8_t parent;
    bool skipped;
} step_t;

typedef struct {
    int cell; /* a spike has that of the pulse before it */
    bool is_spike;
    uint8_t kind; /* the runs before and after it, or 0 */
    float error;  /* in cells */
} pulse_t;

typedef struct {
    const flux_t *flux;
    encoding_t encoding;
    anchor_t anchor;
    int cells;
    clock_setting_t setting;
    pulse_t *pulses; /* the first is the anchor */
    size_t count;
    float misfit;
} follower_t;

anchor_t anchor_before(const clocked_t *clocked, const flux_t *flux, size_t cell)
{
    size_t end = clocked_pulse_at(clocked, cell);
    while (end > 1 && clocked->cell_of[end - 1] == clocked->cell_of[end - 2]) {
        end--;
    }
    if (end < ANCHOR_PULSES / 4) {
        return (anchor_t){0};
    }
    const uint32_t *times = flux->times + clocked->first;
    double n = 0, t = 0, c = 0, tt = 0, tc = 0;
    for (size_t i = end > ANCHOR_PULSES ? end - ANCHOR_PULSES : 0; i < end; i++) {
        double time = (double)times[i] - times[end - 1];
        double place = (double)clocked->cell_of[i] - clocked->cell_of[end - 1];
        if (i + 1 == end || clocked->error[i] != ERROR_ILLEGAL) {
            n++;
            t += time;
            c += place;
            tt += time * time;
            tc += time * place;
        }
    }
    double spread = n * tt - t * t, rate = spread > 0 ? (n * tc - t * c) / spread : 0;
    if (fabs(rate * clocked->coding.cell_time - 1) > MOST_DRIFT) {
        return (anchor_t){0};
    }
    return (anchor_t){.pulse = clocked->first + end - 1,
                      .cell = -(int)(cell - clocked->cell_of[end - 1]),
                      .lag = (float)((c - rate * t) / n),
                      .rate = (float)rate};
}

/* Two paths that have counted alike have the same future, so only the cheaper is kept. */
static unsigned offer(path_t paths[BEAM], unsigned count, path_t path)
{
    unsigned worst = 0;
    for (unsigned i = 0; i < count; i++) {
        if (paths[i].cell == path.cell && paths[i].skipped == path.skipped) {
            paths[i] = path.cost < paths[i].cost ? path : paths[i];
            return count;
        }
        worst = paths[i].cost > paths[worst].cost ? i : worst;
    }
    if (count < BEAM) {
        paths[count++] = path;
    } else if (path.cost < paths[worst].cost) {
        paths[worst] = path;
    }
    return count;
}

/* MFM's longest run can only start on a data cell. FM's can only start on a clock. */
static float run_cost(encoding_t encoding, int from, int run)
{
    if (run > longest_run(encoding)) {
        return SILENCE_COST;
    }
    bool from_data = from % 2 != 0;
    return run == longest_run(encoding) && from_data != (encoding == ENCODING_MFM) ? GRAMMAR_COST
                                                                                   : 0;
}

static void steer(const follower_t *follower, float error, float *carry, float *rate)
{
    float nominal = follower->anchor.rate, shortest = (float)shortest_run(follower->encoding);
    float believed = error < -0.5F ? -0.5F : error > 0.5F ? 0.5F : error;
    float steered = *rate - believed * follower->setting.rate_gain * nominal / (1.3F * shortest);
    *carry = error - believed * follower->setting.phase_gain;
    *rate = fabsf(steered - nominal) < nominal * MOST_DRIFT ? steered : *rate;
}

static unsigned advance(const follower_t *follower, const path_t *paths, unsigned count,
                        size_t pulse, path_t next[BEAM])
{
    const flux_t *flux = follower->flux;
    float interval = clock_interval(flux, pulse, follower->setting.shift);
    float ahead = pulse + 1 < flux->count ? clock_interval(flux, pulse + 1, 0) : INFINITY;
    int shortest = shortest_run(follower->encoding);
    bool crowded = ahead * paths[0].rate < 0.75F * (float)shortest;
    unsigned made = 0;
    for (unsigned i = 0; i < count; i++) {
        const path_t *from = &paths[i];
        float cells = from->carry + from->rate * interval, least = INFINITY;
        cells = cells < (float)follower->cells ? cells : (float)follower->cells;
        int first = cells > (float)shortest ? (int)cells : shortest;
        for (int run = first; run <= first + 1; run++) {
            float error = cells - (float)run;
            float cost =
                TIMING_COST * error * error + run_cost(follower->encoding, from->cell, run);
            least = cost < least ? cost : least;
            if (cost < BEAM_WIDTH) {
                path_t path = {from->cost + cost, 0,          from->rate,
                               from->cell + run,  (uint8_t)i, false};
                steer(follower, error, &path.carry, &path.rate);
                made = offer(next, made, path);
            }
        }
        if (crowded || least > 2) {
            made = offer(
                next, made,
                (path_t){from->cost + SPIKE_COST, cells, from->rate, from->cell, (uint8_t)i, true});
        }
    }
    return made;
}

/* Puts the cheapest first, drops the hopeless, and returns how many are left. */
static unsigned prune(const path_t *offered, unsigned count, path_t paths[BEAM], float *total)
{
    unsigned best = 0, kept = 1;
    for (unsigned i = 1; i < count; i++) {
        best = offered[i].cost < offered[best].cost ? i : best;
    }
    paths[0] = offered[best];
    paths[0].cost = 0;
    for (unsigned i = 0; i < count; i++) {
        if (i != best && offered[i].cost - offered[best].cost < BEAM_WIDTH) {
            paths[kept] = offered[i];
            paths[kept++].cost -= offered[best].cost;
        }
    }
    *total += offered[best].cost;
    return kept;
}

/* Gives each pulse its cell. Unless it is to `keep` them, it only finds the misfit. */
static bool count_cells(follower_t *follower, bool keep)
{
    anchor_t anchor = follower->anchor;
    size_t most = (size_t)follower->cells * 5 / 4 + ANCHOR_PULSES;
    most =
        most < follower->flux->count - anchor.pulse ? most : follower->flux->count - anchor.pulse;
    step_t(*steps)[BEAM] = keep ? malloc(most * sizeof *steps) : NULL;
    follower->pulses = keep ? malloc(most * sizeof *follower->pulses) : NULL;
    if (keep && (!steps || !follower->pulses)) {
        free(steps);
        return false;
    }
    path_t paths[BEAM] = {{.carry = anchor.lag, .rate = anchor.rate, .cell = anchor.cell}};
    unsigned count = 1;
    float total = 0;
    size_t n = 1;
    for (; n < most && paths[0].cell < follower->cells; n++) {
        path_t next[BEAM] = {0};
        count = prune(next, advance(follower, paths, count, anchor.pulse + n, next), paths, &total);
        for (unsigned i = 0; keep && i < count; i++) {
            steps[n][i] = (step_t){paths[i].cell, paths[i].parent, paths[i].skipped};
        }
    }
    follower->count = n;
    follower->misfit = total / (float)n;
    if (keep) {
        follower->pulses[0] = (pulse_t){.cell = anchor.cell};
        for (unsigned path = 0; n-- > 1; path = steps[n][path].parent) {
            follower->pulses[n] =
                (pulse_t){.cell = steps[n][path].cell, .is_spike = steps[n][path].skipped};
        }
    }
    free(steps);
    return true;
}

/* A pulse is pushed away from a near neighbour, so its shift depends on the runs beside it. */
static void classify(follower_t *follower)
{
    pulse_t *pulses = follower->pulses;
    int longest = longest_run(follower->encoding);
    for (size_t i = 1; i + 1 < follower->count; i++) {
        int before = pulses[i].cell - pulses[i - 1].cell,
            after = pulses[i + 1].cell - pulses[i].cell;
        if (before > 0 && before <= longest && after > 0 && after <= longest) {
            pulses[i].kind = (uint8_t)(before * RUN_KINDS + after);
        }
    }
}

/* Runs the loop over the counted pulses forwards and then backwards, and takes the mean. */
static void measure(follower_t *follower, const float shifts[RUN_KINDS * RUN_KINDS])
{
    pulse_t *pulses = follower->pulses;
    const uint32_t *times = follower->flux->times + follower->anchor.pulse;
    float carry = follower->anchor.lag, rate = follower->anchor.rate;
    for (int backwards = 0; backwards <= 1; backwards++) {
        float sign = backwards ? -1 : 1;
        for (size_t step = 1; step < follower->count; step++) {
            size_t i = backwards ? follower->count - 1 - step : step, later = i + (size_t)backwards;
            float error = carry + rate * (float)(times[later] - times[later - 1]) -
                          (float)(pulses[later].cell - pulses[later - 1].cell) -
                          shifts[pulses[later].kind] + shifts[pulses[later - 1].kind];
            pulses[i].error = backwards ? (pulses[i].error + sign * error) / 2 : error;
            carry = error;
            if (!pulses[i].is_spike) {
                steer(follower, error, &carry, &rate);
            }
        }
        carry = -carry;
    }
}

static void measure_without_shift(follower_t *follower)
{
    float shifts[RUN_KINDS * RUN_KINDS] = {0};
    classify(follower);
    for (unsigned round = 0; round < SHIFT_ROUNDS; round++) {
        measure(follower, shifts);
        float sums[RUN_KINDS * RUN_KINDS] = {0}, counts[RUN_KINDS * RUN_KINDS] = {0}, most = 0;
        for (size_t i = 0; i < follower->count; i++) {
            sums[follower->pulses[i].kind] += follower->pulses[i].error;
            counts[follower->pulses[i].kind]++;
        }
        for (unsigned kind = 1; kind < RUN_KINDS * RUN_KINDS; kind++) {
            float change = 0.9F * sums[kind] / (counts[kind] + 8);
            shifts[kind] += change;
            most = fmaxf(most, fabsf(change));
        }
        if (most < 0.02F) {
            return;
        }
    }
    measure(follower, shifts);
}

static float squared_error(const pulse_t *pulse)
{
    float square = pulse->error * pulse->error;
    return pulse->is_spike || square > 0.25F ? 0.25F : square;
}

static float odds_at(float distance, float variance)
{
    float usual = distance * distance / (2 * variance);
    float outlier = OUTLIER_COST + usual / (OUTLIER_SPREAD * OUTLIER_SPREAD);
    float odds = PULSE_ODDS - (usual < outlier ? usual : outlier);
    return odds > NO_PULSE_ODDS ? odds : NO_PULSE_ODDS;
}

/* Where the pulses are far worse than in the rest of the field, they count for less. */
static void weigh(const follower_t *follower, cell_odds_t *evidence)
{
    const pulse_t *pulses = follower->pulses;
    int cells = follower->cells, longest = longest_run(follower->encoding);
    float usual = 0, nearby = 0;
    for (size_t i = 0; i < follower->count; i++) {
        usual += squared_error(&pulses[i]) / (float)follower->count;
        nearby += i < NEARBY ? squared_error(&pulses[i]) : 0;
    }
    usual = fmaxf(usual, LEAST_VARIANCE);
    for (size_t i = 1; i < follower->count; i++) {
        int from = pulses[i - 1].cell + 1, to = pulses[i].cell;
        for (int cell = from > 0 ? from : 0; to - from < longest && cell <= to && cell < cells;
             cell++) {
            evidence->odds[cell] = NO_PULSE_ODDS;
        }
    }
    for (size_t i = 0; i < follower->count; i++) {
        nearby += i + NEARBY < follower->count ? squared_error(&pulses[i + NEARBY]) : 0;
        nearby -= i > NEARBY ? squared_error(&pulses[i - NEARBY - 1]) : 0;
        float local = nearby / (2 * NEARBY + 1), variance = local > 2.5F * usual ? local : usual;
        float place = (float)pulses[i].cell + pulses[i].error;
        if (!(place > -1 && place < (float)cells)) {
            continue;
        }
        /* FM needs every clock, so a pulse that serves as one says nothing for a data cell. */
        bool is_clock =
            follower->encoding == ENCODING_FM && !pulses[i].is_spike && pulses[i].cell % 2 == 0;
        for (int cell = (int)(place + 1) - 1; !is_clock && cell <= (int)(place + 1); cell++) {
            float odds = odds_at(place - (float)cell, variance);
            if (cell >= 0 && cell < cells && odds > evidence->odds[cell]) {
                evidence->odds[cell] = odds;
            }
        }
        if (!pulses[i].is_spike && pulses[i].cell >= 0 && pulses[i].cell < cells) {
            evidence->offsets[pulses[i].cell] = pulses[i].error / sqrtf(variance);
        }
    }
}

float follow_misfit(const flux_t *flux, encoding_t encoding, anchor_t anchor, size_t cells,
                    clock_setting_t setting)
{
    follower_t follower = {flux, encoding, anchor, (int)cells, setting, NULL, 0, 0};
    count_cells(&follower, false);
    return follower.misfit;
}

bool follow_field(const flux_t *flux, encoding_t encoding, anchor_t anchor, size_t cells,
                  clock_setting_t setting, cell_odds_t *evidence)
{
    follower_t follower = {flux, encoding, anchor, (int)cells, setting, NULL, 0, 0};
    memset(evidence->odds, 0, cells * sizeof *evidence->odds);
    memset(evidence->offsets, 0, cells * sizeof *evidence->offsets);
    bool counted = count_cells(&follower, true);
    if (counted) {
        measure_without_shift(&follower);
        weigh(&follower, evidence);
    }
    free(follower.pulses);
    return counted;
}
