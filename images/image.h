/* From the bytes of an image file to a disk and its format, and back. */
#ifndef COBRA80_IMAGES_IMAGE_H
#define COBRA80_IMAGES_IMAGE_H

#include "images/container.h"
#include "images/detect.h"

typedef struct {
    disk_t *disk; /* owned */
    container_t container;
    bool gzipped;
    problem_t damage; /* what a cut or damaged file lacks; empty for a whole one */
    format_t format;
    certainty_t certainty;
    problem_t note;        /* what is odd but harmless in a raw file, such as a trailer */
    detection_t detection; /* as of opening; a named format has no runners-up (see image_rank) */
    buffer_t raw_file;     /* a raw image as it was read; empty for any other */
    raw_order_t raw_order;
} image_t;

/* `chosen`, when not NULL, always wins. Fails on an empty or foreign file. */
bool image_open(image_t *image, const uint8_t *bytes, size_t size, const catalogue_t *catalogue,
                const format_t *chosen, problem_t *problem);

/* A blank image that records its format, so that it opens again as it was made. */
bool image_create(image_t *image, container_t container, const format_t *format,
                  problem_t *problem);

/* The file for the disk as it is now, in its own container, with a raw image's trailer and framing
 * kept. Fails, saying why, when the container cannot hold the disk; a raw image is appended even
 * then, with filler for what is missing. To convert, change `container` in a copy of the struct. */
bool image_encode(const image_t *image, buffer_t *out, problem_t *problem);

/* False, with the reason, when writing is unsafe: damage, a guess, or a read-only container. */
bool image_is_writable(const image_t *image, problem_t *reason);

/* Detection in full, on the disk as it is now, whatever the user or the image has named. */
bool image_rank(const image_t *image, const catalogue_t *catalogue, detection_t *detection);

/* How one format fares on the disk as it is now. Both return false when memory runs out. */
bool image_score(const image_t *image, const format_t *format, candidate_t *candidate);

/* Takes the user's word for the format. A raw image's bytes are laid out afresh, in the same
 * disk_t, so pointers to its sectors go stale. A failure changes nothing. */
bool image_set_format(image_t *image, const format_t *format, problem_t *problem);

/* The guest now uses the disk in this format, perhaps after formatting it. The sectors stay as they
 * are; what the image records of its format, and how a raw one will be saved, follow suit. */
void image_adopt_format(image_t *image, const format_t *format);

/* Writes the format into the disk's comment, in place of any that was recorded there. */
void image_record_format(image_t *image);

void image_close(image_t *image);

#endif
