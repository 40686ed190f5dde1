/* Is the guest waiting, and why do we think so?
 *
 * A guest inside CONIN is waiting. One that polls CONST may be waiting too, or may only look for a
 * break key in the course of its work, as DIR and BASIC do. Its polls are watched to tell which.
 * Only a repeated state is proof. The other signs are good enough to give it a key that is to hand,
 * but not to end its run.
 *
 * The host passes every event to waiting_hear, and calls waiting_reset whenever it has given the
 * computer an input or changed it. Nothing here changes the computer. */
#ifndef COBRA80_BIOS_WAITING_H
#define COBRA80_BIOS_WAITING_H

#include "bios/computer.h"

enum { WAITING_PATIENCE_MINUTES = 10, WAITING_WITNESSES = 8 };

typedef enum {
    WAIT_NONE,
    WAIT_IN_CONIN,
    WAIT_POLLS_REPEAT, /* it has come back to the same registers and memory */
    WAIT_POLLS_COUNT,  /* it polls fast, and changes only a counter */
    WAIT_POLLS_ANSWER, /* it polls slowly, changes little, and would answer an ordinary key */
    WAIT_FOR_READER,   /* for the reader file's next byte */
    WAIT_FOR_SERIAL,
    WAIT_HALTED, /* and no interrupt can come */
} wait_reason_t;

/* What to do with a guest that will never get another key. */
typedef enum {
    VERDICT_GO_ON,   /* it may still get somewhere */
    VERDICT_STARVED, /* it needs a key */
    VERDICT_CUT_OFF, /* it has polled for all of our patience, and may have been computing */
} wait_verdict_t;

typedef struct {
    wait_reason_t sign;               /* what the polls show */
    bool in_doubt;                    /* waiting_probe has something to try */
    bool reads_clock;                 /* between its polls */
    uint64_t polls;                   /* since the guest last did anything else with the BIOS */
    tstates_t quiet_since, polled_at; /* the first of them, and the last */
    uint64_t sampled_poll;            /* 0 if there is no sample */
    z80_t sampled_cpu;
    /* What programs see; then, with banks, the system's memory below the common base. */
    uint8_t sampled_memory[2 * MACHINE_ADDRESSES];
    uint32_t witnesses[WAITING_WITNESSES]; /* places that differed lately; only a short cut */
    unsigned next_witness;
} waiting_t;

void waiting_reset(waiting_t *waiting);
void waiting_hear(waiting_t *waiting, const machine_t *machine, const event_t *event);

/* A BASIC loop that stirs its random numbers until a key comes polls just as one that computes. If
 * there is such a doubt, this tries some keys and then puts the computer back as it was. Its
 * listener hears nothing of that, but the hooks on its machine do. */
void waiting_probe(waiting_t *waiting, computer_t *computer);

wait_reason_t waiting_reason(const waiting_t *waiting, const computer_t *computer);

/* Whether the guest seems to wait for a key, blocked or polling, and has none on its way. */
bool waiting_wants_key(const waiting_t *waiting, const computer_t *computer);

wait_verdict_t waiting_verdict(const waiting_t *waiting, const computer_t *computer);

/* It decides when a script's next key is given, so an exact run needs it in its snapshots. */
void waiting_archive(waiting_t *waiting, archive_t *archive);

/* A clause for the user, such as "it is inside CONIN". */
const char *waiting_text(wait_reason_t reason);

#endif
