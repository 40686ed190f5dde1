/* The image files that describe their own tracks, recognised by content. A raw image does not, so
 * it needs a format: see images/image.h. */
#ifndef COBRA80_IMAGES_CONTAINER_H
#define COBRA80_IMAGES_CONTAINER_H

#include "images/disk.h"
#include "images/problem.h"

typedef enum {
    CONTAINER_RAW,
    CONTAINER_IMD,
    CONTAINER_CPCEMU,
    CONTAINER_EDSK,
    CONTAINER_TELEDISK,
} container_t;

/* For people, and one lower-case word for scripts. */
const char *container_name(container_t container);
const char *container_keyword(container_t container);

/* CONTAINER_RAW for whatever has no known signature. */
container_t container_recognise(const uint8_t *bytes, size_t size);

/* NULL, with the cause in `problem`, when no track can be read. A cut or damaged file with usable
 * tracks gives a disk, and `problem` says what is missing; otherwise `problem` is left empty. */
disk_t *container_read(container_t container, const uint8_t *bytes, size_t size,
                       problem_t *problem);

/* Fails, saying what would be lost, when the container cannot hold the disk. */
bool container_write(container_t container, const disk_t *disk, buffer_t *out, problem_t *problem);

/* Writes as much as the container can hold. False only when memory runs out. */
bool container_write_lossy(container_t container, const disk_t *disk, buffer_t *out);

/* The drive that the tracks need, judged for the whole disk: stated rates may be wrong. */
media_t container_infer_media(const disk_t *disk);

/* Whether what followed the last track is more than padding, or than the lengths of gaps. */
bool container_trailer_matters(const disk_t *disk);

/* The rate that most tracks state (see track_storage_t), or 0 if none does. */
unsigned container_stated_rate(const disk_t *disk);

/* Unpacking stops at DISK_MAX_BYTES, and fails. A cut or damaged file that gives some bytes
 * succeeds, and `problem` says what is wrong; otherwise `problem` is left empty. */
bool gzip_recognise(const uint8_t *bytes, size_t size);
bool gzip_unpack(const uint8_t *bytes, size_t size, buffer_t *out, problem_t *problem);

#endif
