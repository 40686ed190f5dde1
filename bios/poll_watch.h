/* The names that the snapshot code still uses for bios/waiting.h. */
#ifndef COBRA80_BIOS_POLL_WATCH_H
#define COBRA80_BIOS_POLL_WATCH_H

#include "bios/waiting.h"

typedef waiting_t poll_watch_t;

#endif
