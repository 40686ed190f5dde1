/* The known formats: those of images/formats.txt, which is built in, and the user's own. With an
 * empty catalogue (--no-catalogue), detection rests on the disk alone. */
#ifndef COBRA80_IMAGES_CATALOGUE_H
#define COBRA80_IMAGES_CATALOGUE_H

#include "images/format.h"

typedef struct {
    format_t *formats;
    size_t count;
    size_t capacity;
} catalogue_t;

/* Start from {0}. These add to the catalogue; a later format replaces one of the same name. */
bool catalogue_add(catalogue_t *catalogue, const format_t *format, problem_t *problem);
bool catalogue_add_builtin(catalogue_t *catalogue, problem_t *problem);

/* Reads cpmtools' syntax. A definition that cannot be used is skipped: after success `problem` is
 * empty, or is a notice that gives their lines and the causes. Fails if none can be used. */
bool catalogue_add_diskdefs(catalogue_t *catalogue, const uint8_t *text, size_t size,
                            problem_t *problem);
void catalogue_free(catalogue_t *catalogue);

/* By name, in any letter case; NULL if there is none. */
const format_t *catalogue_find(const catalogue_t *catalogue, const char *name);

#endif
