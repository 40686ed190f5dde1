/* Disks that state their layout in their first sector. A statement is believed, and checked: it
 * gives a candidate with a head start. */
#ifndef COBRA80_IMAGES_DETECT_STATEMENT_H
#define COBRA80_IMAGES_DETECT_STATEMENT_H

#include "images/detect/sample.h"

/* The format that the disk describes, as the Amstrad PCW's, the Korvet's and the C128's do. */
bool statement_read(const sample_t *sample, format_t *format);

/* Whether the disk has the format's tag, as Cromemco's do. */
bool statement_names(const sample_t *sample, const format_t *format);

#endif
