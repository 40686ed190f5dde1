/* The order of a track's sectors that joins them best, when no rule gives it. */
#ifndef COBRA80_IMAGES_DETECT_CHAIN_H
#define COBRA80_IMAGES_DETECT_CHAIN_H

#include <stdint.h>

enum { CHAIN_MOST_SECTORS = 64 };

typedef struct {
    unsigned sectors;
    int weights[CHAIN_MOST_SECTORS][CHAIN_MOST_SECTORS]; /* from one sector to another */
} links_t;

void links_clear(links_t *links, unsigned sectors);
int chain_weight(const links_t *links, const uint8_t *table);

/* What no order can outweigh. */
int chain_bound(const links_t *links);

/* The best order that it can find from `start`, and the best of those that are one move from it. */
void chain_sectors(const links_t *links, unsigned start, uint8_t *best, uint8_t *next_best);

#endif
