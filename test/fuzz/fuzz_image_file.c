/* The input is a host file that may be packed; or, after a byte 0, the journal beside a hard disk.
 */
#include "test/fuzz/properties.h"
#include "tools/session/files.h"
#include "tools/session/image_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

static char folder[] = "/tmp/cobra80-fuzz-XXXXXX", image_path[64], journal_path[96];

const image_workers_t *host_workers(void)
{
    return NULL;
}

static void tidy(void)
{
    unlink(image_path);
    unlink(journal_path);
    rmdir(folder);
}

static void store(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "w");
    REQUIRE(file && fwrite(size ? bytes : "", 1, size, file) == size && fclose(file) == 0);
}

void fuzz_one(feed_t feed)
{
    static const uint8_t disk[4096] = {0xE5, 1};
    if (!image_path[0]) {
        REQUIRE(mkdtemp(folder) && atexit(tidy) == 0);
        snprintf(image_path, sizeof image_path, "%s/image", folder);
        snprintf(journal_path, sizeof journal_path, "%s.cobra80-journal", image_path);
    }
    bool is_journal = feed.size > 0 && feed.bytes[0] == 0;
    store(image_path, is_journal ? disk : feed.bytes, is_journal ? sizeof disk : feed.size);
    store(journal_path, feed.bytes + is_journal, is_journal ? feed.size - 1 : 0);
    const format_t *format =
        is_journal ? catalogue_find(built_in_catalogue(), "rc2014") : small_format(1);
    image_file_t file;
    problem_t problem = {0};
    if (image_file_open(&file, image_path, NULL, format, feed.size % 2, &problem)) {
        REQUIRE(!file.writable || !file.image.packing);
        image_file_close(&file);
    } else {
        REQUIRE(problem.text[0]);
    }
    REQUIRE(host_status(image_path, true).size <= feed.size + sizeof disk);
}

static void add_journal(void)
{
    buffer_t seed = {0};
    buffer_append(&seed, "\0cobra80 journal\x1A", 17);
    archive_t archive = archive_for_saving(&seed);
    archive_begin(&archive, "RUNS", 1);
    APPEND(&seed, 1, 0, 2, 2, 0xE5, 7, 2, 0, 1);
    archive_end(&archive);
    add_seed(&seed);
}

/* One stored file, with no central directory, as a cut zip has. */
static void add_zip(const buffer_t *file)
{
    buffer_t seed = {0};
    uLong crc = crc32(0, file->bytes, (uInt)file->size);
    APPEND(&seed, 'P', 'K', 3, 4, 10, 0, 0, 0, 0, 0, 0, 0, 0, 0, crc, crc >> 8, crc >> 16,
           crc >> 24);
    for (unsigned i = 0; i < 2; i++) {
        APPEND(&seed, file->size, file->size >> 8, 0, 0);
    }
    APPEND(&seed, 5, 0, 0, 0, 'a', '.', 'i', 'm', 'd');
    buffer_append(&seed, file->bytes, file->size);
    add_seed(&seed);
}

void fuzz_seeds(void)
{
    buffer_t file = {0};
    disk_t *disk = odd_disk(MEDIA_5_INCH);
    REQUIRE(container_write_lossy(CONTAINER_IMD, disk, &file));
    add_zip(&file);
    add_journal();
    buffer_free(&file);
    disk_free(disk);
}
