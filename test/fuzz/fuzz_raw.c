/* Raw images, gzip, detection and the system finder. A whole disk is too large to mutate well, so
 * the input is mostly a recipe: a format of the catalogue, and changes to a good image of it. */
#include "test/fuzz/properties.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { IS_FILE = 1, NO_CATALOGUE = 2, NAMED = 4, PACKED = 8 };
enum { PATCH_DIRECTORY, PATCH_SYSTEM, PATCH_ANYWHERE, FILL, MOVE, CUT, EXTEND, INVERT, CHANGES };
enum { LARGEST_IMAGE = 420000, MOST_CHANGES = 32, GZIP_WINDOW = 16 + MAX_WBITS };

static const format_t *pick_format(unsigned index)
{
    const catalogue_t *catalogue = built_in_catalogue();
    const format_t *format = &catalogue->formats[index % catalogue->count];
    return index < catalogue->count && raw_size(format, RAW_LOGICAL) <= LARGEST_IMAGE
               ? format
               : small_format(index);
}

static const buffer_t *good_image(uint8_t index)
{
    static buffer_t files[UINT8_MAX + 1];
    if (files[index].size == 0) {
        image_t image = {.format = *pick_format(index),
                         .disk = disk_with_files(pick_format(index))};
        REQUIRE(image_encode(&image, &files[index], NULL));
        image_close(&image);
    }
    return &files[index];
}

static void patch(buffer_t *file, size_t at, feed_t bytes)
{
    if (at + bytes.size <= file->size) {
        memmove(file->bytes + at, bytes.bytes, bytes.size);
    }
}

static void change(buffer_t *file, const format_t *format, feed_t *feed)
{
    unsigned kind = take_byte(feed) % CHANGES;
    size_t place = take_word(feed), count = take_byte(feed);
    size_t record = place * RECORD_SIZE % file->size;
    size_t span = count * RECORD_SIZE < file->size - record ? count * RECORD_SIZE : 0;
    size_t directory = raw_track_offset(format, RAW_LOGICAL, format->dpb.off);
    if (kind == PATCH_DIRECTORY) {
        patch(file, directory + place % (format->dpb.spt * RECORD_SIZE), take_bytes(feed, count));
    } else if (kind == PATCH_SYSTEM) {
        patch(file, place % (directory + 1), take_bytes(feed, count));
    } else if (kind == PATCH_ANYWHERE) {
        patch(file, record, take_bytes(feed, count));
    } else if (kind == FILL) {
        memset(file->bytes + record, take_byte(feed), span);
    } else if (kind == MOVE) {
        patch(file, take_word(feed) * (size_t)RECORD_SIZE, (feed_t){file->bytes + record, span});
    } else if (kind == CUT) {
        buffer_truncate(file, record + count < file->size ? record + count + 1 : file->size);
    } else if (kind == EXTEND) {
        buffer_fill(file, (uint8_t)count, place);
    } else {
        for (size_t i = record; i < record + span; i++) {
            file->bytes[i] ^= UINT8_MAX;
        }
    }
}

static void append_gzipped(buffer_t *out, const buffer_t *file)
{
    z_stream stream = {.next_in = file->bytes, .avail_in = (uInt)file->size};
    REQUIRE(deflateInit2(&stream, 1, Z_DEFLATED, GZIP_WINDOW, 8, Z_DEFAULT_STRATEGY) == Z_OK);
    stream.avail_out = (uInt)deflateBound(&stream, file->size);
    stream.next_out = buffer_fill(out, 0, stream.avail_out);
    REQUIRE(deflate(&stream, Z_FINISH) == Z_STREAM_END);
    buffer_truncate(out, out->size - stream.avail_out);
    deflateEnd(&stream);
}

static void check_gzip(const buffer_t *file)
{
    buffer_t packed = {0}, unpacked = {0};
    problem_t problem = {0};
    append_gzipped(&packed, file);
    REQUIRE(gzip_unpack(packed.bytes, packed.size, &unpacked, &problem) && !problem.text[0]);
    REQUIRE(same_bytes(file, &unpacked));
    buffer_free(&packed);
    buffer_free(&unpacked);
}

void fuzz_one(feed_t feed)
{
    uint8_t mode = take_byte(&feed), index = take_byte(&feed);
    const catalogue_t *catalogue = mode & NO_CATALOGUE ? NULL : built_in_catalogue();
    const format_t *chosen = mode & NAMED ? pick_format(take_byte(&feed)) : NULL;
    if (mode & IS_FILE) {
        check_image(feed, catalogue, chosen);
        return;
    }
    buffer_t file = {0};
    buffer_append(&file, good_image(index)->bytes, good_image(index)->size);
    for (unsigned i = 0; i < MOST_CHANGES && feed.size > 0; i++) {
        change(&file, pick_format(index), &feed);
    }
    if (mode & PACKED) {
        check_gzip(&file);
    }
    /* A buffer has room behind its end, which would hide a read past it. */
    uint8_t *exact = malloc(file.size);
    memcpy(exact, file.bytes, file.size);
    check_image((feed_t){exact, file.size}, catalogue, chosen);
    free(exact);
    buffer_free(&file);
}

void fuzz_seeds(void)
{
    enum { SMALL = 0xF0, STRIDE = 3 };
    buffer_t seed = {0};
    for (unsigned i = 0; i < built_in_catalogue()->count; i++) {
        if (i % STRIDE == 0 || built_in_catalogue()->formats[i].raw_framed) {
            APPEND(&seed, i % 2 ? NO_CATALOGUE : 0, i, PATCH_DIRECTORY, 64, 0, 32);
            buffer_append(&seed, "\0LATER   TXT\0\0\0\x08\x14\0\0\0\0\0\0\0\0\0\0\0\0\0\0", 32);
            add_seed(&seed);
        }
    }
    for (unsigned kind = 0; kind < CHANGES; kind++) {
        APPEND(&seed, kind % 2 ? PACKED : NO_CATALOGUE, SMALL + kind, kind, 90, 0, 2, 1, 0);
        add_seed(&seed);
    }
    APPEND(&seed, NAMED, 0, 1);
    add_seed(&seed);
    APPEND(&seed, IS_FILE, 0);
    append_gzipped(&seed, good_image(SMALL));
    add_seed(&seed);
    APPEND(&seed, IS_FILE, 0);
    buffer_append(&seed, good_image(SMALL + 1)->bytes, 4096);
    add_seed(&seed);
}
