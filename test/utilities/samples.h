/* Files for the tests of PIP, STAT, SUBMIT and DUMP to work on. */
#ifndef COBRA80_TEST_UTILITIES_SAMPLES_H
#define COBRA80_TEST_UTILITIES_SAMPLES_H

#include "test/utilities/harness.h"

#define CTRL_Z "\032"

/* Small text, hex and binary files, all on drive A. */
extern const script_file_t samples[];

/* Seeded bytes of every value. */
script_file_t random_file(const char *name, size_t size);

/* `count` copies of the format, each with its number, from 0, for any %u. */
const char *repeated(const char *format, unsigned count);

void assert_file_equals(const outcome_t *outcome, const char *name, script_file_t wanted);

/* Runs a test once on each of our own systems, with _i as its setup_t. */
#define add_test_on_our_systems(tests, test)                                                       \
    tcase_add_loop_test(tests, test, OURS_ON_64K_BOARD, OURS_ON_PERSONAL + 1)

#endif
