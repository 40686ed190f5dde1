/* Systems of our own making, for the suites and the fuzz target on finding one. The CP/M 3 has the
 * structure of a real one, and does not run. */
#ifndef COBRA80_TEST_IMAGES_SYSTEM_SAMPLES_H
#define COBRA80_TEST_IMAGES_SYSTEM_SAMPLES_H

#include "images/system_plus.h"

enum { SAMPLE_CCP_SIZE = 3200 };

/* Seeded routines that call each other, and a BIOS's jump table unless `bios` is 0. */
void sample_code(uint8_t *bytes, unsigned origin, unsigned size, unsigned bios, uint64_t seed);

/* `common` and `banked_bdos` are 0 for a non-banked one. It has a CCP, and no origins. */
void sample_plus(system_plus_t *system, unsigned bdos, unsigned bios, unsigned common,
                 unsigned banked_bdos);

/* Appends the system as GENCPM writes it, with a page of some BIOS above each part. */
void sample_plus_file(const system_plus_t *system, buffer_t *out);

typedef enum { SAMPLE_BDOS3, SAMPLE_RESBDOS3, SAMPLE_BNKBDOS3 } sample_module_t;

void sample_plus_module(sample_module_t module, buffer_t *out);

/* Writes on the reserved tracks from byte `start`, taking each track's sectors with that skew
 * factor. With `seed` instead, not 0, they are shuffled, alike on each track of a size. */
void sample_write_tracks(disk_t *disk, const format_t *format, size_t start, const uint8_t *bytes,
                         size_t size, unsigned factor, uint64_t seed);

#endif
