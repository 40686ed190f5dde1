/* Saved state, field by field. One function describes a module's state for both directions:
 *
 *     ARCHIVE(archive, drive->cylinder, MAX_CYLINDER);
 *
 * appends the field when saving, and reads and range-checks it when loading. After a fault every
 * later number loads as 0, so a caller checks `failed` once, at its end. A number is stored in
 * groups of seven bits, low first, so the C type of a field may change without changing the format.
 * What a module archives, and in what order, is part of the snapshot format. */
#ifndef COBRA80_IMAGES_ARCHIVE_H
#define COBRA80_IMAGES_ARCHIVE_H

#include "images/buffer.h"

typedef struct {
    bool loading;
    bool failed;
    buffer_t *out;     /* when saving; not owned */
    const uint8_t *in; /* when loading */
    size_t size, position;
} archive_t;

archive_t archive_for_saving(buffer_t *out);
archive_t archive_for_loading(const uint8_t *bytes, size_t size);

/* Returns `value` when saving, and the stored number, which is at most `max`, when loading. */
uint64_t archive_number(archive_t *archive, uint64_t value, uint64_t max);

/* For a field of any unsigned, enumerated or boolean type. `max` must fit that type. */
#define ARCHIVE(archive, field, max)                                                               \
    ((field) = (__typeof__(field))archive_number((archive), (uint64_t)(field), (max)))

void archive_bytes(archive_t *archive, void *bytes, size_t count);

/* Fails a load whose fields do not agree with each other. Returns whether all is still well. */
bool archive_require(archive_t *archive, bool condition);

#endif
