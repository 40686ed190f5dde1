/* Raw images: sectors' data and nothing else, so a format must say where each belongs. Writing
 * starts from the file as it was read, which keeps a header, a trailer and framing exactly. */
#ifndef COBRA80_IMAGES_RAW_H
#define COBRA80_IMAGES_RAW_H

#include "images/format.h"

/* The order of a two-sided disk's tracks in the file, which need not be CP/M's. */
typedef enum {
    RAW_LOGICAL, /* the format's own, as cpmtools has it */
    RAW_ALTERNATE,
    RAW_OUT_AND_OUT,
    RAW_OUT_AND_BACK,
} raw_order_t;

/* The bytes of a whole image, with its header. */
size_t raw_size(const format_t *format, raw_order_t order);

/* Where a logical track starts. A one-sided format in RAW_ALTERNATE has every second track. */
size_t raw_track_offset(const format_t *format, raw_order_t order, unsigned track);

/* Sectors past the end of a short file are blank if `pad`, else absent. NULL without memory. */
disk_t *raw_read(const uint8_t *bytes, size_t size, const format_t *format, raw_order_t order,
                 bool pad);

/* Lays the disk over `file`, which is the image as it was read, or is empty. A short file grows
 * only as far as it must. False, saying what, when something is lost; unless `file->failed` the
 * result is whole even then, with filler for what is missing. */
bool raw_write(const disk_t *disk, const format_t *format, raw_order_t order, buffer_t *file,
               problem_t *problem);

#endif
