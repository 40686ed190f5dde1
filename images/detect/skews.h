/* The sector orders that are worth trying on a grid, found from how well each sector of a track
 * runs on into each other one. That needs no directory. */
#ifndef COBRA80_IMAGES_DETECT_SKEWS_H
#define COBRA80_IMAGES_DETECT_SKEWS_H

#include "images/detect/search.h"

enum { SKEWS_MOST = 32 };

typedef struct {
    uint8_t table[FORMAT_MAX_SECTORS]; /* see skew_apply */
    bool is_known;
    int weight;
} skew_t;

typedef struct {
    skew_t skews[SKEWS_MOST]; /* the heaviest first; a clear favourite leaves few others */
    unsigned count;
} skews_t;

/* `grid` has the directory's track in `dpb.off`. What is put in order is a track, or its first
 * `used` sectors, or with `spans_cylinder` a cylinder. */
void skews_suggest(const search_t *search, const candidate_t *grid, skews_t *suggested);
void skew_apply(const skew_t *skew, candidate_t *grid);

/* A quick look: what the best factor gains over no skew, for each hundred records. */
int skews_promise(const sample_t *sample, const candidate_t *grid);

#endif
