/* What each physical sector is for, and where each file lies. A map holds for as long as the
 * format does; what it says of files comes from the cpmfs_t given with each question. */
#ifndef COBRA80_IMAGES_CPMFS_MAP_H
#define COBRA80_IMAGES_CPMFS_MAP_H

#include "images/cpmfs.h"

typedef enum {
    ROLE_OUTSIDE, /* the format has no such sector, or it lies behind the last block */
    ROLE_SYSTEM,
    ROLE_DIRECTORY,
    ROLE_RESERVED, /* see BLOCK_RESERVED */
    ROLE_FILE,
    ROLE_FREE,
    ROLE_DELETED,
} cpmfs_role_t;

typedef struct {
    cpmfs_role_t role;
    /* These hold from ROLE_DIRECTORY on. */
    unsigned block;
    uint32_t disk_record; /* its first, counting from the directory's first */
    /* These hold for ROLE_FILE and ROLE_DELETED. */
    const cpmfs_file_t *file;
    uint32_t record; /* its first; past the file's last in the unused end of a block */
} cpmfs_use_t;

typedef struct {
    uint32_t *records; /* for each cylinder, head and sector number */
    bool system_tracks[DISK_MAX_CYLINDERS][DISK_MAX_HEADS];
} cpmfs_map_t;

/* False when memory runs out. */
bool cpmfs_map_make(cpmfs_map_t *map, const cpmfs_t *fs);
void cpmfs_map_free(cpmfs_map_t *map);

/* By physical track and sector number. The sector itself need not be on the disk. */
cpmfs_use_t cpmfs_map_use(const cpmfs_map_t *map, const cpmfs_t *fs, unsigned cylinder,
                          unsigned head, unsigned number);

/* The use of a record of the data area. */
cpmfs_use_t cpmfs_record_use(const cpmfs_t *fs, uint32_t disk_record);

/* One lower-case word. */
const char *cpmfs_role_name(cpmfs_role_t role);

typedef struct {
    sector_place_t place;
    unsigned block;
    uint32_t record, records; /* of the file, in this sector */
    cpmfs_health_t health;
} cpmfs_file_sector_t;

/* A file's sectors in reading order, without its holes and impossible blocks. The caller frees the
 * result, which is NULL only when memory runs out. */
cpmfs_file_sector_t *cpmfs_file_sectors(const cpmfs_t *fs, const cpmfs_file_t *file, size_t *count);

#endif
