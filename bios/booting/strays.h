/* Notices a guest that reaches for what only its maker's machine has: a port at which nothing
 * answers, or an address inside the BIOS that is none of its entries. Nothing here changes a run.
 *
 * Ports and BIOS calls can be looked at for free. A jump into the BIOS's tables shows only at a
 * stop, and stops slow the CPU, so whoever wants those sets them for a short while. */
#ifndef COBRA80_BIOS_BOOTING_STRAYS_H
#define COBRA80_BIOS_BOOTING_STRAYS_H

#include "bios/computer.h"

typedef enum { STRAY_NONE, STRAY_READS_PORT, STRAY_WRITES_PORT, STRAY_ENTERS_BIOS } stray_kind_t;

typedef struct {
    stray_kind_t kind;
    uint16_t where; /* the port or the address */
} stray_t;

/* What this event shows, if it is a call of our BIOS that the guest did not mean. */
stray_t stray_in_event(const computer_t *computer, const event_t *event);

/* Sets or clears STOP_STRAY on a program's start, and on all of the BIOS that is no code. */
void stray_set_stops(computer_t *computer, bool on);

/* After COMPUTER_BREAK. */
stray_t stray_at_stop(const computer_t *computer);

/* The last port that went unanswered, if any has since `*ports_seen` was brought up to date. */
stray_t stray_at_port(const computer_t *computer, uint32_t *ports_seen);

/* A clause such as "reads port 5Ch". */
void stray_describe(stray_t stray, problem_t *text);

#endif
