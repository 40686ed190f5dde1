/* What the suites of ED, ASM, LOAD and DDT share. */
#ifndef COBRA80_TEST_UTILITIES_PROGRAMMING_H
#define COBRA80_TEST_UTILITIES_PROGRAMMING_H

#include "test/utilities/harness.h"

/* The text with CR LF for each LF. */
const char *with_crlf(const char *lines);

/* As assert_same_as_original, but passes over the lines with a version or a use factor. */
outcome_t assert_same_but_for_banners(script_t script);

/* A file that leaves so many K of drive B free for the others. */
script_file_t filler_leaving(unsigned kilobytes);

/* `file`, and enough empty files to leave so many of drive B's directory entries for it and new
 * ones. */
const script_file_t *with_entries_left(script_file_t file, unsigned entries);

#endif
