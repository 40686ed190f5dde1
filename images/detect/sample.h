/* A specimen as numbered 128-byte records, with what can be said of them under any format: what
 * kind of data each holds, and how well one follows another. A view adds a format, and gives the
 * record that lies at each place in its file system. */
#ifndef COBRA80_IMAGES_DETECT_SAMPLE_H
#define COBRA80_IMAGES_DETECT_SAMPLE_H

#include "images/detect.h"
#include "images/detect/slot.h"
#include "images/survey.h"

enum { NO_RECORD = -1, MOST_SECTORS_TO_SKEW = 64 };

typedef enum {
    CONTENT_UNKNOWN, /* not looked at yet */
    CONTENT_VIRGIN,  /* as the formatter left it */
    CONTENT_UNIFORM, /* one other value throughout */
    CONTENT_TEXT,
    CONTENT_TEXT_END, /* text up to a ^Z */
    CONTENT_BINARY,
} content_t;

typedef struct {
    const uint8_t *bytes;
    uint8_t sector_records; /* how many its sector has, on a disk */
    uint8_t content;        /* a content_t */
    uint8_t next_join;      /* 1 + the weight of its join with the next record, once known */
    uint8_t entries; /* its sample_directory_entries, once directories have been looked for */
    /* If it starts a track of this shape, the weight of that track's smoothest regular order. */
    uint16_t smoothest, smoothest_shape;
} record_t;

typedef struct {
    uint32_t bytes, count;
} run_count_t;

typedef struct {
    specimen_t specimen;
    survey_t survey; /* of a disk */
    uint8_t flip;    /* FFh if the data is taken as inverted, else 0 */
    record_t *records;
    int32_t count;
    int32_t *first_records; /* of a disk's sectors, by cylinder, head and ID */
    uint32_t *pairs;        /* how often each two bytes occur; NULL until the joins are learnt */
    run_count_t *quads;     /* the same for four, as a hash table */
    unsigned quad_bits;
    uint32_t pair_total;
} sample_t;

/* A raw image's records start `header` bytes in, or whole records from there. */
bool sample_open(sample_t *sample, const specimen_t *specimen, uint32_t header, bool inverted);
void sample_close(sample_t *sample);

/* The first record of a disk's sector, or NO_RECORD. */
int32_t sample_sector(const sample_t *sample, unsigned cylinder, unsigned head, unsigned id);

content_t sample_content(const sample_t *sample, int32_t record);
slot_t sample_entry(const sample_t *sample, int32_t record, unsigned index);

/* Whether it could be part of a directory: it has files' entries, or is free, or has time stamps.
 */
bool sample_suits_directory(const sample_t *sample, int32_t record);

/* How many live or deleted files' entries it has, or 0 if it is no directory record. */
unsigned sample_directory_entries(const sample_t *sample, int32_t record);

/* Sets `flip` by whichever way shows more of a directory, or more blank records, and then each
 * record's `entries`. */
void sample_find_directories(sample_t *sample);

/* Counts the runs of bytes inside records. Until then every join weighs 0. */
bool sample_learn_joins(sample_t *sample);

/* The evidence, in bits, that `second` follows `first`; 0 for none. */
unsigned sample_join(const sample_t *sample, int32_t first, int32_t second);

typedef struct {
    const sample_t *sample;
    const format_t *format;
    raw_order_t order;
    unsigned track;       /* the last one asked for, plus 1 */
    sector_place_t place; /* of that track's sector 0 */
    size_t offset;        /* of that track in a raw image */
} sector_map_t;

sector_map_t sector_map_of(const sample_t *sample, const format_t *format, raw_order_t order);

/* The first record of an untranslated sector, or NO_RECORD. */
int32_t sector_map_sector(sector_map_t *view, unsigned track, unsigned index);

/* Counting from the directory's first record. */
int32_t sector_map_record(sector_map_t *view, uint32_t record);

#endif
