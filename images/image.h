/* From the bytes of an image file to a disk and its format, and back. */
#ifndef COBRA80_IMAGES_IMAGE_H
#define COBRA80_IMAGES_IMAGE_H

#include "images/catalogue.h"
#include "images/container.h"

typedef enum {
    CERTAINTY_NOT_CPM, /* no format makes sense of it; `format` gives only the geometry */
    CERTAINTY_GUESS,   /* it reads, but a write could do harm */
    CERTAINTY_SURE,    /* named by the user or the image, or proved by the evidence */
} certainty_t;

typedef struct {
    disk_t *disk; /* owned */
    container_t container;
    bool gzipped;
    problem_t damage; /* what a cut or damaged file lacks; empty for a whole one */
    format_t format;
    certainty_t certainty;
} image_t;

/* `chosen`, when not NULL, always wins. Fails on an empty or foreign file. */
bool image_open(image_t *image, const uint8_t *bytes, size_t size, const catalogue_t *catalogue,
                const format_t *chosen, problem_t *problem);

/* A blank image whose container, if it can, records the format. */
bool image_create(image_t *image, container_t container, const format_t *format,
                  problem_t *problem);

/* The file for the disk as it is now, in its own container, with a raw image's trailer and framing
 * kept. Fails, saying why, when the container cannot hold the disk. */
bool image_encode(const image_t *image, buffer_t *out, problem_t *problem);

/* False, with the reason, when writing is unsafe: damage, a guess, or a read-only container. */
bool image_is_writable(const image_t *image, problem_t *reason);

void image_close(image_t *image);

#endif
