/* Keeps emulated time in step with the host's clock. */
#ifndef COBRA80_TOOLS_SESSION_PACE_H
#define COBRA80_TOOLS_SESSION_PACE_H

#include "core/z80.h"
#include "tools/session/host.h"

typedef struct {
    double hertz; /* 0 after a stretch without pacing */
    double host_time;
    tstates_t time; /* what the emulated time was to be at `host_time` */
} pace_t;

/* The emulated time that is due at `host_time`. A host that has fallen far behind is forgiven. */
tstates_t pace_target(pace_t *pace, double hertz, tstates_t now, double host_time);

/* The next target starts afresh. */
void pace_release(pace_t *pace);

#endif
