/* Raw images of the Altair's hard-sectored disks. Each sector is 137 bytes: 128 of data in a frame
 * with a track number, a stop byte and a checksum. The system tracks have one kind of frame, and
 * the rest another, in which the sectors are also renumbered. */
#ifndef COBRA80_IMAGES_ALTAIR_H
#define COBRA80_IMAGES_ALTAIR_H

#include "images/buffer.h"

typedef struct {
    unsigned sectors;       /* on a track */
    unsigned system_tracks; /* how many have the first kind of frame */
} altair_t;

bool altair_recognise(const uint8_t *bytes, size_t size, altair_t *altair);

/* The framing of a new disk with that many sectors on a track. */
altair_t altair_usual(unsigned sectors);

/* Appends the data of the whole tracks, each in the order of its sector numbers. */
void altair_unframe(const altair_t *altair, const uint8_t *bytes, size_t size, buffer_t *plain);

/* Puts `plain` back into `file`, which is the image as it was read, or is empty. The frame of a
 * sector whose data has not changed stays as it is. */
void altair_frame(const altair_t *altair, const buffer_t *plain, buffer_t *file);

#endif
