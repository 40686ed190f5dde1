#include "images/catalogue.h"

#include "images/notation.h"
#include "images/span.h"
#include "roms/roms.h"

#include <stdlib.h>
#include <strings.h>

enum { FIRST_CAPACITY = 128, MOST_FORMATS = 4096 };

static size_t index_of(const catalogue_t *catalogue, const char *name)
{
    size_t index = 0;
    while (index < catalogue->count && strcasecmp(catalogue->formats[index].name, name) != 0) {
        index++;
    }
    return index;
}

const format_t *catalogue_find(const catalogue_t *catalogue, const char *name)
{
    size_t index = index_of(catalogue, name);
    return index < catalogue->count ? &catalogue->formats[index] : NULL;
}

bool catalogue_add(catalogue_t *catalogue, const format_t *format, problem_t *problem)
{
    size_t index = index_of(catalogue, format->name);
    if (index == MOST_FORMATS) {
        return FAIL(problem, "there are more than %d formats", MOST_FORMATS);
    }
    if (index >= catalogue->capacity) {
        size_t capacity = index < FIRST_CAPACITY ? FIRST_CAPACITY : 2 * index;
        format_t *formats = realloc(catalogue->formats, capacity * sizeof *formats);
        if (!formats) {
            return FAIL(problem, "out of memory");
        }
        catalogue->formats = formats;
        catalogue->capacity = capacity;
    }
    catalogue->formats[index] = *format;
    catalogue->count += index == catalogue->count;
    return true;
}

bool catalogue_add_builtin(catalogue_t *catalogue, problem_t *problem)
{
    const rom_t *file = rom_find("formats.txt");
    if (!file) {
        return FAIL(problem, "the program was built without its catalogue of formats");
    }
    span_t rest = {(const char *)file->bytes, file->size};
    for (unsigned number = 1; rest.length > 0; number++) {
        span_t line = span_line(&rest);
        if (line.length == 0 || line.start[0] == '#') {
            continue;
        }
        format_t format;
        problem_t cause;
        if (!notation_parse(line.start, line.length, &format, &cause) ||
            !catalogue_add(catalogue, &format, &cause)) {
            return FAIL(problem, "formats.txt, line %u: %s", number, cause.text);
        }
    }
    return true;
}

void catalogue_free(catalogue_t *catalogue)
{
    free(catalogue->formats);
    *catalogue = (catalogue_t){0};
}
