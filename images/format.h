/* A CP/M format: how logical tracks and 128-byte records lie on a disk's sectors. It is plain
 * data, and may be copied. A logical track is one side of one cylinder. */
#ifndef COBRA80_IMAGES_FORMAT_H
#define COBRA80_IMAGES_FORMAT_H

#include "images/disk.h"
#include "images/problem.h"

enum { RECORD_SIZE = 128, FORMAT_MAX_SECTORS = 128, FORMAT_NAME_SIZE = 32 };

/* The disk parameter block, under the manuals' names. */
typedef struct {
    uint16_t spt; /* records, not sectors, on a logical track */
    uint8_t bsh, blm, exm;
    uint16_t dsm, drm;
    uint8_t al0, al1;
    uint16_t cks, off;
} dpb_t;

typedef enum {
    SIDES_ALTERNATE,    /* side 0, then side 1, of each cylinder */
    SIDES_OUT_AND_OUT,  /* all of side 0, then side 1 from cylinder 0 */
    SIDES_OUT_AND_BACK, /* all of side 0, then side 1 from the last cylinder */
} side_order_t;

typedef struct {
    char name[FORMAT_NAME_SIZE];
    char description[80];
    char terminal[16]; /* the maker's console, as --terminal names it; may be empty */
    media_t media;
    encoding_t encoding;
    unsigned cylinders, heads;
    unsigned sectors; /* on a track */
    unsigned sector_size;
    uint8_t first_id[DISK_MAX_HEADS];
    side_order_t side_order;
    bool inverted;                    /* every data byte is stored complemented */
    uint8_t skew[FORMAT_MAX_SECTORS]; /* logical sector to its number less first_id */
    dpb_t dpb;
} format_t;

/* A physical track, and the ID field to ask for there. */
typedef struct {
    uint8_t cylinder, head;
    sector_id_t id;
    encoding_t encoding;
} sector_place_t;

/* Whether the fields agree with each other and are within the limits that the rest relies on. */
bool format_validate(const format_t *format, problem_t *problem);

/* Where sector `index` of a logical track lies; `index` is a value from `skew`, so it is already
 * translated. False outside the format. */
bool format_place(const format_t *format, unsigned track, unsigned index, sector_place_t *place);

/* Where a record lies, counting from the directory's first, and its `offset` in that sector. */
bool format_place_record(const format_t *format, uint32_t record, sector_place_t *place,
                         unsigned *offset);

/* A freshly formatted disk, or NULL when memory runs out. */
disk_t *format_blank_disk(const format_t *format);

#endif
