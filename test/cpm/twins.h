/* The original 2.2 and ours side by side. Whatever is done to one is done to the other, and the
 * test fails, with the last steps, as soon as they can be told apart. */
#ifndef COBRA80_TEST_CPM_TWINS_H
#define COBRA80_TEST_CPM_TWINS_H

#include "test/cpm/rig.h"

/* The memory below this address is compared. */
enum { TWINS_MEMORY = 0x400, TWINS_STEPS = 12, TWINS_STEP_SIZE = 200 };

typedef struct {
    rig_t *original, *ours;
    uint64_t seed;
    char steps[TWINS_STEPS][TWINS_STEP_SIZE];
    unsigned step_count;
} twins_t;

twins_t twins_new(const rig_format_t *format, uint64_t seed);
unsigned twins_random(twins_t *twins, unsigned limit);

/* Tests change the original's memory, and this copies it to ours. */
void twins_share_memory(twins_t *twins);

/* Calls both BDOSes, and starts both afresh if that ends in a warm boot. Returns HL. */
unsigned twins_call(twins_t *twins, unsigned function, unsigned argument, const char *keys);

/* Types at both CCPs. Returns what they printed. */
const char *twins_type(twins_t *twins, const char *keys);

void twins_compare_bytes(twins_t *twins, const char *what, const uint8_t *original,
                         const uint8_t *ours, size_t size);
void twins_compare_disks(twins_t *twins);

#endif
