/* Tells a guest that polls the console because it is waiting for a key from one that polls in the
 * course of its work, as DIR and BASIC do. It only looks, so the answer is the host's to use. */
#ifndef COBRA80_BIOS_POLL_WATCH_H
#define COBRA80_BIOS_POLL_WATCH_H

#include "bios/bios.h"

typedef struct {
    bool waiting;
    bool in_doubt;  /* it has polled slowly for long, changing little: see bios/key_probe.h */
    uint64_t polls; /* since the guest last did anything else with the BIOS */
    tstates_t quiet_since; /* the first of them */
    uint64_t sampled_poll; /* 0 if there is no sample */
    unsigned comparisons;  /* of memory with this sample */
    z80_t sampled_cpu;
    uint8_t sampled_memory[0x10000];
} poll_watch_t;

/* Starts afresh: the guest has had a key, or has done something. */
void poll_watch_reset(poll_watch_t *watch);

void poll_watch_hear(poll_watch_t *watch, const machine_t *machine, const event_t *event);

#endif
