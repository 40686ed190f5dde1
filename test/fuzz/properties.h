/* What must hold of any disk, image or file system, however it came about. */
#ifndef COBRA80_TEST_FUZZ_PROPERTIES_H
#define COBRA80_TEST_FUZZ_PROPERTIES_H

#include "images/cpmfs.h"
#include "test/fuzz/samples.h"

/* Whether the controller could not tell them apart. */
bool same_sectors(const disk_t *a, const disk_t *b);

/* It can be surveyed, survives a snapshot, and is written either whole or not at all. */
void check_disk(disk_t *disk);

/* A refusal has a reason. Whatever is read can be saved, and saving again changes nothing. */
void check_container(container_t container, feed_t file);

/* The same through detection, then the system finder and the file system. */
void check_image(feed_t file, const catalogue_t *catalogue, const format_t *chosen);

/* Every file can be read, checked and mapped. Returns whether the check found no harm. */
bool check_file_system(const cpmfs_t *fs);

/* It survives our notation and a snapshot, and gives each record a place of its own. */
void check_format(const format_t *format);

#endif
