/* From sectors to what a formatter would write: gaps, marks, fields and CRCs, as in the IBM
 * formats. Lengths are in MFM bytes; an FM byte takes two. */
#ifndef COBRA80_IMAGES_FLUX_LAYOUT_H
#define COBRA80_IMAGES_FLUX_LAYOUT_H

#include "images/flux/cells.h"

/* One revolution at 250 kbit/s and 300 rpm, at 500 and 360, and at 500 and 300. */
enum { LENGTH_5_INCH = 6250, LENGTH_8_INCH = 10416, LENGTH_HIGH_DENSITY = 12500 };

typedef enum { BYTE_PLAIN, BYTE_SYNC, BYTE_MARK } byte_kind_t;

typedef struct layout_sink {
    void (*put)(struct layout_sink *sink, encoding_t encoding, uint8_t byte, byte_kind_t kind);
} layout_sink_t;

/* The length of the disk's revolution. */
size_t layout_usual_length(const disk_t *disk);

/* The least that holds a track, with hardly any gaps. */
size_t layout_least_length(const track_t *track);

/* Gaps shrink to make it fit `length`. A track that needs more gets it. */
void layout_track(const track_t *track, size_t length, layout_sink_t *sink);

/* What a controller writes to replace a sector's data. That many bytes come before the data. */
void layout_data_field(const sector_t *sector, layout_sink_t *sink);
size_t layout_data_lead(encoding_t encoding);

typedef enum { TRACKS_SAME, TRACKS_SAME_BUT_DATA, TRACKS_DIFFER } likeness_t;

/* NULL is a blank track. */
likeness_t layout_compare(const track_t *a, const track_t *b);
bool layout_same_data(const sector_t *a, const sector_t *b);

/* How many cells `kept` makes at MFM's pitch. */
size_t layout_kept_cells(const track_capture_t *kept);

/* A track as `count` cells at MFM's pitch, or more if it needs more. They are the `kept` cells,
 * with the sectors that have changed written over them, if that gives the track; `kept` may be
 * NULL. False when memory runs out. */
bool layout_cells(const track_t *track, const track_capture_t *kept, size_t count, cells_t *cells);

#endif
