/* The sectors of one track, gathered from many passes over its revolutions. A sector is known by
 * its ID and its angle, so one revolution may give its ID and another its data. This is private to
 * the decoder. */
#ifndef COBRA80_IMAGES_FLUX_CENSUS_H
#define COBRA80_IMAGES_FLUX_CENSUS_H

#include "images/flux/cells.h"
#include "images/flux/decode.h"
#include "images/flux/mend.h"

typedef enum {
    DATA_UNSEEN,
    DATA_BAD,
    DATA_DOUBTED, /* its CRC is good but its clocks are not, and nothing has confirmed it yet */
    DATA_GOOD,
} data_state_t;

typedef struct {
    sector_id_t id;
    bool id_is_good, is_odd;
    coding_t coding;
    double angle;            /* of the ID's mark */
    double data_after, span; /* from there to the first data byte, and to the end */
    data_state_t state;
    uint8_t *field; /* the mark, `size` bytes and the CRC; NULL while unseen */
    size_t size;
    unsigned faults, turn; /* of the reading in `field` */
    recovery_t recovery;
    buffer_t readings; /* the data of each revolution that gave a bad CRC */
    anchor_t id_anchors[MOST_TURNS], anchors[MOST_TURNS];
    uint8_t verdicts[MOST_TURNS]; /* of verdict_t */
} sighting_t;

typedef struct {
    const flux_t *flux; /* NULL when the track is one revolution of cells */
    turns_t turns;
    bool wraps;        /* revolution 2 is a copy of revolution 1 */
    bool reads_all;    /* even sectors that are good already, for their verdicts */
    uint16_t data_crc; /* how MFM's data fields start their CRC on this track */
    size_t budget;     /* the cells that may yet be read again, so that no file takes for ever */
    sighting_t *sectors;
    unsigned count;
    bool failed; /* memory ran out */
} census_t;

typedef struct {
    const cells_t *cells;
    coding_t coding;
    const clocked_t *clocked; /* NULL without flux */
    bool is_retry;            /* with another clock than the first */
} pass_t;

void census_take(census_t *census, const pass_t *pass);

/* Gives a sector a good ID in place of a bad one. */
void census_correct_id(census_t *census, sighting_t *sector, sector_id_t id);

/* The part of a revolution that so many bytes take. */
double census_angle(const census_t *census, coding_t coding, double bytes);

bool census_spend(census_t *census, size_t cells);
void census_sort(census_t *census);
void census_clear(census_t *census);

#endif
