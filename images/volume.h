/* A drive that is no floppy, such as a host folder: 128-byte records behind a DPB. The BIOS reaches
 * it without the 8272. Records count from the directory's first, with no skew; the reserved tracks
 * hold nothing. */
#ifndef COBRA80_IMAGES_VOLUME_H
#define COBRA80_IMAGES_VOLUME_H

#include "images/format.h"

/* The BIOS has room for this many blocks in a drive's allocation vector. */
enum { VOLUME_MAX_BLOCKS = 2048 };

typedef struct {
    dpb_t dpb;
    void *context;
    bool (*read)(void *context, uint32_t record, uint8_t bytes[RECORD_SIZE]);
    bool (*write)(void *context, uint32_t record, const uint8_t bytes[RECORD_SIZE]);
    /* The BDOS is about to log the drive in afresh, so its contents may change now. A program may
     * still have files open. */
    void (*refresh)(void *context);
} volume_t;

#endif
