/* The input is the start of a large file whose rest is one byte over and over: a hard disk or a
 * card, bare or behind a YAZE or 2IMG header. Its first bytes choose the size, the slice and so on.
 */
#include "images/hard_disk.h"
#include "test/fuzz/properties.h"

#include <string.h>

enum { MOST_BLOCKS_CHECKED = 8192, LEAST_SIZE = 33 << 20 };

typedef struct {
    image_source_t source;
    uint8_t filler;
} large_t;

static size_t read_filler(image_source_t *source, uint64_t offset, uint8_t *to, size_t count)
{
    count = count < source->size - offset ? count : (size_t)(source->size - offset);
    memset(to, ((large_t *)source)->filler, count);
    return count;
}

static void keep_open(image_source_t *source)
{
    (void)source;
}

static void check_writing(image_t *image, cpmfs_t *fs)
{
    static const uint8_t contents[RECORD_SIZE] = "some text";
    buffer_t read = {0}, changes = {0};
    if (cpmfs_write(fs, 0, "NEW.TXT", contents, sizeof contents, NULL)) {
        const cpmfs_file_t *file = cpmfs_find(fs, 0, "NEW.TXT");
        REQUIRE(file && cpmfs_read(fs, file, &read, NULL) &&
                memcmp(read.bytes, contents, sizeof contents) == 0);
    }
    hard_disk_changes(image->disk, &changes);
    REQUIRE(changes.size <= (1 + HARD_MAX_ENTRIES / 4) * sizeof(hard_change_t));
    buffer_free(&read);
    buffer_free(&changes);
}

/* A raw file under LEAST_SIZE may be tried as a floppy, which is slow and has its own target. */
void fuzz_one(feed_t feed)
{
    uint64_t size = LEAST_SIZE + ((uint64_t)take_word(&feed) << 16);
    image_choice_t choice = {take_byte(&feed) % 2 ? built_in_catalogue() : NULL, NULL,
                             take_byte(&feed)};
    uint8_t filler = take_byte(&feed);
    large_t large = {source_of_bytes(feed.bytes, feed.size), filler};
    large.source.size = size;
    large.source.read = read_filler;
    large.source.close = keep_open;
    container_t container = container_probe(&large.source);
    image_t image;
    problem_t problem = {0};
    if (!container_is_raw(container) ||
        !image_open_source(&image, &large.source, &choice, &problem)) {
        REQUIRE(!container_is_raw(container) || problem.text[0]);
        return;
    }
    cpmfs_t fs;
    REQUIRE(cpmfs_open(&fs, image.disk, &image.format, NULL));
    if (fs.block_count <= MOST_BLOCKS_CHECKED) {
        check_file_system(&fs);
    }
    if (image.disk->hard && image_is_writable(&image, NULL)) {
        check_writing(&image, &fs);
    }
    cpmfs_close(&fs);
    image_close(&image);
    REQUIRE(large.source.sharers == 0);
}

static void add_start(const void *header, size_t size, uint8_t slice)
{
    static const uint8_t directory[] =
        "\0A       TXT\0\0\0\x21\x08\0\x09\0\0\0\0\0\0\0\0\0\0\0\0\0"
        "\1B       COM\1\0\0\x01\x0A\0\x0B\0\x0C\0\x0D\0\x0E\0\0\0\0\0\0";
    for (unsigned with_catalogue = 0; with_catalogue < 2; with_catalogue++) {
        buffer_t seed = {0};
        APPEND(&seed, 0x70, 0, with_catalogue, slice, FORMAT_FILLER);
        buffer_append(&seed, header, size);
        buffer_append(&seed, directory, sizeof directory);
        add_seed(&seed);
    }
}

void fuzz_seeds(void)
{
    static const uint8_t partition[512] = {[450] = 0x2E, [454] = 1, [460] = 1, [510] = 0x55, 0xAA};
    static const uint8_t yaze[128] = {'<',        'C', 'P', 'M', '_', 'D',  'i', 's',  'k', '>',
                                      [32] = 128, 0,   5,   31,  1,   0xFF, 7,   0xFF, 3,   0xFF};
    static const uint8_t apple[64] = {'2', 'I', 'M', 'G', [0x18] = 64};
    add_start("", 0, 0);
    add_start("", 0, 1);
    add_start(partition, sizeof partition, 2);
    add_start(yaze, sizeof yaze, 0);
    add_start(apple, sizeof apple, 0);
}
