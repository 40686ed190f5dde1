/* The bytes of an image file, wherever they are: in memory, in a host file, or packed inside
 * another source. The first bytes are always in memory, and for a file of up to SOURCE_HELD that is
 * all of them. The rest is read in ranges, so a flux capture or a card image is never held whole.
 *
 * A kind of source is a struct that begins with an image_source_t. A source may also know its
 * neighbours, the other files of its folder or archive, for a disk that is stored as a set of
 * files. */
#ifndef COBRA80_IMAGES_SOURCE_H
#define COBRA80_IMAGES_SOURCE_H

#include "images/buffer.h"
#include "images/problem.h"

enum { SOURCE_HELD = 4 << 20 };

/* The size of a packed file that has not yet been read to its end. */
#define SOURCE_SIZE_UNKNOWN UINT64_MAX

/* What the host lends to a long decode. `run` calls job(argument, i) for each i below `count`,
 * perhaps several at once, and returns when all are done. A job must not read a source. */
typedef struct {
    void (*run)(void *context, unsigned count, void (*job)(void *argument, unsigned index),
                void *argument);
    void (*progress)(void *context, unsigned done, unsigned total);
    void *context;
} image_workers_t;

typedef struct image_source image_source_t;
struct image_source {
    const char *name; /* without its folder; NULL if it has none */
    uint64_t size;
    const uint8_t *bytes; /* the first `held`; never NULL */
    size_t held;
    const char *packing; /* "gzip", "zip" and so on, if it was unpacked from another file */
    problem_t damage;    /* the first fault met in reading or unpacking it */
    const image_workers_t *workers; /* may be NULL */

    unsigned sharers; /* its users, less the first */

    /* Each may be NULL. Use the functions below. */
    size_t (*read)(image_source_t *source, uint64_t offset, uint8_t *to, size_t count);
    void (*list)(image_source_t *source, buffer_t *names);
    image_source_t *(*open)(image_source_t *source, const char *name);
    void (*close)(image_source_t *source);
};

/* The bytes are not copied. Such a source needs no closing. */
image_source_t source_of_bytes(const uint8_t *bytes, size_t size);

/* Takes `bytes` over. NULL when memory runs out. */
image_source_t *source_of_buffer(buffer_t *bytes);

/* For one more user, who must close it too. Bytes that were only lent are copied, so this may give
 * another source, or NULL. */
image_source_t *source_share(image_source_t *source);

/* For the maker of a source: reads its first bytes into `start`, and holds them there. */
bool source_hold_start(image_source_t *source, buffer_t *start);

/* `extension` includes its dot, and letter case does not count. */
bool source_has_extension(const image_source_t *source, const char *extension);

/* Returns how many bytes were read: fewer than `count` only at the end, or at a fault. */
size_t source_read(image_source_t *source, uint64_t offset, void *to, size_t count);

/* Appends the whole file. Fails if it is longer than `limit`. */
bool source_load(image_source_t *source, size_t limit, buffer_t *out, problem_t *problem);

/* Appends the names of the neighbours, its own among them, each with its NUL, in no order. */
void source_list_neighbours(image_source_t *source, buffer_t *names);

/* NULL if there is no such file. */
image_source_t *source_open_neighbour(image_source_t *source, const char *name);

/* Does nothing to NULL. */
void source_close(image_source_t *source);

#endif
