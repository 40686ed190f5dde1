/* The last resort for a field with a bad CRC. It adds up what the revolutions say of each cell, and
 * finds the likeliest readings that obey the encoding.
 *
 * Each reading that is put to the CRC has one chance in 65,536 of passing though false. So only
 * readings with a fair chance of being right are tried, and at most MEND_MOST_TRIES of them. */
#ifndef COBRA80_IMAGES_FLUX_MEND_H
#define COBRA80_IMAGES_FLUX_MEND_H

#include "images/flux/follow.h"

/* An anchor is for the cell at which the last two bits of the mark start: they tell the four data
 * marks apart, and so are read with the field. */
enum { MEND_MARK_CELLS = 12, MEND_MOST_TRIES = 32, MEND_MOST_BYTES = 4096 + 2 };

typedef struct {
    const flux_t *flux;
    encoding_t encoding;
    const anchor_t *anchors; /* one for each revolution */
    unsigned turns;
    uint16_t crc;    /* before the mark */
    uint8_t *bytes;  /* the mark as it was seen, and room for the field and its CRC */
    size_t size;     /* of the field and its CRC */
    bool may_search; /* for readings other than the likeliest */
    /* What suited the last field of this track, and is tried first. Start from all zeros. */
    clock_setting_t *setting;
} mend_t;

/* Returns what it took to pass the CRC. On RECOVERY_NONE it did not, and `bytes` are the likeliest
 * reading, if there was an anchor and memory to make one. */
recovery_t mend_field(const mend_t *mend);

#endif
