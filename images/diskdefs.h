/* Formats in the syntax of cpmtools' diskdefs(5). catalogue_add_diskdefs reads it. */
#ifndef COBRA80_IMAGES_DISKDEFS_H
#define COBRA80_IMAGES_DISKDEFS_H

#include "images/format.h"

/* Appends a definition with which cpmtools reads a raw image whose tracks are in the format's own
 * order. A comment in it says what the syntax cannot, so that we read back the very same format. */
void diskdef_print(const format_t *format, buffer_t *out);

#endif
