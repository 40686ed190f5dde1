/* A piece of text that is not owned and has no NUL, and the few ways that parsers take it apart. */
#ifndef COBRA80_IMAGES_SPAN_H
#define COBRA80_IMAGES_SPAN_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *start;
    size_t length;
} span_t;

/* Takes what lies before the first of `separators`, and that separator, off the front of `rest`. */
span_t span_cut(span_t *rest, const char *separators);
/* Takes a line that ends in LF, CR LF or CR. */
span_t span_line(span_t *rest);
/* Takes the next word, and the white space around it; empty at the end. */
span_t span_word(span_t *rest);
span_t span_trim(span_t text);

/* In any letter case. */
bool span_is(span_t text, const char *word);
/* Takes `prefix`, in any letter case, off the front if it is there. */
bool span_skip(span_t *rest, const char *prefix);
/* Takes a decimal number, or a hexadecimal one after 0x, of at most 31 bits. */
bool span_number(span_t *rest, unsigned *value);

/* Copies what fits, with ? for each byte that is not printable ASCII, and adds a NUL. */
void span_copy(span_t text, char *out, size_t size);

#endif
