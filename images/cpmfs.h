/* The CP/M file system on a disk, as the host reads and changes it. */
#ifndef COBRA80_IMAGES_CPMFS_H
#define COBRA80_IMAGES_CPMFS_H

#include "images/format.h"

enum { CPMFS_NAME_SIZE = 11 };

typedef struct {
    uint8_t user;
    uint8_t name[CPMFS_NAME_SIZE]; /* 8 + 3, padded with spaces, without attribute bits */
    char text[13];                 /* as NAME.TYP; it may hold any byte that the disk does */
    uint16_t attributes;           /* bit n is bit 7 of name byte n */
    uint32_t records;
} cpmfs_file_t;

typedef struct {
    disk_t *disk; /* not owned */
    format_t format;
    cpmfs_file_t *files; /* a change to the file system makes pointers into this stale */
    size_t file_count;
} cpmfs_t;

bool cpmfs_open(cpmfs_t *fs, disk_t *disk, const format_t *format, problem_t *problem);
void cpmfs_close(cpmfs_t *fs);

/* `text` is NAME.TYP. NULL if there is no such file. */
const cpmfs_file_t *cpmfs_find(const cpmfs_t *fs, unsigned user, const char *text);

/* Appends the file's whole records. On damage it still appends them all, and returns false. */
bool cpmfs_read(const cpmfs_t *fs, const cpmfs_file_t *file, buffer_t *out, problem_t *problem);

/* Makes or replaces a file, padding its last record with 1Ah. A failure changes nothing. */
bool cpmfs_write(cpmfs_t *fs, unsigned user, const char *text, const uint8_t *bytes, size_t size,
                 problem_t *problem);

bool cpmfs_remove(cpmfs_t *fs, const cpmfs_file_t *file, problem_t *problem);

#endif
