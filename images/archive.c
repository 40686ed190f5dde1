#include "images/archive.h"

#include <string.h>

enum { GROUP_BITS = 7, GROUP_MASK = 0x7F, MORE_FOLLOWS = 0x80 };

archive_t archive_for_saving(buffer_t *out)
{
    return (archive_t){.out = out};
}

archive_t archive_for_loading(const uint8_t *bytes, size_t size)
{
    return (archive_t){.loading = true, .in = bytes, .size = size};
}

static uint64_t load_number(archive_t *archive, uint64_t max)
{
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && archive->position < archive->size; shift += GROUP_BITS) {
        uint8_t byte = archive->in[archive->position++];
        value |= (uint64_t)(byte & GROUP_MASK) << shift;
        if (!(byte & MORE_FOLLOWS)) {
            return archive_require(archive, value <= max) ? value : 0;
        }
    }
    archive->failed = true;
    return 0;
}

uint64_t archive_number(archive_t *archive, uint64_t value, uint64_t max)
{
    if (archive->loading) {
        return load_number(archive, max);
    }
    uint64_t rest = value;
    for (; rest > GROUP_MASK; rest >>= GROUP_BITS) {
        buffer_append_byte(archive->out, (uint8_t)(rest | MORE_FOLLOWS));
    }
    buffer_append_byte(archive->out, (uint8_t)rest);
    /* A value that could not be loaded again must not be saved as if all were well. */
    archive_require(archive, value <= max && !archive->out->failed);
    return value;
}

void archive_bytes(archive_t *archive, void *bytes, size_t count)
{
    if (!archive->loading) {
        buffer_append(archive->out, bytes, count);
        archive_require(archive, !archive->out->failed);
    } else if (archive_require(archive, count <= archive->size - archive->position) && count > 0) {
        memcpy(bytes, archive->in + archive->position, count);
        archive->position += count;
    }
}

bool archive_require(archive_t *archive, bool condition)
{
    archive->failed = archive->failed || !condition;
    return !archive->failed;
}
