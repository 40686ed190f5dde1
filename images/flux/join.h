/* The flux behind an image's tracks, read again from its file. */
#ifndef COBRA80_IMAGES_FLUX_JOIN_H
#define COBRA80_IMAGES_FLUX_JOIN_H

#include "images/flux/flux.h"
#include "images/image.h"

/* Fills an empty flux_t, which the caller frees. False if the file has no flux for that track. */
bool image_read_flux(const image_t *image, const track_t *track, flux_t *flux);

/* Captures that each spoil another part of a sector can give it together. For each track on which
 * `best` leaves something to wish for, this decodes the revolutions of all the images as one, and
 * returns the good sectors that it finds. NULL when memory runs out. */
disk_t *flux_join(const image_t *const *images, unsigned count, const disk_t *best);

#endif
