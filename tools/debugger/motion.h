/* Going forwards to a goal. The session does the running, at its own pace; a motion only bounds
 * each stretch, and says when it has arrived. */
#ifndef COBRA80_TOOLS_DEBUGGER_MOTION_H
#define COBRA80_TOOLS_DEBUGGER_MOTION_H

#include "tools/debugger/breakpoints.h"

typedef enum {
    MOTION_FREE,
    MOTION_STEP,    /* `goal` steps */
    MOTION_NEXT,    /* likewise, but a call, a block instruction or an interrupt is run whole */
    MOTION_FINISH,  /* as MOTION_NEXT, until the routine returns */
    MOTION_ADDRESS, /* until PC is `goal` */
    MOTION_TIME,    /* until T-state `goal` */
    MOTION_KEY,     /* until the guest wants a key, which is for the session to say */
} motion_kind_t;

typedef struct {
    motion_kind_t kind;
    uint64_t goal;
    tstates_t step_began;
    bool passing; /* over something, until a waypoint is reached with `stack` in SP */
    uint16_t stack;
    bool counts;  /* the step is no interrupt that is being passed over */
    bool returns; /* it leaves the routine, if it pops the stack */
} motion_t;

void motion_begin(motion_t *motion, break_monitor_t *monitor, motion_kind_t kind, uint64_t goal);
void motion_end(motion_t *motion, break_monitor_t *monitor);

/* How far the next stretch of running may go. */
tstates_t motion_limit(const motion_t *motion, const break_monitor_t *monitor);

/* Call this after each stretch. */
bool motion_has_arrived(motion_t *motion, break_monitor_t *monitor);

z80_instruction_t instruction_at(const machine_t *machine, uint16_t address,
                                 const z80_symbols_t *symbols);

#endif
