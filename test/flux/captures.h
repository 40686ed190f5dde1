/* Flux captures of our own making: clean or worn, as SCP or KryoFlux. The tests, the fuzzers' seeds
 * and the benchmark share this, so it uses nothing of Check. */
#ifndef COBRA80_TEST_FLUX_CAPTURES_H
#define COBRA80_TEST_FLUX_CAPTURES_H

#include "images/disk.h"
#include "images/flux/flux.h"

/* Times are standard deviations in nanoseconds; counts are for each revolution. */
typedef struct {
    uint64_t seed;
    unsigned revolutions; /* 0 for 3 */
    double fixed, shift;  /* noise and peak shift, which are on the disk */
    double jitter, wobble /* per cent of the speed */, dropouts, spikes;
    double slowness; /* by which every time is multiplied; 0 for 1 */
    double turned;   /* the angle at which the track's own start lies */
    /* A blemish: noise on the disk between two angles, or silence there if `blemish` is 0. */
    double blemish_from, blemish_to, blemish;
} wear_t;

/* One revolution of perfect flux. */
flux_t capture_clean(const disk_t *disk, const track_t *track);

/* New readings of the first revolution of `clean`. */
flux_t capture_worn(const flux_t *clean, const wear_t *wear);

/* Both at once, for a track of a disk. Its number goes into the seed. */
flux_t capture_track(const disk_t *disk, unsigned cylinder, unsigned head, wear_t wear);

/* Appends a track, numbered cylinder * 2 + side, to an SCP file, which may be empty at first. Every
 * track must have as many revolutions. The flux is freed. */
void capture_add_scp(buffer_t *file, unsigned number, flux_t flux);
buffer_t capture_scp(const disk_t *disk, wear_t wear);

/* The same for one KryoFlux stream. */
buffer_t capture_kryoflux(flux_t flux);

#endif
