/* Some records of a disk, by their numbers. Start from {0}. */
#ifndef COBRA80_IMAGES_RECORD_MAP_H
#define COBRA80_IMAGES_RECORD_MAP_H

#include "images/format.h"

typedef struct {
    uint32_t number;
    uint8_t bytes[RECORD_SIZE];
} mapped_record_t;

typedef struct {
    mapped_record_t *records; /* in the order in which they were added */
    uint32_t count, capacity;
    uint32_t *slots; /* a hash table, twice the capacity long, of indexes plus 1 */
} record_map_t;

/* NULL if the record is not there. */
uint8_t *record_map_find(const record_map_t *map, uint32_t number);

/* These are false when memory runs out, and then change nothing. */
bool record_map_set(record_map_t *map, uint32_t number, const uint8_t bytes[RECORD_SIZE]);
bool record_map_assign(record_map_t *map, const record_map_t *from);

void record_map_free(record_map_t *map);

#endif
