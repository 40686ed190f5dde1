/* A gzip file as a source. It can only be unpacked forwards, so a read that goes back starts anew.
 */
#include "images/container.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <zlib.h>

enum { CHUNK = 16384, GZIP_WINDOW_BITS = MAX_WBITS + 16, SIGNATURE_SIZE = 3, NAME_SIZE = 256 };

static const char suffix[] = ".gz";

typedef struct {
    image_source_t source;
    image_source_t *packed;
    z_stream stream;
    uint64_t taken, position; /* in the packed file, and in the unpacked one */
    bool ended;
    uint8_t input[CHUNK];
    buffer_t start;
    char name[NAME_SIZE];
} gzip_t;

bool gzip_recognise(const uint8_t *bytes, size_t size)
{
    return size >= SIGNATURE_SIZE && bytes[0] == 0x1F && bytes[1] == 0x8B && bytes[2] == Z_DEFLATED;
}

/* A file may be several members, one after another. */
static bool another_member_follows(gzip_t *gzip)
{
    uint8_t next[SIGNATURE_SIZE];
    size_t size = source_read(gzip->packed, gzip->taken - gzip->stream.avail_in, next, sizeof next);
    return gzip_recognise(next, size) && inflateReset(&gzip->stream) == Z_OK;
}

static size_t unpack_next(gzip_t *gzip, uint8_t *to, size_t count)
{
    z_stream *stream = &gzip->stream;
    stream->next_out = to;
    stream->avail_out = (uInt)count;
    int status = Z_OK;
    while (!gzip->ended && stream->avail_out > 0) {
        if (stream->avail_in == 0) {
            stream->next_in = gzip->input;
            stream->avail_in = (uInt)source_read(gzip->packed, gzip->taken, gzip->input, CHUNK);
            gzip->taken += stream->avail_in;
        }
        status = inflate(stream, Z_NO_FLUSH);
        gzip->ended = status != Z_OK && !(status == Z_STREAM_END && another_member_follows(gzip));
    }
    stream->next_out = NULL;
    gzip->position += count - stream->avail_out;
    if (gzip->ended) {
        gzip->source.size = gzip->position;
    }
    if (status != Z_OK && status != Z_STREAM_END) {
        problem_set(&gzip->source.damage, "the gzip file is %s; %llu bytes were unpacked",
                    status == Z_BUF_ERROR ? "cut short" : "damaged",
                    (unsigned long long)gzip->position);
    }
    return count - stream->avail_out;
}

static size_t read_range(image_source_t *source, uint64_t offset, uint8_t *to, size_t count)
{
    gzip_t *gzip = (gzip_t *)source;
    if (offset < gzip->position) {
        gzip->ended = inflateReset(&gzip->stream) != Z_OK;
        gzip->taken = gzip->position = gzip->stream.avail_in = 0;
    }
    while (!gzip->ended && gzip->position < offset) {
        uint8_t passed[CHUNK];
        uint64_t left = offset - gzip->position;
        unpack_next(gzip, passed, left < CHUNK ? (size_t)left : CHUNK);
    }
    return unpack_next(gzip, to, count);
}

static size_t length_less_suffix(const char *name)
{
    size_t length = strlen(name), stem = length - strlen(suffix);
    return length > strlen(suffix) && strcasecmp(name + stem, suffix) == 0 ? stem : length;
}

/* The files of a set may each be gzipped, and go by their names without the suffix. */
static void list_neighbours(image_source_t *source, buffer_t *names)
{
    buffer_t all = {0};
    source_list_neighbours(((gzip_t *)source)->packed, &all);
    for (size_t at = 0; at < all.size; at += strlen(buffer_text(&all) + at) + 1) {
        buffer_append(names, all.bytes + at, length_less_suffix(buffer_text(&all) + at));
        buffer_append_byte(names, 0);
    }
    buffer_free(&all);
}

static image_source_t *open_neighbour(image_source_t *source, const char *name)
{
    char full[NAME_SIZE + sizeof suffix];
    snprintf(full, sizeof full, "%s%s", name, suffix);
    image_source_t *packed = source_open_neighbour(((gzip_t *)source)->packed, full);
    if (!packed) {
        return source_open_neighbour(((gzip_t *)source)->packed, name);
    }
    image_source_t *unpacked = gzip_open(packed);
    source_close(packed);
    return unpacked;
}

static void close_gzip(image_source_t *source)
{
    gzip_t *gzip = (gzip_t *)source;
    inflateEnd(&gzip->stream);
    source_close(gzip->packed);
    buffer_free(&gzip->start);
    free(gzip);
}

image_source_t *gzip_open(image_source_t *packed)
{
    gzip_t *gzip = calloc(1, sizeof *gzip);
    if (!gzip) {
        return NULL;
    }
    gzip->packed = source_share(packed);
    gzip->source = (image_source_t){.size = SOURCE_SIZE_UNKNOWN,
                                    .packing = "gzip",
                                    .workers = packed->workers,
                                    .read = read_range,
                                    .list = list_neighbours,
                                    .open = open_neighbour,
                                    .close = close_gzip};
    if (packed->name) {
        snprintf(gzip->name, NAME_SIZE, "%.*s", (int)length_less_suffix(packed->name),
                 packed->name);
        gzip->source.name = gzip->name;
    }
    if (!gzip->packed || inflateInit2(&gzip->stream, GZIP_WINDOW_BITS) != Z_OK ||
        !source_hold_start(&gzip->source, &gzip->start)) {
        close_gzip(&gzip->source);
        return NULL;
    }
    return &gzip->source;
}

bool gzip_unpack(const uint8_t *bytes, size_t size, buffer_t *out, problem_t *problem)
{
    image_source_t packed = source_of_bytes(bytes, size);
    image_source_t *source = gzip_open(&packed);
    bool unpacked =
        source ? source_load(source, DISK_MAX_BYTES, out, problem) : FAIL(problem, "out of memory");
    if (unpacked) {
        problem_set(problem, "%s", source->damage.text);
        unpacked = source->size > 0 || !source->damage.text[0];
    }
    source_close(source);
    return unpacked;
}
