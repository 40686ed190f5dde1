/* One track's flux made ready for drawing: what each revolution made of each sector, and for one
 * revolution its pulses, cells, marks and bytes. It is read again from the image's file, and owns
 * all that it holds. Places are angles, in turns from the index hole. */
#ifndef COBRA80_TOOLS_CHART_FLUX_TRACK_H
#define COBRA80_TOOLS_CHART_FLUX_TRACK_H

#include "images/flux/cells.h"
#include "images/flux/decode.h"
#include "images/image.h"

enum { FLUX_MAX_FIELDS = 2 * TRACK_MAX_SECTORS };

/* An ID or a data field, as the plain clock reads it on the shown revolution. */
typedef struct {
    mark_t mark;
    size_t size;    /* between the mark and the CRC; 0 for data that no ID comes before */
    uint8_t number; /* in its ID */
} flux_field_t;

typedef struct {
    flux_t flux;
    track_t track; /* decoded afresh; the report's verdicts are in its order */
    decode_report_t report;
    unsigned revolutions, revolution; /* the shown one counts from 1 */
    clocked_t clocked;
    flux_field_t fields[FLUX_MAX_FIELDS];
    unsigned field_count;
} flux_track_t;

/* Whether a track has flux or cells to show, and whether any of the disk's has. */
bool track_has_cells(const track_t *track);
bool disk_has_cells(const disk_t *disk);
bool disk_has_flux(const disk_t *disk);

/* NULL if it has neither, or memory runs out. It shows revolution 1. */
flux_track_t *flux_track_open(const image_t *image, unsigned cylinder, unsigned head);
void flux_track_close(flux_track_t *track);

/* A track may hold both encodings; this clocks the revolution in one of them. */
void flux_track_show(flux_track_t *track, unsigned revolution, encoding_t encoding);

/* These are for the shown revolution. A cell's angle is that of its middle. */
double flux_track_time(const flux_track_t *track, double angle);
double flux_track_angle(const flux_track_t *track, double time);
double flux_track_cell_angle(const flux_track_t *track, size_t cell);
size_t flux_track_cell(const flux_track_t *track, double angle);

/* The angle between those two at which the pulses fit the clock worst. */
double flux_track_worst(const flux_track_t *track, double from, double to);

/* Counts the intervals between two angles, to the nearest `width` nanoseconds. The last bin takes
 * all longer ones. */
void flux_track_histogram(const flux_track_t *track, double from, double to, double width,
                          unsigned *bins, unsigned count);

/* The sector with that number that is nearest to the angle, as an index for the report; or -1. */
int flux_track_sector(const flux_track_t *track, unsigned number, double angle);

/* For people, and one word for scripts. */
const char *verdict_text(verdict_t verdict);
const char *verdict_name(verdict_t verdict);

/* Appends, for example, "MFM, cells of 2.00 µs, 300.1 rpm, 3 revolutions". */
void flux_track_describe(const flux_track_t *track, buffer_t *out);

#endif
