/* Whether one record runs on into another. Text and code repeat themselves, so the bytes across a
 * true seam are likely to occur again elsewhere on the disk, and those across a false one are not.
 * The model counts runs of up to four bytes in the records that it is shown. It never sees across a
 * record's middle, so that is a seam known to be true, against which the others can be held. */
#ifndef COBRA80_IMAGES_PROOF_SEAMS_H
#define COBRA80_IMAGES_PROOF_SEAMS_H

#include "images/format.h"

/* Weights are in quarters of a bit. A true seam gets about 2.5 bits, and a false one -2. */
enum { SEAM_BIT = 4, SEAMS_MOST_RECORDS = 2560, HALF_RECORD = RECORD_SIZE / 2 };

typedef struct {
    uint32_t singles[UINT8_MAX + 1], total;
    uint32_t *pairs;                     /* NULL until it is opened */
    uint32_t *triples, *quads, *records; /* hash tables, in the same allocation */
    unsigned hash_bits;
    size_t offered, shown; /* how many records it will be shown, and how many it has been */
} seams_t;

/* Of more than SEAMS_MOST_RECORDS records it learns an even sample. False without memory. */
bool seams_open(seams_t *seams, size_t records);
void seams_close(seams_t *seams);
/* A copy of an earlier record teaches nothing. */
void seams_learn(seams_t *seams, const uint8_t record[RECORD_SIZE]);

/* How many of the records that were shown have this hash; at least 1. */
unsigned seams_copies(const seams_t *seams, uint32_t hash);
uint32_t seams_hash(const uint8_t record[RECORD_SIZE]);

/* The evidence that the two bytes at `start` follow the three before `end`. */
int seams_weigh(const seams_t *seams, const uint8_t *end, const uint8_t *start);

#endif
