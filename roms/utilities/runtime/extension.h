/* The extension of cobra80's BIOS, which docs/bios.md describes. */
#ifndef COBRA80_ROMS_UTILITIES_RUNTIME_EXTENSION_H
#define COBRA80_ROMS_UTILITIES_RUNTIME_EXTENSION_H

#include "roms/utilities/runtime/cpm.h"

enum {
    EXTENSION_EXIT = 0,
    EXTENSION_FLUSH = 1,
    EXTENSION_GET_FORMAT = 4,
    EXTENSION_SET_FORMAT = 5,
    EXTENSION_GET_SERIAL = 6,
    EXTENSION_SET_SERIAL = 7,
    EXTENSION_PLAN_TRACK = 9,
};

extern const uint8_t *extension_entry;

/* Finds the entry, or ends the program with a message if this BIOS has none. Call it first. */
void need_extension(void);

/* Calls it with E = argument and HL = extension_block, which starts as format_name. */
uint8_t extension(uint8_t function, uint8_t argument);
extern void *extension_block;
extern char format_name[32];

#endif
