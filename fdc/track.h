/* Where a track's sectors lie. A capture knows where they really were, and there a sector may run
 * over the index hole or over the next. Other images keep only their order and sizes, so they are
 * laid out as an IBM formatter would lay them: with the usual gaps, or smaller ones where those do
 * not fit. A track that is too full even then is squeezed into one revolution. Times are in
 * T-states. */
#ifndef COBRA80_FDC_TRACK_H
#define COBRA80_FDC_TRACK_H

#include "images/disk.h"

/* The same type as the CPU's; this folder cannot include that. */
typedef uint64_t fdc_time_t;

#define FDC_NEVER UINT64_MAX
/* Centuries away, and far from overflow: the latest time that a snapshot may hold. */
#define FDC_LATEST (UINT64_C(1) << 62)

enum { FDC_MILLISECOND = 3500, TRACK_CRC_BYTES = 2, TRACK_ID_BYTES = 4 };
enum { TRACK_LONGEST_ID_GAP = 64 };  /* in bytes, from the ID to the data */
enum { TRACK_LEAST_BYTE_TIME = 49 }; /* seven eighths of the fastest recording's */

/* Times after the index hole. Divide by track_revolution for an angle. */
typedef struct {
    uint32_t start;      /* of the ID field's sync bytes */
    uint32_t id_end;     /* after its CRC */
    uint32_t data_start; /* of the first data byte */
    uint32_t end;        /* after the data's CRC */
    uint32_t byte_time;  /* at which the data is delivered */
} sector_span_t;

uint32_t track_revolution(media_t media);
uint32_t track_byte_time(media_t media, encoding_t encoding);

/* From the index hole to the first sector. */
uint32_t track_lead_in(media_t media, encoding_t encoding);

/* A sector of `size` bytes that is written from `start`. */
sector_span_t track_span_at(media_t media, encoding_t encoding, size_t size, uint32_t start);

/* Fills in a span for each of the track's sectors. */
void track_layout(const track_t *track, media_t media, sector_span_t spans[TRACK_MAX_SECTORS]);

#endif
