#include "images/container.h"

#define ZLIB_CONST
#include <zlib.h>

enum { CHUNK = 16384, GZIP_WINDOW_BITS = MAX_WBITS + 16 };

bool gzip_recognise(const uint8_t *bytes, size_t size)
{
    return size >= 3 && bytes[0] == 0x1F && bytes[1] == 0x8B && bytes[2] == Z_DEFLATED;
}

/* Returns zlib's last status. A file may be several members, one after another. */
static int inflate_members(z_stream *stream, buffer_t *out, size_t limit)
{
    int status = Z_OK;
    while (status == Z_OK && out->size <= limit && !out->failed) {
        uint8_t chunk[CHUNK];
        stream->next_out = chunk;
        stream->avail_out = sizeof chunk;
        status = inflate(stream, Z_NO_FLUSH);
        buffer_append(out, chunk, sizeof chunk - stream->avail_out);
        stream->next_out = NULL;
        if (status == Z_STREAM_END && gzip_recognise(stream->next_in, stream->avail_in)) {
            status = inflateReset(stream);
        }
    }
    return status;
}

bool gzip_unpack(const uint8_t *bytes, size_t size, buffer_t *out, problem_t *problem)
{
    z_stream stream = {.next_in = bytes, .avail_in = size < UINT_MAX ? (uInt)size : UINT_MAX};
    if (inflateInit2(&stream, GZIP_WINDOW_BITS) != Z_OK) {
        return FAIL(problem, "out of memory");
    }
    size_t start = out->size;
    int status = inflate_members(&stream, out, start + DISK_MAX_BYTES);
    inflateEnd(&stream);
    size_t unpacked = out->size - start;
    if (out->failed || status == Z_MEM_ERROR) {
        return FAIL(problem, "out of memory");
    }
    if (unpacked > DISK_MAX_BYTES) {
        return FAIL(problem, "it unpacks to more than %d MB, which is the limit",
                    DISK_MAX_BYTES >> 20);
    }
    if (status == Z_STREAM_END) {
        problem_set(problem, "%s", "");
        return true;
    }
    problem_set(problem, "the gzip file is %s; %zu bytes were unpacked",
                status == Z_BUF_ERROR ? "cut short" : "damaged", unpacked);
    return unpacked > 0;
}
