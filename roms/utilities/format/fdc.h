/* The 8272 at its ports, polled, without the terminal count. */
#ifndef COBRA80_ROMS_UTILITIES_FORMAT_FDC_H
#define COBRA80_ROMS_UTILITIES_FORMAT_FDC_H

#include <stdint.h>

/* A command's bytes; after fdc_run, its result's. */
extern uint8_t fdc_bytes[9];

/* Sends `length` bytes of a command, moves the bytes of its execution phase from or to `data`,
 * and collects the result. Returns how far `data` has advanced. */
uint8_t *fdc_run(uint8_t length, uint8_t *data);

#endif
