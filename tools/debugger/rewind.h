/* Going backwards, which is done by running parts of the past forwards and looking. Each of these
 * leaves the monitor without breakpoints. */
#ifndef COBRA80_TOOLS_DEBUGGER_REWIND_H
#define COBRA80_TOOLS_DEBUGGER_REWIND_H

#include "tools/debugger/breakpoints.h"

typedef struct {
    history_t *history;
    break_monitor_t *monitor;
    bool (*gives_up)(const void *context); /* asked now and then during a long search */
    const void *context;
} rewind_t;

/* Returns how many steps it went, which is fewer at the start of the history. */
uint64_t rewind_steps(const rewind_t *rewind, uint64_t steps);

/* The last hit before now, or also at now if `inclusive`. The computer is left anywhere. */
hit_t rewind_find(const rewind_t *rewind, const breakpoint_t *list, size_t count, bool inclusive);

/* The last hit of one breakpoint from `since` to now. */
hit_t rewind_find_since(const rewind_t *rewind, const breakpoint_t *breakpoint, tstates_t since);

#endif
