/* The input is a Teledisk file. */
#include "test/fuzz/properties.h"

#include <string.h>

enum { POLYNOMIAL = 0xA097, VERSION = 21, HAS_COMMENT = 0x80, IS_FM = 0x80, END_OF_DISK = 0xFF };
enum { BAD_CRC = 0x02, DELETED = 0x04, NO_DATA = 0x20 };
enum { METHOD_PLAIN, METHOD_PATTERN, METHOD_RUNS };

void fuzz_one(feed_t feed)
{
    check_container(CONTAINER_TELEDISK, feed);
}

static unsigned crc_of(const uint8_t *bytes, size_t size)
{
    uint16_t crc = 0;
    for (size_t bit = 0; bit < 8 * size; bit++) {
        bool feedback = (crc >> 15 ^ bytes[bit / 8] >> (7 - bit % 8)) & 1;
        crc = (uint16_t)(crc << 1 ^ (feedback ? POLYNOMIAL : 0));
    }
    return crc;
}

static void add_header(buffer_t *seed, const char *signature)
{
    APPEND(seed, signature[0], signature[1], 0, 0, VERSION, 2, 5, HAS_COMMENT, 0, 2);
    append_word(seed, crc_of(seed->bytes, seed->size));
}

static void add_data(buffer_t *seed, const sector_t *sector)
{
    const uint8_t *data = sector->data;
    unsigned pairs = (unsigned)sector->size / 2;
    if (memcmp(data, data + 2, sector->size - 2) != 0) {
        append_word(seed, (unsigned)sector->size + 1);
        APPEND(seed, METHOD_PLAIN);
        buffer_append(seed, data, sector->size);
    } else if (pairs <= UINT8_MAX) {
        APPEND(seed, 9, 0, METHOD_RUNS, 0, 2, data[0], data[1], 1, pairs - 1, data[0], data[1]);
    } else {
        APPEND(seed, 5, 0, METHOD_PATTERN, pairs & UINT8_MAX, pairs >> 8, data[0], data[1]);
    }
}

static void add_track(buffer_t *seed, const track_t *track, unsigned cylinder, unsigned head)
{
    bool is_fm = track->count > 0 && track->sectors[0].encoding == ENCODING_FM;
    APPEND(seed, track->count, cylinder, head | (is_fm ? IS_FM : 0));
    buffer_append_byte(seed, (uint8_t)crc_of(seed->bytes + seed->size - 3, 3));
    for (unsigned i = 0; i < track->count; i++) {
        const sector_t *sector = &track->sectors[i];
        unsigned flags = (sector->flags & SECTOR_DATA_ERROR ? BAD_CRC : 0) |
                         (sector->flags & SECTOR_DELETED ? DELETED : 0) |
                         (sector->flags & SECTOR_NO_DATA ? NO_DATA : 0);
        APPEND(seed, sector->id.cylinder, sector->id.head, sector->id.number, sector->id.size_code,
               flags, crc_of(sector->data, sector->size));
        if (!(flags & NO_DATA)) {
            add_data(seed, sector);
        }
    }
}

static void add_disk(disk_t *disk)
{
    static const char comment[] = "\0\0\x08\0\x5A\x0B\x18\x0D\x05\x09one\0two";
    buffer_t seed = {0};
    add_header(&seed, "TD");
    buffer_append(&seed, comment, sizeof comment);
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        unsigned cylinder = i / disk->heads, head = i % disk->heads;
        add_track(&seed, disk_track(disk, cylinder, head), cylinder, head);
    }
    APPEND(&seed, END_OF_DISK);
    add_seed(&seed);
    disk_free(disk);
}

/* Any bits are a valid LZHUF stream. This many make it rebuild its tree. */
static void add_packed(size_t size)
{
    buffer_t seed = {0};
    add_header(&seed, "td");
    for (size_t i = 0; i < size; i++) {
        buffer_append_byte(&seed, (uint8_t)crc_of(seed.bytes + i, seed.size - i));
    }
    add_seed(&seed);
}

void fuzz_seeds(void)
{
    add_disk(odd_disk(MEDIA_8_INCH));
    for (unsigned i = 0; i < 4; i++) {
        add_disk(disk_with_files(small_format(i)));
    }
    add_packed(200);
    add_packed(48000);
}
