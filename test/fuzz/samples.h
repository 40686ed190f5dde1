/* Disks of our own making, for seeds and for targets that need something in a drive. They are
 * small, so that a mutation is likely to meet something that matters. */
#ifndef COBRA80_TEST_FUZZ_SAMPLES_H
#define COBRA80_TEST_FUZZ_SAMPLES_H

#include "images/image.h"
#include "test/fuzz/fuzz.h"

enum { SMALL_FORMATS = 8 };

const catalogue_t *built_in_catalogue(void);

/* Formats of a few tracks, which between them use every feature. Any index will do. */
const format_t *small_format(unsigned index);

/* Holds a few files, one of them erased, and our system if the reserved tracks have room. */
disk_t *disk_with_files(const format_t *format);

/* Has every kind of damage, repeated and foreign IDs, mixed sizes and a blank track. */
disk_t *odd_disk(media_t media);

/* Seeds with each of those disks, as far as the container can hold it. */
void add_container_seeds(container_t container);

#endif
