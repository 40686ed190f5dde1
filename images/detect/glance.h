/* What 32 bytes would be if they were a directory entry, judged before the format is known. */
#ifndef COBRA80_IMAGES_DETECT_GLANCE_H
#define COBRA80_IMAGES_DETECT_GLANCE_H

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
} glance_kind_t;

/* Only `kind` is set, unless it is a file's entry, live or deleted. */
typedef struct {
    glance_kind_t kind;
    uint8_t key[ENTRY_KEY_SIZE]; /* user and name, without attributes */
    uint8_t records;             /* RC */
    uint16_t extent;
    uint8_t map[ENTRY_MAP_SIZE];
} glance_t;

/* Each stored byte is taken XOR `flip`. */
glance_t glance_at(const uint8_t *stored, uint8_t flip);

/* Letters, digits and hyphens with no attribute, which data seldom imitates. */
bool glance_has_plain_name(const uint8_t *stored, uint8_t flip);

unsigned glance_slots(const dpb_t *dpb);
unsigned glance_block(const glance_t *entry, const dpb_t *dpb, unsigned slot);
unsigned glance_records(const glance_t *entry, const dpb_t *dpb);

/* Whether it has just the blocks that its length needs, and all are in the file area. */
bool glance_fits(const glance_t *entry, const dpb_t *dpb, unsigned directory_blocks);

#endif
