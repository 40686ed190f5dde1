/* A way in which a loader might read the system tracks: where it starts, which tracks it takes, and
 * in what order it takes the sectors of each. */
#ifndef COBRA80_IMAGES_SYSTEM_ROUTE_H
#define COBRA80_IMAGES_SYSTEM_ROUTE_H

#include "images/system.h"

enum { AREA_MOST_TRACKS = 12, ROUTE_MOST_LEGS = 5 };
enum { ROUTE_DAMAGE = SECTOR_DATA_ERROR | SECTOR_NO_DATA | SECTOR_ID_ERROR };

typedef struct {
    uint8_t cylinder, head;
    const track_t *track;
    unsigned first_id, count;      /* the span of its IDs */
    bool open[FORMAT_MAX_SECTORS]; /* by ID less first_id: no file or directory entry is there */
} area_track_t;

/* The tracks that have room for a system, in the format's order. */
typedef struct {
    const disk_t *disk;
    const format_t *format;
    area_track_t tracks[AREA_MOST_TRACKS];
    unsigned count;
} area_t;

void area_open(area_t *area, const disk_t *disk, const format_t *format);

/* Takes the first track that lacks its last sectors to have been made so, and ends the area there,
 * since what follows would hide a loss. False if there is no such track. */
bool area_end_at_short_track(area_t *area);

/* Any other order is a skew factor; 1 goes by the IDs. */
enum { ORDER_OF_FORMAT = -1, ORDER_ON_TRACK = 0 };

typedef struct {
    int order;
    unsigned skip; /* sectors passed over at the start of the track */
    unsigned trim; /* and at its end */
    unsigned held; /* if not 0, the bytes of a smaller track, which a raw image has padded */
} leg_t;

typedef struct {
    unsigned track, sector, offset; /* the start: an area's track, an ID less first_id, a byte */
    bool one_side;                  /* it stays on the side where it starts */
    bool inverted, reversed;        /* a reversed route also runs towards track 0 */
    leg_t legs[ROUTE_MOST_LEGS];
} route_t;

typedef struct {
    uint8_t bytes[SYSTEM_MAX_SIZE]; /* 0 where there is nothing to read */
    unsigned length;                /* how far the route reaches */
    unsigned legs;
    unsigned widest; /* the most sectors on any of its tracks */
    unsigned piece_count;
    system_piece_t pieces[SYSTEM_MAX_PIECES];
} reading_t;

void route_read(const area_t *area, const route_t *route, reading_t *reading);

/* Copies from a sector as the loader would have it: `offset` counts after turning it. */
void route_copy(const sector_t *sector, unsigned offset, unsigned length, bool inverted,
                bool reversed, uint8_t *out);

#endif
