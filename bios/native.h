/* Watches the console entries of a BIOS that is the guest's own. It never changes the machine. */
#ifndef COBRA80_BIOS_NATIVE_H
#define COBRA80_BIOS_NATIVE_H

#include "bios/bios.h"

typedef struct {
    uint16_t table; /* the BIOS's jump table; 0 until one is found */
    bool waits_for_key;
} native_t;

/* The jump table that page zero names, if it looks like one; otherwise 0. */
uint16_t native_find_table(const machine_t *machine);

/* The CPU has arrived at a watched address. `bios` lends its terminal and its listener. */
void native_arrive(native_t *native, bios_t *bios, const machine_t *machine);

#endif
