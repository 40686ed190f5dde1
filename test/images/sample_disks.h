/* Disks and file systems for the suites on containers, files and disk commands. What these return
 * lasts until the test ends. */
#ifndef COBRA80_TEST_IMAGES_SAMPLE_DISKS_H
#define COBRA80_TEST_IMAGES_SAMPLE_DISKS_H

#include "images/container.h"
#include "images/cpmfs.h"
#include "test/support/support.h"

/* Keeps the disk until the test ends. NULL is passed on. */
disk_t *sample_keep(disk_t *disk);

/* A catalogue's format by name, or a whole line in the catalogue's notation. */
format_t sample_format(const char *name_or_line);

/* A file system on a blank disk. */
cpmfs_t *sample_file_system(const char *name_or_line);

/* Puts a raw entry in the directory, and opens the file system afresh. */
void sample_set_entry(cpmfs_t *fs, unsigned index, const void *entry);
void sample_reopen(cpmfs_t *fs);

/* The sector that holds a record of the data area. */
sector_t *sample_sector_of(const cpmfs_t *fs, uint32_t record);
void sample_drop_sector(disk_t *disk, unsigned cylinder, unsigned head, unsigned number);

buffer_t sample_noise(uint64_t seed, size_t size);
buffer_t sample_encode(container_t container, const disk_t *disk);

/* Reads a file that must be whole. */
disk_t *sample_decode(const buffer_t *file);

/* Writes the disk as an IMD that names its format, in the scratch folder. */
void sample_save(const cpmfs_t *fs, const char *name);

/* Seeded tracks of every kind that both IMD and Extended DSK can hold. */
disk_t *sample_odd_disk(uint64_t seed);

void assert_same_bytes(buffer_t actual, buffer_t expected);
void assert_same_sectors(const disk_t *original, const disk_t *copy);

#endif
