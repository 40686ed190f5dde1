/* A format as one line of text, as in images/formats.txt and in an IMD's comment:
 *
 *     ibm-3740 8in fm 77x1x26x128 skew=6 reserved=2 block=1024 entries=64 "8-inch standard"
 *
 * docs/formats.md lists the words. Images store such lines, so no word may change its meaning. */
#ifndef COBRA80_IMAGES_NOTATION_H
#define COBRA80_IMAGES_NOTATION_H

#include "images/format.h"

/* Reads `length` bytes, which need no NUL, and validates the result. */
bool notation_parse(const char *line, size_t length, format_t *format, problem_t *problem);

/* Appends the line, with no line end. */
void notation_print(const format_t *format, buffer_t *out);

/* "alternate", "out-and-out" or "out-and-back". */
const char *side_order_name(side_order_t order);

#endif
