/* What is wrong with a file system, as data, and its repair. */
#ifndef COBRA80_IMAGES_CPMFS_CHECK_H
#define COBRA80_IMAGES_CPMFS_CHECK_H

#include "images/cpmfs/map.h"

enum { CPMFS_MAX_FAULTS = 20000, CPMFS_FAULT_TEXT_SIZE = 200 };

typedef enum {
    FAULT_CROSS_LINK,
    FAULT_BLOCK_OUT_OF_RANGE,
    FAULT_BAD_EXTENT,
    FAULT_DUPLICATE_EXTENT,
    FAULT_BAD_NAME,
    FAULT_JUNK_ENTRY,
    FAULT_HOLE,
    FAULT_SECTOR, /* `health` says how */
    FAULT_BLANK_TRACK,
    FAULT_RECORD_COUNT, /* its blocks end `records` after `record` */
    FAULT_REPAIRED,     /* a note: see recovery_t */
} cpmfs_fault_kind_t;

/* A field that does not apply is NULL or -1. */
typedef struct {
    cpmfs_fault_kind_t kind;
    bool harmless;             /* good disks have these too */
    const cpmfs_file_t *file;  /* the file that it hurts */
    const cpmfs_file_t *other; /* the block's first owner, in a cross-link */
    long entry, block;
    long record, records; /* of `file` */
    bool has_place;       /* for a sector or a track, the next three fields are set */
    sector_place_t place;
    cpmfs_health_t health;
    cpmfs_role_t role;
    char text[CPMFS_FAULT_TEXT_SIZE]; /* without the file's name; it holds no control code */
} cpmfs_fault_t;

typedef struct {
    cpmfs_fault_t *faults; /* the directory's, then the sectors'; at most CPMFS_MAX_FAULTS */
    size_t count;
    size_t harmful, harmless; /* all that were found */
} cpmfs_faults_t;

/* The faults point into `fs`. False when memory runs out. */
bool cpmfs_check(const cpmfs_t *fs, cpmfs_faults_t *faults);
void cpmfs_faults_free(cpmfs_faults_t *faults);

/* A name for scripts, such as "cross-link" or "crc-error". */
const char *cpmfs_fault_name(const cpmfs_fault_t *fault);

/* Makes the disk consistent, so use it on a copy. Damaged sectors become good ones with what data
 * they had, impossible blocks become zeros, a shared block is copied, bad entries are erased, and
 * bad names are mended. Whatever cannot be mended, for want of room, is still there to check. */
bool cpmfs_repair(cpmfs_t *fs, problem_t *problem);

#endif
