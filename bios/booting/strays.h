/* Notices a guest that reaches for what only its maker's machine has: a port at which nothing
 * answers, or an address inside the BIOS that is none of its entries. It costs the guest no speed,
 * because it looks only at BIOS calls and between stretches of running. It changes nothing. */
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

/* The last port that went unanswered, if any has since `*ports_seen` was brought up to date. */
stray_t stray_at_port(const computer_t *computer, uint32_t *ports_seen);

/* A clause such as "reads port 5Ch". */
void stray_describe(stray_t stray, problem_t *text);

#endif
