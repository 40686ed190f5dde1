/* What a copy of a disk lacks. Writing a file, reading it back and comparing finds every loss,
 * whatever the container. */
#ifndef COBRA80_IMAGES_LOSS_H
#define COBRA80_IMAGES_LOSS_H

#include "images/disk.h"

typedef enum {
    LOSS_SECTORS, /* not in the copy */
    LOSS_ABSENCE, /* in the copy only, so that a hole looks like data */
    LOSS_DATA,
    LOSS_IDS,
    LOSS_DENSITY,
    LOSS_ERRORS,
    LOSS_DELETED_MARKS,
    LOSS_ORDER,
    /* The controller cannot tell these last kinds. */
    LOSS_SURPLUS,
    LOSS_COMMENT,
    LOSS_TRAILER,
    LOSS_KINDS
} loss_kind_t;

typedef struct {
    unsigned count;
    uint8_t cylinder, head, number; /* the first place */
} loss_t;

typedef struct {
    loss_t of[LOSS_KINDS];
} losses_t;

losses_t losses_between(const disk_t *original, const disk_t *copy);

/* Appends the kinds before `end`, as "the order of the sectors on 40 tracks (first at ...)", with
 * `separator` between them. Returns whether there were any. */
bool losses_describe(const losses_t *losses, loss_kind_t end, const char *separator, buffer_t *out);

/* For each sector of `track`, the index of its counterpart in `other`, or -1. Sectors with the
 * same number are paired in order. Either track may be NULL. */
void track_pair_sectors(const track_t *track, const track_t *other, int pairs[TRACK_MAX_SECTORS]);

#endif
