#include "images/source.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { FIRST_STEP = 1 << 16 };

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

image_source_t *source_share(image_source_t *source)
{
    if (source->close) {
        source->sharers++;
        return source;
    }
    buffer_t copy = {0};
    buffer_append(&copy, source->bytes, source->held);
    return source_of_buffer(&copy);
}

bool source_has_extension(const image_source_t *source, const char *extension)
{
    const char *dot = source->name ? strrchr(source->name, '.') : NULL;
    return dot && strcasecmp(dot, extension) == 0;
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

/* Appends the first `most` bytes, or all if there are fewer, and returns how many. */
static size_t append_start(image_source_t *source, size_t most, buffer_t *out)
{
    size_t done = 0;
    for (size_t got = 1; got > 0 && done < most && done < source->size; done += got) {
        uint64_t room =
            source->size == SOURCE_SIZE_UNKNOWN ? done + FIRST_STEP : source->size - done;
        room = room < most - done ? room : most - done;
        uint8_t *to = buffer_fill(out, 0, (size_t)room);
        if (!to) {
            break;
        }
        got = source_read(source, done, to, (size_t)room);
        buffer_truncate(out, out->size - (size_t)room + got);
    }
    return done;
}

bool source_hold_start(image_source_t *source, buffer_t *start)
{
    source->held = append_start(source, SOURCE_HELD, start);
    source->bytes = (const uint8_t *)buffer_text(start);
    source->size = source->held < SOURCE_HELD ? source->held : source->size;
    return !start->failed;
}

bool source_load(image_source_t *source, size_t limit, buffer_t *out, problem_t *problem)
{
    uint8_t more;
    if ((source->size != SOURCE_SIZE_UNKNOWN && source->size > limit) ||
        (append_start(source, limit, out) == limit && source_read(source, limit, &more, 1) > 0)) {
        return FAIL(problem, "it %s %zu MB, which is the limit",
                    source->packing ? "unpacks to more than" : "is larger than", limit >> 20);
    }
    return !out->failed || FAIL(problem, "out of memory");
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
    if (source && source->sharers > 0) {
        source->sharers--;
    } else if (source && source->close) {
        source->close(source);
    }
}
