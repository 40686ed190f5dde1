#include "images/detect/slot.h"

#include "images/uniform.h"

#include <string.h>

enum {
    NAME_SIZE = 8,
    EXTENT_AT = 12,
    MODULE_AT = 14,
    RECORDS_AT = 15,
    MAP_AT = 16,
    EXTENTS_PER_MODULE = 32,
    MODULE_MASK = 0x3F,
    MODULE_FLAG = 0x80, /* the BDOS's "not written" bit, which some systems leave on the disk */
    USERS = 16,
    LABEL = 0x20,
    STAMPS = 0x21,
    CDOS_LABEL = 0x81,
    LAST_SPARE_STAMP_BYTE = 31,
    ATTRIBUTE = 0x80,
};

static bool has_name(const uint8_t *bytes)
{
    for (unsigned i = 1; i < ENTRY_KEY_SIZE; i++) {
        unsigned letter = bytes[i] & (unsigned)~ATTRIBUTE;
        if (letter < ' ' || letter > '~') {
            return false;
        }
    }
    return true;
}

bool slot_has_plain_name(const uint8_t *stored, uint8_t flip)
{
    for (unsigned i = 1; i <= NAME_SIZE; i++) {
        unsigned letter = stored[i] ^ flip;
        unsigned capital = letter & ~(unsigned)('a' - 'A');
        if ((capital < 'A' || capital > 'Z') && (letter < '0' || letter > '9') &&
            (i == 1 || (letter != ' ' && letter != '-'))) {
            return false;
        }
    }
    return true;
}

static bool has_file_fields(const uint8_t *bytes)
{
    return bytes[EXTENT_AT] < EXTENTS_PER_MODULE &&
           (bytes[MODULE_AT] & ~(MODULE_MASK | MODULE_FLAG)) == 0 &&
           bytes[RECORDS_AT] <= RECORDS_PER_EXTENT && has_name(bytes);
}

static slot_kind_t classify(const uint8_t *bytes)
{
    if (bytes[0] == FORMAT_FILLER) {
        if (has_file_fields(bytes)) {
            return ENTRY_DELETED;
        }
        return is_uniform(bytes, FORMAT_ENTRY_SIZE) ? ENTRY_VIRGIN : ENTRY_FREE;
    }
    if (bytes[0] < USERS) {
        return has_file_fields(bytes) ? ENTRY_FILE : ENTRY_JUNK;
    }
    if (bytes[0] <= LABEL) {
        bool plausible = bytes[0] < LABEL ? has_file_fields(bytes) || bytes[RECORDS_AT] == 0
                                          : bytes[RECORDS_AT] == 0;
        return plausible && has_name(bytes) ? ENTRY_SPECIAL : ENTRY_JUNK;
    }
    if (bytes[0] == CDOS_LABEL) {
        return slot_has_plain_name(bytes, 0) || memcmp(bytes + 1, "        ", NAME_SIZE) == 0
                   ? ENTRY_SPECIAL
                   : ENTRY_JUNK;
    }
    uint8_t spare = bytes[LAST_SPARE_STAMP_BYTE];
    return bytes[0] == STAMPS && (spare == 0 || spare == FORMAT_FILLER) ? ENTRY_SPECIAL
                                                                        : ENTRY_JUNK;
}

slot_t slot_at(const uint8_t *stored, uint8_t flip)
{
    uint8_t bytes[FORMAT_ENTRY_SIZE];
    for (unsigned i = 0; i < sizeof bytes; i++) {
        bytes[i] = stored[i] ^ flip;
    }
    slot_t entry = {.kind = classify(bytes)};
    if (entry.kind >= ENTRY_DELETED) {
        for (unsigned i = 0; i < ENTRY_KEY_SIZE; i++) {
            entry.key[i] = bytes[i] & (uint8_t)~ATTRIBUTE;
        }
        entry.records = bytes[RECORDS_AT];
        entry.extent =
            (uint16_t)((bytes[MODULE_AT] & MODULE_MASK) * EXTENTS_PER_MODULE + bytes[EXTENT_AT]);
        memcpy(entry.map, bytes + MAP_AT, ENTRY_MAP_SIZE);
    }
    return entry;
}

unsigned slot_block_count(const dpb_t *dpb)
{
    return dpb->dsm < MOST_NARROW_BLOCKS ? ENTRY_MAP_SIZE : ENTRY_MAP_SIZE / 2;
}

unsigned slot_block(const slot_t *entry, const dpb_t *dpb, unsigned slot)
{
    if (dpb->dsm < MOST_NARROW_BLOCKS) {
        return entry->map[slot];
    }
    return entry->map[2 * slot] | (unsigned)entry->map[2 * slot + 1] << 8;
}

unsigned slot_records(const slot_t *entry, const dpb_t *dpb)
{
    return (entry->extent & dpb->exm) * (unsigned)RECORDS_PER_EXTENT + entry->records;
}

bool slot_fits(const slot_t *entry, const dpb_t *dpb, unsigned directory_blocks)
{
    unsigned needed = (slot_records(entry, dpb) + dpb->blm) >> dpb->bsh;
    unsigned used = 0;
    unsigned holes = 0;
    for (unsigned slot = 0; slot < slot_block_count(dpb); slot++) {
        unsigned block = slot_block(entry, dpb, slot);
        if (block == 0) {
            continue;
        }
        if (block < directory_blocks || block > dpb->dsm) {
            return false;
        }
        holes += slot - used;
        used = slot + 1;
    }
    /* A file written at random may have holes; two-byte numbers read as one-byte ones always do. */
    bool alternating = used > 2 && holes == used / 2 && entry->map[1] == 0;
    return used == needed && !alternating;
}
