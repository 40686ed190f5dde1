/* How an image that we made remembers its format. An IMD has a line in its comment,
 *
 *     cobra80 format: NOTATION
 *
 * and a container with no comment has a mark in the last directory entry, which stays a free one:
 * twelve bytes E5h, "cobra80:", and eight hex digits of the FNV-1a hash of the format's name in
 * lower case. Users' images hold both, so neither may change. When an entry of the catalogue is
 * corrected, label.c keeps what it was, and the new entry's name is hashed with a 2 behind it. */
#ifndef COBRA80_IMAGES_LABEL_H
#define COBRA80_IMAGES_LABEL_H

#include "images/detect.h"

void label_write_comment(disk_t *disk, const format_t *format);
void label_write_mark(disk_t *disk, const format_t *format);

/* False if the image names no format, or marks one that the catalogue lacks. */
bool label_read(const specimen_t *specimen, const catalogue_t *catalogue, format_t *format);

#endif
