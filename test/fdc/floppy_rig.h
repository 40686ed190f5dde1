/* An 8272 on its own, with a driver that is never late. Bytes are written as hex: "0F 00 05". */
#ifndef COBRA80_TEST_FDC_FLOPPY_RIG_H
#define COBRA80_TEST_FDC_FLOPPY_RIG_H

#include "fdc/fdc.h"
#include "test/support/support.h"

typedef struct {
    fdc_t fdc;
    fdc_time_t now;
    uint8_t data[2 * FDC_MAX_SECTOR]; /* what the last command read, or is to write */
    size_t count;                     /* how much of it has moved */
    size_t terminal_count; /* TC comes with the request for this byte, from 1; 0 is never */
} floppy_t;

/* A disk that lasts until the test ends. Sector R of side H is filled with H * 80h + R. */
disk_t *floppy_disk(media_t media, encoding_t encoding, unsigned heads, unsigned sectors,
                    unsigned size_code, unsigned interleave);
disk_t *floppy_standard_disk(void);

/* A fresh controller, told to use 1 ms steps, a 2 ms head load and no DMA, with `disk` in drive 0.
 */
floppy_t *floppy_start(disk_t *disk);

void floppy_send(floppy_t *floppy, const char *hex);
void floppy_wait(floppy_t *floppy, fdc_time_t length);
void floppy_await_interrupt(floppy_t *floppy);

/* Moves data until `count` reaches `limit`, or the execution phase ends. */
void floppy_move(floppy_t *floppy, size_t limit);

/* Moves the rest of the data, and returns the result. floppy_command sends a command first. */
const char *floppy_finish(floppy_t *floppy);
const char *floppy_command(floppy_t *floppy, const char *hex);

#endif
