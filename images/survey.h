/* A disk's physical layout in a few figures, and the tracks that depart from it. Nothing here
 * depends on a CP/M format: the BIOS's translation is a third thing, format_t's `skew`. */
#ifndef COBRA80_IMAGES_SURVEY_H
#define COBRA80_IMAGES_SURVEY_H

#include "images/format.h"

typedef struct {
    unsigned cylinders, heads; /* up to the last track of the usual shape */
    track_shape_t shape;       /* the usual one; no sectors on an unformatted disk */
    uint8_t first_id[DISK_MAX_HEADS];
    uint8_t id_head[DISK_MAX_HEADS]; /* what each side's ID fields usually say */
    bool double_step;                /* a 40-track disk read in an 80-track drive */
    unsigned interleave; /* places from one sector ID to the next: 1 in order, 0 if irregular */
    int track_skew;      /* places by which the first ID moves on a cylinder; -1 if irregular */
} survey_t;

survey_t survey_disk(const disk_t *disk);

/* The same, with `shape` taken for the usual one unless it has no sectors. */
survey_t survey_disk_as(const disk_t *disk, track_shape_t shape);
track_shape_t survey_track_shape(const track_t *track);

/* Appends a line, ending in \n, for each run of tracks that is empty, has another shape, or has
 * odd ID fields. Damaged sectors are not its business. Returns how many lines. */
unsigned survey_irregularities(const disk_t *disk, const survey_t *survey, buffer_t *out);

#endif
