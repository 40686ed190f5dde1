/* A floppy disk as the head meets it: tracks, each an ordered list of sectors. A sector's ID field
 * need not agree with its place, and IDs may repeat. Nothing here knows CP/M or any container. */
#ifndef COBRA80_IMAGES_DISK_H
#define COBRA80_IMAGES_DISK_H

#include "images/buffer.h"

enum { DISK_MAX_CYLINDERS = 256, DISK_MAX_HEADS = 2, TRACK_MAX_SECTORS = 255 };

typedef enum { ENCODING_FM, ENCODING_MFM } encoding_t;

/* Which drive takes the disk. This fixes its speed of rotation and its data rate. */
typedef enum {
    MEDIA_8_INCH, /* 360 rpm, 8 MHz controller clock; also 5.25" high density */
    MEDIA_5_INCH, /* 300 rpm, 4 MHz controller clock; also 3" and 3.5" */
} media_t;

typedef enum {
    SECTOR_DELETED = 1,    /* the data field has a deleted-data mark */
    SECTOR_DATA_ERROR = 2, /* the data field's CRC is wrong */
    SECTOR_NO_DATA = 4,    /* no data field follows the ID; `data` holds filler */
    SECTOR_ID_ERROR = 8,   /* the ID field's CRC is wrong */
} sector_flag_t;

/* An ID field: the 8272's C, H, R and N. */
typedef struct {
    uint8_t cylinder, head, number, size_code;
} sector_id_t;

typedef struct {
    sector_id_t id;
    encoding_t encoding;
    unsigned flags; /* of sector_flag_t */
    size_t size;    /* bytes in `data`, which need not be what the ID says */
    uint8_t *data;  /* owned; never NULL */
} sector_t;

typedef struct {
    sector_t *sectors; /* in the order in which they pass the head, from the index hole */
    unsigned count;    /* 0 on a blank track */
} track_t;

typedef struct {
    unsigned cylinders, heads; /* how much of `tracks` is in use */
    media_t media;
    buffer_t comment;
    uint64_t revision; /* whoever changes a sector or a track adds 1 */
    track_t tracks[DISK_MAX_CYLINDERS][DISK_MAX_HEADS];
} disk_t;

/* These return NULL when memory runs out. */
disk_t *disk_new(media_t media);
disk_t *disk_copy(const disk_t *disk);
void disk_free(disk_t *disk);

/* NULL beyond the disk's cylinders and heads. */
const track_t *disk_track(const disk_t *disk, unsigned cylinder, unsigned head);

/* Makes a track blank, growing the disk to hold it. False beyond the model's limits. */
bool disk_erase_track(disk_t *disk, unsigned cylinder, unsigned head);

/* Appends a good sector of `size` bytes of `filler` to a track, growing the disk to hold it. NULL
 * beyond the model's limits. Earlier pointers to that track's sectors go stale. */
sector_t *disk_add_sector(disk_t *disk, unsigned cylinder, unsigned head, sector_id_t id,
                          encoding_t encoding, size_t size, uint8_t filler);

/* Gives a sector another length, keeping its first bytes. */
bool sector_resize(sector_t *sector, size_t size);

/* The sector with that number on a physical track, a healthy copy for choice, or NULL. */
sector_t *disk_find_sector(const disk_t *disk, unsigned cylinder, unsigned head, unsigned number);

#endif
