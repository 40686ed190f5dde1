/* What every suite may use. Each test_*.c is a program of its own, and defines add_tests. Tests run
 * from the project's root, each in its own process and with its own empty scratch folder. */
#ifndef COBRA80_TEST_SUPPORT_SUPPORT_H
#define COBRA80_TEST_SUPPORT_SUPPORT_H

#include "images/buffer.h"

#include <check.h>

void add_tests(TCase *tests);

/* A formatted string that lasts until the test ends. */
const char *text(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Ends the test, and reports it as skipped for want of `what`. */
_Noreturn void skip_test(const char *what);

/* The path of a file in ../shared, or in $CORPUS. Skips the test if there is no corpus, and fails
 * it if the corpus lacks the file. */
const char *corpus_path(const char *name);

/* A path in the scratch folder, which is also $HOME and $XDG_DATA_HOME. */
const char *scratch_path(const char *name);

/* A path in the build folder. */
const char *build_path(const char *name);

/* A file's contents, which last until the test ends. */
buffer_t read_file(const char *path);
void write_file(const char *path, const void *bytes, size_t size);

/* Copies a file to `name` in the scratch folder, and returns that path. */
const char *scratch_copy(const char *path, const char *name);

/* The strings last until the test ends. */
typedef struct {
    int status; /* 128 + the signal, if one ended it */
    const char *out;
    const char *err;
    size_t out_size;
} run_t;

/* Runs a shell command in the scratch folder, with the build folder first on its PATH and `input`
 * as its standard input. */
run_t run_shell(const char *input, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Assembles Z80 source with pasmo into the file `name` in the scratch folder, and reads that. */
buffer_t assemble(const char *source, const char *name);

/* The next number of a seeded sequence, below `limit`. */
uint32_t random_below(uint64_t *seed, uint32_t limit);

#define ck_assert_contains(haystack, needle)                                                       \
    assert_contains_at(haystack, needle, true, __FILE__, __LINE__)
#define ck_assert_lacks(haystack, needle)                                                          \
    assert_contains_at(haystack, needle, false, __FILE__, __LINE__)
void assert_contains_at(const char *haystack, const char *needle, bool wanted, const char *file,
                        int line);

#endif
