#include "images/source.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    image_source_t source;
    buffer_t bytes;
} owned_t;

image_source_t source_of_bytes(const uint8_t *bytes, size_t size)
{
    return (image_source_t){
        .size = size, .bytes = bytes ? bytes : (const uint8_t *)"", .held = size};
}

static void close_owned(image_source_t *source)
{
    buffer_free(&((owned_t *)source)->bytes);
    free(source);
}

image_source_t *source_of_buffer(buffer_t *bytes)
{
    owned_t *owned = bytes->failed ? NULL : malloc(sizeof *owned);
    if (!owned) {
        buffer_free(bytes);
        return NULL;
    }
    *owned = (owned_t){source_of_bytes(bytes->bytes, bytes->size), *bytes};
    owned->source.close = close_owned;
    *bytes = (buffer_t){0};
    return &owned->source;
}

size_t source_read(image_source_t *source, uint64_t offset, void *to, size_t count)
{
    size_t done = 0;
    if (offset < source->held && count > 0) {
        done = source->held - offset < count ? source->held - (size_t)offset : count;
        memcpy(to, source->bytes + offset, done);
    }
    if (done < count && offset + done < source->size && source->read) {
        done += source->read(source, offset + done, (uint8_t *)to + done, count - done);
    }
    return done;
}

bool source_load(image_source_t *source, size_t limit, buffer_t *out, problem_t *problem)
{
    bool too_long = source->size != SOURCE_SIZE_UNKNOWN && source->size > limit;
    for (size_t done = 0, got = 1; !too_long && got > 0 && done < source->size; done += got) {
        size_t room = source->size - done < SOURCE_HELD ? (size_t)source->size - done : SOURCE_HELD;
        uint8_t *to = buffer_fill(out, 0, room);
        if (!to) {
            return FAIL(problem, "out of memory");
        }
        got = source_read(source, done, to, room);
        buffer_truncate(out, out->size - room + got);
        too_long = done + got > limit;
    }
    return !too_long || FAIL(problem, "it %s more than %zu MB, which is the limit",
                             source->packing ? "unpacks to" : "holds", limit >> 20);
}

void source_list_neighbours(image_source_t *source, buffer_t *names)
{
    if (source->list) {
        source->list(source, names);
    }
}

image_source_t *source_open_neighbour(image_source_t *source, const char *name)
{
    return source->open ? source->open(source, name) : NULL;
}

void source_close(image_source_t *source)
{
    if (source && source->close) {
        source->close(source);
    }
}
