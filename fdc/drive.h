/* A floppy drive: a spindle that never stops, a stepping head, and the lines that the controller
 * senses. It is an 8" or a 5.25" drive according to the disk in it. The index hole passes at every
 * multiple of a revolution. Only drive_step and drive_archive change anything. */
#ifndef COBRA80_FDC_DRIVE_H
#define COBRA80_FDC_DRIVE_H

#include "fdc/track.h"
#include "images/archive.h"

typedef struct {
    disk_t *disk; /* NULL when empty; not owned */
    bool write_protected;
    uint8_t cylinder;     /* where the head really is, whatever the controller believes */
    fdc_time_t last_used; /* when it last moved its head or its data */
} drive_t;

/* A sector on its way past the head. */
typedef struct {
    unsigned index;    /* in its track */
    fdc_time_t origin; /* the index pulse from which `span` counts */
    sector_span_t span;
} drive_pass_t;

media_t drive_media(const drive_t *drive);
uint32_t drive_revolution(const drive_t *drive);

/* The T-states since the index hole passed, and when it next does so after `now`. */
uint32_t drive_angle(const drive_t *drive, fdc_time_t now);
fdc_time_t drive_next_index(const drive_t *drive, fdc_time_t now);

/* The track under `head`, or NULL. */
const track_t *drive_track(const drive_t *drive, unsigned head);

/* Finds the next sector in that encoding whose ID starts to pass under `head` at or after `now`. */
bool drive_next_sector(const drive_t *drive, unsigned head, encoding_t encoding, fdc_time_t now,
                       drive_pass_t *pass);

void drive_step(drive_t *drive, bool inward, fdc_time_t now);

/* The disk and its protection are the host's business, and are left out. */
void drive_archive(drive_t *drive, archive_t *archive);

#endif
