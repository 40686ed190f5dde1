/* The known formats: those of images/formats.txt, which is built in, and the user's own. */
#ifndef COBRA80_IMAGES_CATALOGUE_H
#define COBRA80_IMAGES_CATALOGUE_H

#include "images/format.h"

typedef struct {
    format_t *formats;
    size_t count;
} catalogue_t;

/* Start from {0}. These add to the catalogue; a later format replaces one of the same name. */
bool catalogue_add_builtin(catalogue_t *catalogue, problem_t *problem);
bool catalogue_add_diskdefs(catalogue_t *catalogue, const uint8_t *text, size_t size,
                            problem_t *problem);
void catalogue_free(catalogue_t *catalogue);

/* By name, in any letter case; NULL if there is none. */
const format_t *catalogue_find(const catalogue_t *catalogue, const char *name);

#endif
