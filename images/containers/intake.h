/* How the flux containers fill a disk. They hand over one track's flux at a time; a few tracks are
 * decoded together, on the host's cores if it lends them, and their flux is then let go. */
#ifndef COBRA80_IMAGES_CONTAINERS_INTAKE_H
#define COBRA80_IMAGES_CONTAINERS_INTAKE_H

#include "images/containers/reader.h"
#include "images/flux/flux.h"

enum { INTAKE_BATCH = 16 };

/* Start from {reader, total}. */
typedef struct {
    reader_t *reader;
    unsigned total, done; /* tracks */
    struct {
        unsigned number;
        flux_t flux;
        track_t track;
        bool is_decoded;
    } batch[INTAKE_BATCH];
    unsigned count;
    size_t pulses;
} intake_t;

/* Takes the flux over. `number` is cylinder * 2 + side. False once the file has been refused. */
bool intake_add(intake_t *intake, unsigned number, flux_t *flux);
void intake_finish(intake_t *intake);

/* Moves a track onto the disk. If it is not `is_decoded`, memory ran out. False as above. */
bool reader_take_track(reader_t *reader, unsigned number, track_t *track, bool is_decoded);

#endif
