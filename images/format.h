/* A CP/M format: how logical tracks and 128-byte records lie on a disk's sectors. It is plain
 * data, and may be copied. A logical track is one side of one cylinder. */
#ifndef COBRA80_IMAGES_FORMAT_H
#define COBRA80_IMAGES_FORMAT_H

#include "images/archive.h"
#include "images/disk.h"
#include "images/problem.h"

enum {
    RECORD_SIZE = 128,
    FORMAT_MAX_SECTORS = 128,
    FORMAT_MAX_SECTOR_SIZE = 1024,
    FORMAT_MAX_RECORDS = 256, /* on a track */
    FORMAT_MAX_BLOCKS = 2048,
    FORMAT_MAX_ENTRIES = 1024,
    FORMAT_MAX_DIRECTORY_BLOCKS = 16,
    FORMAT_MAX_LEAD = 3,
    FORMAT_NAME_SIZE = 32,
    FORMAT_ENTRY_SIZE = 32,
    FORMAT_FILLER = 0xE5,
};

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
    unsigned sectors, sector_size;
    encoding_t encoding;
} track_shape_t;

/* Every field from `id_head_fixed` on may be left zero. */
typedef struct {
    char name[FORMAT_NAME_SIZE];
    char description[80];
    char terminal[16]; /* the maker's console, as --terminal names it; may be empty */
    media_t media;
    encoding_t encoding;
    unsigned cylinders, heads;
    unsigned sectors; /* on a track */
    unsigned sector_size;
    uint8_t first_id[DISK_MAX_HEADS]; /* by physical head */
    side_order_t side_order;
    bool inverted;                    /* every data byte is stored complemented */
    uint8_t skew[FORMAT_MAX_SECTORS]; /* logical sector to its number less first_id */
    dpb_t dpb;

    bool id_head_fixed; /* the ID fields of both sides name head `id_head` */
    uint8_t id_head;
    bool sides_swapped;  /* the first side, or the only one, is under head 1 */
    bool double_step;    /* cylinder n is under the head at step 2n */
    unsigned shift;      /* the directory starts this many logical sectors into its track */
    unsigned lead_count; /* the first reserved tracks have shapes of their own, with IDs from 1 */
    track_shape_t lead[FORMAT_MAX_LEAD];
    uint32_t raw_header; /* bytes before the first track of a raw image */
    bool raw_framed;     /* a new raw image gets the Altair's 137-byte sectors */
    bool standard;       /* what a disk of its geometry is taken for, until evidence says not */
    bool loose;          /* from a diskdef, which leaves sides, IDs and density open */
} format_t;

/* A physical track, and the ID field to ask for there. */
typedef struct {
    uint8_t cylinder, head;
    sector_id_t id;
    encoding_t encoding;
} sector_place_t;

/* What a DPB is made from. Zero asks for the usual value of the last three. */
typedef struct {
    unsigned reserved_tracks, block_size, entries;
    unsigned blocks, directory_blocks, extents_per_entry;
} file_system_t;

/* Whether the fields agree with each other and are within the limits that the rest relies on. */
bool format_validate(const format_t *format, problem_t *problem);
bool format_shape_is_valid(track_shape_t shape, problem_t *problem);

/* Fills in the DPB of a format whose geometry is set, and validates the whole. */
bool format_set_file_system(format_t *format, const file_system_t *wanted, problem_t *problem);
file_system_t format_file_system(const format_t *format);

/* Every `factor`th sector, moving on by one from a sector that is taken. 0 and 1 mean no skew. */
void skew_from_factor(uint8_t *skew, unsigned sectors, unsigned factor);
/* The factor that gives the format's table: 1 for no skew, 0 if none does. */
unsigned format_skew_factor(const format_t *format);

/* Whether both put every record in the same place and give it the same meaning. */
bool format_same_layout(const format_t *a, const format_t *b);

unsigned format_tracks(const format_t *format);
unsigned format_block_size(const format_t *format);
unsigned format_directory_blocks(const format_t *format);
track_shape_t format_track_shape(const format_t *format, unsigned track);
/* The byte that a freshly formatted sector holds, as stored. */
uint8_t format_filler(const format_t *format);

/* Where sector `index` of a logical track lies; `index` is a value from `skew`, so it is already
 * translated. False outside the format. */
bool format_place(const format_t *format, unsigned track, unsigned index, sector_place_t *place);

/* The same for sector `index` as the track's own IDs count, whatever `shift` is. */
bool format_place_physical(const format_t *format, unsigned track, unsigned index,
                           sector_place_t *place);

/* Where a record lies, counting from the directory's first, and its `offset` in that sector. */
bool format_place_record(const format_t *format, uint32_t record, sector_place_t *place,
                         unsigned *offset);

/* For snapshots. A format that is not valid fails the load. */
void format_archive(format_t *format, archive_t *archive);

/* A freshly formatted disk, or NULL when memory runs out. */
disk_t *format_blank_disk(const format_t *format);

#endif
