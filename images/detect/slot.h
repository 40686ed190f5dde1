/* What 32 bytes would be if they were a directory entry, judged before the format is known. */
#ifndef COBRA80_IMAGES_DETECT_SLOT_H
#define COBRA80_IMAGES_DETECT_SLOT_H

#include "images/format.h"

enum {
    ENTRIES_PER_RECORD = RECORD_SIZE / FORMAT_ENTRY_SIZE,
    ENTRY_KEY_SIZE = 12,
    ENTRY_TYPE_AT = 9,
    ENTRY_MAP_SIZE = 16,
    RECORDS_PER_EXTENT = 128,
    MOST_NARROW_BLOCKS = 256,
    LEAST_BSH = 3,
    MOST_BSH = 7,
};

typedef enum {
    ENTRY_JUNK,
    ENTRY_VIRGIN,  /* free, and as the formatter left it */
    ENTRY_FREE,    /* free, with no trace of a file */
    ENTRY_SPECIAL, /* a label, a password or time stamps */
    ENTRY_DELETED,
    ENTRY_FILE,
} slot_kind_t;

/* Only `kind` is set, unless it is a file's entry, live or deleted. */
typedef struct {
    slot_kind_t kind;
    uint8_t key[ENTRY_KEY_SIZE]; /* user and name, without attributes */
    uint8_t records;             /* RC */
    uint16_t extent;
    uint8_t map[ENTRY_MAP_SIZE];
} slot_t;

/* Each stored byte is taken XOR `flip`. */
slot_t slot_at(const uint8_t *stored, uint8_t flip);

/* Letters, digits and hyphens with no attribute, which data seldom imitates. */
bool slot_has_plain_name(const uint8_t *stored, uint8_t flip);

unsigned slot_block_count(const dpb_t *dpb);
unsigned slot_block(const slot_t *entry, const dpb_t *dpb, unsigned slot);
unsigned slot_records(const slot_t *entry, const dpb_t *dpb);

/* Whether it has just the blocks that its length needs, and all are in the file area. */
bool slot_fits(const slot_t *entry, const dpb_t *dpb, unsigned directory_blocks);

#endif
