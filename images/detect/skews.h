/* The sector orders that are worth trying on a grid, found from how well each sector of a track
 * runs on into each other one, over the whole disk. That needs no directory. */
#ifndef COBRA80_IMAGES_DETECT_SKEWS_H
#define COBRA80_IMAGES_DETECT_SKEWS_H

#include "images/detect/maker.h"

enum { SKEWS_MOST = 32 };

typedef struct {
    uint8_t table[FORMAT_MAX_SECTORS];
    unsigned weight;
} skew_t;

typedef struct {
    skew_t skews[SKEWS_MOST]; /* the heaviest first; a clear favourite leaves few others */
    unsigned count;
} skews_t;

/* `directory` is the track whose sectors say where an order may start. */
void skews_suggest(const sample_t *sample, const maker_t *maker, const candidate_t *grid,
                   unsigned directory, skews_t *suggested);

#endif
