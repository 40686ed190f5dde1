/* The TV's beam. It is drawn late: just before video RAM or the border changes, it catches up with
 * the time. It is an output, and no part of the emulated state. */
#ifndef COBRA80_MACHINE_BEAM_H
#define COBRA80_MACHINE_BEAM_H

#include "machine/clock.h"
#include "video/picture.h"

typedef struct {
    bool following;
    tstates_t position;      /* in cells, from the top left corner of the first picture */
    picture_scan_t scans[2]; /* of even and odd pictures */
} beam_t;

/* Starts following, as if the screen had always been as it is. */
void beam_start(beam_t *beam, const uint8_t *screen, unsigned border, tstates_t now);
void beam_catch_up(beam_t *beam, const uint8_t *screen, unsigned border, tstates_t now);

/* The last picture that the beam has finished. */
const picture_scan_t *beam_last_scan(const beam_t *beam);

#endif
