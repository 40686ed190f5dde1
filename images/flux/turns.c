#include "images/flux/turns.h"

#include "images/flux/cells.h"

#include <math.h>
#include <string.h>

/* In nanoseconds. Drives turn at 300 or 360 rpm, and a few at half or twice that. */
static const double SLOW_TURN = 200e6, FAST_TURN = 166.67e6, LEAST_TURN = 80e6, MOST_TURN = 450e6;
static const double LEAST_USUAL_TURN = 150e6, MOST_USUAL_TURN = 220e6;

enum { REMEMBERED_IDS = 8 };

static bool is_near(double value, double wanted, double part)
{
    return fabs(value - wanted) <= wanted * part;
}

/* 0 unless they come once a revolution. A hard-sectored disk gives many more. */
static double period_of_indexes(const flux_t *flux)
{
    double period = flux->index_count > 1 ? flux->indexes[1] - flux->indexes[0] : 0;
    for (unsigned i = 2; i < flux->index_count; i++) {
        if (!is_near(flux->indexes[i] - flux->indexes[i - 1], period, 0.15)) {
            return 0;
        }
    }
    return flux->from_cells || (period >= LEAST_TURN && period <= MOST_TURN) ? period : 0;
}

static double period_of_ids(const flux_t *flux, coding_t coding, clocked_t *clocked)
{
    struct {
        uint8_t field[1 + ID_BYTES + CRC_BYTES];
        double time;
    } seen[REMEMBERED_IDS + 1];
    unsigned count = 0;
    if (!clock_run(flux, 0, flux_find(flux, MOST_TURN), coding, clock_settings[0], clocked)) {
        return 0;
    }
    mark_t mark = {0};
    while (cells_find_mark(&clocked->cells, coding.encoding, mark.at, SIZE_MAX, &mark)) {
        if (mark.value != MARK_ID || cells_read(&clocked->cells, coding.encoding, mark.at,
                                                seen[count].field, sizeof seen->field) > 1) {
            continue;
        }
        seen[count].time = clocked_time_of(clocked, flux, mark.at);
        for (unsigned i = 0; i < count; i++) {
            double period = seen[count].time - seen[i].time;
            if (period > LEAST_USUAL_TURN && period < MOST_USUAL_TURN &&
                memcmp(seen[i].field, seen[count].field, sizeof seen->field) == 0) {
                return period;
            }
        }
        count += count < REMEMBERED_IDS;
    }
    return 0;
}

turns_t turns_find(const flux_t *flux, coding_t coding, clocked_t *scratch)
{
    double period = period_of_indexes(flux), end = flux->count ? flux->times[flux->count - 1] : 0;
    unsigned believed = period > 0 ? flux->index_count : 0;
    bool is_usual = is_near(period, SLOW_TURN, 0.03) || is_near(period, FAST_TURN, 0.03);
    if (!flux->from_cells && (flux->indexes_in_doubt || !is_usual)) {
        double measured = period_of_ids(flux, coding, scratch);
        if (measured > 0 && !is_near(period, measured, 0.005)) {
            period = measured;
            believed = 0;
        } else if (period == 0) {
            period = end > SLOW_TURN && end < 1.5 * SLOW_TURN ? end : SLOW_TURN;
        }
    }
    period = period > 0 ? period : SLOW_TURN;
    turns_t turns = {.count = 1};
    turns.starts[1] = believed || flux->index_count == 1 ? flux->indexes[0] : 0;
    if (!believed && turns.starts[1] + period > end) {
        turns.starts[1] = turns.starts[1] > period / 2 ? turns.starts[1] - period : turns.starts[1];
    }
    turns.starts[0] = turns.starts[1] - period;
    do {
        turns.starts[turns.count + 1] = turns.count < believed ? flux->indexes[turns.count]
                                                               : turns.starts[turns.count] + period;
        turns.count++;
    } while (turns.count < MOST_TURNS && turns.starts[turns.count] + period / 100 < end);
    return turns;
}

double turns_position(const turns_t *turns, double time)
{
    unsigned turn = 0;
    while (turn + 1 < turns->count && time >= turns->starts[turn + 1]) {
        turn++;
    }
    return turn + (time - turns->starts[turn]) / (turns->starts[turn + 1] - turns->starts[turn]);
}

double turns_time(const turns_t *turns, double position)
{
    unsigned turn = position < 0              ? 0
                    : position < turns->count ? (unsigned)position
                                              : turns->count - 1;
    return turns->starts[turn] +
           (position - turn) * (turns->starts[turn + 1] - turns->starts[turn]);
}
