/* Everything that was done to the computer from outside, with its time, so that a replay can do it
 * again: inputs, and the changes that the user made in the debugger. */
#ifndef COBRA80_TOOLS_DEBUGGER_JOURNAL_H
#define COBRA80_TOOLS_DEBUGGER_JOURNAL_H

#include "bios/computer.h"

typedef enum { CHANGE_INPUT, CHANGE_MEMORY, CHANGE_PORT, CHANGE_REGISTERS } change_kind_t;

typedef struct {
    change_kind_t kind;
    union {
        input_t input;
        struct {
            uint16_t address;
            uint8_t value, bank;
        };
        z80_t registers;
    };
    /* A BIOS call may end, or begin to wait, in no time, so the time alone does not say when. */
    tstates_t time;
    bool in_call, waiting;
} change_t;

/* Fills in when the change is made. */
void change_stamp(change_t *change, const computer_t *computer, tstates_t time);
void change_make(const change_t *change, computer_t *computer);

/* Makes a stamped change again. The computer must have reached its time. */
void change_repeat(const change_t *change, computer_t *computer);

/* Ends a BIOS call that has nothing left to do but return. It takes no time. */
void journal_finish_call(computer_t *computer);

#endif
