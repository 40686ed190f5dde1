/* The board's one queue of events. Each source has at most one that is pending, so the queue is a
 * time for each. Of two at the same time, the source that is listed first goes first. */
#ifndef COBRA80_MACHINE_EVENTS_H
#define COBRA80_MACHINE_EVENTS_H

#include "machine/clock.h"

typedef enum {
    EVENT_SOURCE_FDC,
    EVENT_SOURCE_CTC,
    EVENT_SOURCE_SYNC,      /* an edge of the vertical sync */
    EVENT_SOURCE_INTERRUPT, /* an edge of BASIC's 50 Hz interrupt */
    EVENT_SOURCE_POWER_ON,  /* the end of the hold on the startup map */
    EVENT_SOURCES,
} event_source_t;

typedef struct {
    tstates_t due[EVENT_SOURCES]; /* MACHINE_NEVER for none */
    tstates_t next;               /* the earliest of them */
} event_queue_t;

static inline void event_queue_set(event_queue_t *queue, event_source_t source, tstates_t time)
{
    queue->due[source] = time;
    for (unsigned other = 0; other < EVENT_SOURCES; other++) {
        time = earlier_time(time, queue->due[other]);
    }
    queue->next = time;
}

static inline event_source_t event_queue_first(const event_queue_t *queue)
{
    event_source_t source = 0;
    while (queue->due[source] != queue->next) {
        source++;
    }
    return source;
}

#endif
