#include "images/record_map.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 64 };

/* The record's slot, or the empty one where it would go. */
static uint32_t *slot_of(const record_map_t *map, uint32_t number)
{
    uint32_t mask = 2 * map->capacity - 1,
             at = (uint32_t)(number * 0x9E3779B97F4A7C15U >> 32) & mask;
    while (map->slots[at] != 0 && map->records[map->slots[at] - 1].number != number) {
        at = (at + 1) & mask;
    }
    return &map->slots[at];
}

uint8_t *record_map_find(const record_map_t *map, uint32_t number)
{
    uint32_t slot = map->count > 0 ? *slot_of(map, number) : 0;
    return slot > 0 ? map->records[slot - 1].bytes : NULL;
}

static bool rebuild(record_map_t *map, const record_map_t *from, uint32_t capacity)
{
    record_map_t fresh = {calloc(capacity, sizeof *fresh.records), from->count, capacity,
                          calloc(capacity, 2 * sizeof *fresh.slots)};
    if (!fresh.records || !fresh.slots) {
        record_map_free(&fresh);
        return false;
    }
    for (uint32_t i = 0; i < from->count; i++) {
        fresh.records[i] = from->records[i];
        *slot_of(&fresh, fresh.records[i].number) = i + 1;
    }
    record_map_free(map);
    *map = fresh;
    return true;
}

bool record_map_set(record_map_t *map, uint32_t number, const uint8_t bytes[RECORD_SIZE])
{
    uint8_t *place = record_map_find(map, number);
    if (!place) {
        bool has_room = map->count < map->capacity ||
                        rebuild(map, map, map->capacity ? 2 * map->capacity : FIRST_CAPACITY);
        if (!has_room || !map->records) {
            return false;
        }
        map->records[map->count].number = number;
        place = map->records[map->count].bytes;
        *slot_of(map, number) = ++map->count;
    }
    memcpy(place, bytes, RECORD_SIZE);
    return true;
}

bool record_map_assign(record_map_t *map, const record_map_t *from)
{
    return rebuild(map, from, from->capacity ? from->capacity : FIRST_CAPACITY);
}

void record_map_free(record_map_t *map)
{
    free(map->records);
    free(map->slots);
    *map = (record_map_t){0};
}
