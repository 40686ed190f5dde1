/* Why something failed, in words for the user. The caller adds the name of the file. */
#ifndef COBRA80_IMAGES_PROBLEM_H
#define COBRA80_IMAGES_PROBLEM_H

#include <stdbool.h>

enum { PROBLEM_TEXT_SIZE = 512 };

typedef struct {
    char text[PROBLEM_TEXT_SIZE]; /* one line, with no final stop or newline */
} problem_t;

/* Records the cause, unless `problem` is NULL. */
void problem_set(problem_t *problem, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* For `return FAIL(problem, ...)`: a macro, so that analysers see the false. */
#define FAIL(problem, ...) (problem_set((problem), __VA_ARGS__), false)

#endif
