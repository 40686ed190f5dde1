/* A floppy disk as the head meets it: tracks, each an ordered list of sectors. A sector's ID field
 * need not agree with its place, and IDs may repeat. Nothing here knows CP/M or any container. */
#ifndef COBRA80_IMAGES_DISK_H
#define COBRA80_IMAGES_DISK_H

#include "images/archive.h"
#include "images/capture.h"

enum { DISK_MAX_CYLINDERS = 256, DISK_MAX_HEADS = 2, TRACK_MAX_SECTORS = 255 };

/* The most data that a file may put in a sector, and in a whole disk. */
enum { SECTOR_MAX_SIZE = 0x10000, DISK_MAX_BYTES = 32 << 20 };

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

/* What a container notes for itself about a sector or a track, so that saving loses nothing. Only
 * the container that `owner` stands for knows what the rest means. All zeros is no note. */
typedef struct {
    uint8_t owner, form, bytes[2];
    uint32_t numbers[2];
} sector_note_t;

typedef struct {
    uint8_t owner, bytes[6];
} track_note_t;

/* What the file held besides the sector itself. */
typedef struct {
    buffer_t surplus; /* bytes past `data`: more readings of a weak sector, or gap bytes */
    sector_note_t note;
} sector_storage_t;

/* The same for a track. Erasing the track clears it. */
typedef struct {
    bool listed;   /* the file has a record of the track, even if it is blank */
    uint16_t rate; /* as stated, in kbit/s for MFM (FM gives half); 0 if unknown. It may be wrong */
    encoding_t blank_encoding;
    uint8_t size_code; /* as stated for the whole track */
    track_note_t note;
} track_storage_t;

typedef struct {
    sector_id_t id;
    encoding_t encoding;
    unsigned flags; /* of sector_flag_t */
    size_t size;    /* bytes in `data`, which need not be what the ID says */
    uint8_t *data;  /* owned; never NULL */
    sector_storage_t storage;
    sector_capture_t capture;
} sector_t;

typedef struct {
    sector_t *sectors; /* in the order in which they pass the head, from the index hole */
    unsigned count;    /* 0 on a blank track */
    track_storage_t storage;
    track_capture_t capture;
} track_t;

typedef struct {
    unsigned cylinders, heads; /* how much of `tracks` is in use */
    media_t media;
    buffer_t comment;
    buffer_t header;        /* what its container keeps from the start of the file */
    buffer_t trailer;       /* what followed the last track */
    uint64_t revision;      /* whoever changes a sector or a track adds 1 */
    struct hard_disk *hard; /* owned; NULL for a floppy. See images/hard_disk.h */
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

/* The same for a track that is on no disk yet, which starts from {0}. A copy is appended. */
sector_t *track_add_sector(track_t *track, sector_id_t id, encoding_t encoding, size_t size,
                           uint8_t filler);
sector_t *track_add_copy(track_t *track, const sector_t *sector);
bool track_copy(track_t *to, const track_t *from);
void track_clear(track_t *track);

/* Says that the sector's capture is of its present data and flags. A write undoes that. */
void sector_seal(sector_t *sector);
bool sector_is_as_captured(const sector_t *sector);

/* What it took to read the sector, unless it has been written since. */
recovery_t sector_recovery(const sector_t *sector);

/* A weak sector has several readings, of which `data` is the first. Each revolution gives the next.
 * Adding one seals the sector; a repeat, or one too many, is dropped. */
void sector_add_reading(sector_t *sector, const uint8_t *data);
unsigned sector_reading_count(const sector_t *sector);
const uint8_t *sector_reading(const sector_t *sector, uint64_t revolution);

/* Gives a sector another length, keeping its first bytes. */
bool sector_resize(sector_t *sector, size_t size);

/* The sector with that number on a physical track, a healthy copy for choice, or NULL. */
sector_t *disk_find_sector(const disk_t *disk, unsigned cylinder, unsigned head, unsigned number);

/* The bytes that a size code stands for. Codes past 8 count as 8, as in the controller. */
size_t sector_size_of_code(unsigned size_code);

/* What images/capture.h holds, but for the cells. Part of disk_archive. */
void capture_archive(disk_t *disk, archive_t *archive);

/* The whole disk. Loading replaces what `disk` held; if it fails, the disk is fit only to free. */
void disk_archive(disk_t *disk, archive_t *archive);

#endif
