/* Saved state, field by field. One function describes a module's state for both directions:
 *
 *     archive_begin(archive, "DRIV", 2);
 *     ARCHIVE(archive, drive->cylinder, MAX_CYLINDER);
 *     ARCHIVE_SINCE(archive, 2, drive->motor_on, true);
 *     archive_end(archive);
 *
 * appends the fields when saving, and reads and range-checks them when loading. After a fault a
 * caller may go on, and check `failed` once, at its end. A number is stored in groups of seven
 * bits, low first, so the C type of a field may change without changing the format.
 *
 * What a section holds, and in what order, is stored data. To change it, add 1 to the section's
 * version, and go on reading each older layout by `archive->version`. A load may be into a machine
 * that is in use, so set what an older layout lacks.
 *
 * Version 1 of the snapshot had no section headers and no counts. Such an untagged stream loads as
 * version 1 of each section. */
#ifndef COBRA80_IMAGES_ARCHIVE_H
#define COBRA80_IMAGES_ARCHIVE_H

#include "images/buffer.h"

enum { ARCHIVE_TAG_SIZE = 4, ARCHIVE_MAX_DEPTH = 8 };

typedef struct {
    bool loading;
    bool failed;
    buffer_t *out;         /* when saving; not owned */
    const uint8_t *in;     /* when loading */
    size_t size, position; /* `size` is the end of the open section */
    unsigned version;      /* of the open section */
    bool untagged;         /* it has no header */
    bool too_new;          /* the load failed at a section that only a later release knows */
    unsigned depth;
    struct {
        size_t place; /* the outer `size` when loading; where the contents start when saving */
        unsigned version;
        bool untagged;
    } outer[ARCHIVE_MAX_DEPTH];
} archive_t;

archive_t archive_for_saving(buffer_t *out);
archive_t archive_for_loading(const uint8_t *bytes, size_t size);

/* Returns `value` when saving, and the stored number, which is at most `max`, when loading. */
uint64_t archive_number(archive_t *archive, uint64_t value, uint64_t max);

/* For a field of any unsigned, enumerated or boolean type. `max` must fit that type. */
#define ARCHIVE(archive, field, max)                                                               \
    ((field) = (__typeof__(field))archive_number((archive), (uint64_t)(field), (max)))

/* For a field that came with version `since` of its section. From an older one it loads as 0. */
#define ARCHIVE_SINCE(archive, since, field, max)                                                  \
    ((archive)->version >= (since) ? ARCHIVE(archive, field, max) : ((field) = 0))

/* Just the bytes, with no count. */
void archive_bytes(archive_t *archive, void *bytes, size_t count);

/* The number of elements that follow, at most `max`. An untagged stream had `untagged_count`. */
size_t archive_count(archive_t *archive, size_t count, size_t max, size_t untagged_count);

/* Bytes with their count. An array that has grown since the save is filled up with zeros. */
void archive_array(archive_t *archive, void *bytes, size_t size, size_t untagged_size);
#define ARCHIVE_ARRAY(archive, array)                                                              \
    archive_array((archive), (array), sizeof(array), sizeof(array))

/* A buffer of at most `limit` bytes, with their count. When loading it must be empty. */
void archive_run(archive_t *archive, buffer_t *run, size_t limit);

/* Open and close a section, which may hold others. `tag` has four characters, and `version` is the
 * latest, from 1. */
void archive_begin(archive_t *archive, const char *tag, unsigned version);
void archive_end(archive_t *archive);

/* For a section that is not always there, which includes any that is added to an existing layout.
 * It is saved if `wanted`. Returns whether it is now open. */
bool archive_begin_optional(archive_t *archive, const char *tag, unsigned version, bool wanted);

/* Fails a load whose fields do not agree with each other. Returns whether all is still well. */
bool archive_require(archive_t *archive, bool condition);

#endif
