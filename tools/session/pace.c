#include "tools/session/pace.h"

static const double longest_lag = 0.25; /* seconds */

tstates_t pace_target(pace_t *pace, double hertz, tstates_t now, double host_time)
{
    double due = (double)pace->time + (host_time - pace->host_time) * hertz;
    double lag = (due - (double)now) / hertz;
    /* The machine gets ahead by a reset or a snapshot, and behind when the host was busy. */
    if (pace->hertz != hertz || lag > longest_lag || lag < -longest_lag) {
        *pace = (pace_t){.hertz = hertz, .host_time = host_time, .time = now};
        return now;
    }
    return (tstates_t)due;
}

void pace_release(pace_t *pace)
{
    pace->hertz = 0;
}
