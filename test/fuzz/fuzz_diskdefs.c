/* The input is a diskdefs file, and also a line in our own notation. */
#include "images/diskdefs.h"
#include "images/notation.h"
#include "test/fuzz/properties.h"

#include <string.h>

enum { MOST_FORMATS = 3, LARGEST_DISK = 64000 };

static void check_printing(const format_t *format)
{
    buffer_t text = {0};
    catalogue_t catalogue = {0};
    diskdef_print(format, &text);
    REQUIRE(catalogue_add_diskdefs(&catalogue, text.bytes, text.size, NULL));
    REQUIRE(catalogue.count == 1 && format_same_layout(format, &catalogue.formats[0]));
    catalogue_free(&catalogue);
    buffer_free(&text);
}

/* A file that is put on a new image is there when the image is opened again. */
static void check_use(const format_t *format, container_t container)
{
    static const uint8_t contents[] = "some text";
    image_t image;
    cpmfs_t fs;
    buffer_t file = {0}, read = {0};
    REQUIRE(image_create(&image, container, format, NULL));
    REQUIRE(cpmfs_open(&fs, image.disk, format, NULL));
    bool saved = cpmfs_write(&fs, 0, "A.TXT", contents, sizeof contents, NULL) &&
                 image_encode(&image, &file, NULL);
    cpmfs_close(&fs);
    image_close(&image);
    if (saved) {
        REQUIRE(image_open(&image, file.bytes, file.size, NULL, format, NULL));
        REQUIRE(cpmfs_open(&fs, image.disk, &image.format, NULL));
        REQUIRE(fs.file_count == 1 && cpmfs_read(&fs, &fs.files[0], &read, NULL));
        REQUIRE(memcmp(read.bytes, contents, sizeof contents) == 0);
        cpmfs_close(&fs);
        image_close(&image);
    }
    buffer_free(&file);
    buffer_free(&read);
}

static void check_definition(const format_t *format)
{
    check_format(format);
    check_printing(format);
    if (raw_size(format, RAW_LOGICAL) <= LARGEST_DISK) {
        check_use(format, CONTAINER_RAW);
        check_use(format, CONTAINER_IMD);
    }
}

void fuzz_one(feed_t feed)
{
    catalogue_t catalogue = {0};
    problem_t problem = {0};
    REQUIRE(catalogue_add_diskdefs(&catalogue, feed.bytes, feed.size, &problem) || problem.text[0]);
    for (size_t i = 0; i < catalogue.count && i < MOST_FORMATS; i++) {
        check_definition(&catalogue.formats[i]);
    }
    catalogue_free(&catalogue);
    format_t format;
    problem = (problem_t){0};
    if (notation_parse((const char *)feed.bytes, feed.size, &format, &problem)) {
        check_definition(&format);
    } else {
        REQUIRE(problem.text[0]);
    }
}

static void add_format(const format_t *format)
{
    buffer_t seed = {0};
    diskdef_print(format, &seed);
    add_seed(&seed);
    notation_print(format, &seed);
    add_seed(&seed);
}

void fuzz_seeds(void)
{
    for (size_t i = 0; i < built_in_catalogue()->count; i++) {
        add_format(&built_in_catalogue()->formats[i]);
    }
    for (unsigned i = 0; i < SMALL_FORMATS; i++) {
        add_format(small_format(i));
    }
    buffer_t seed = {0};
    buffer_printf(&seed,
                  "\xEF\xBB\xBF# two\r\ndiskdef one\r\n\tSecLen 256\r\n tracks 9\n sectrk 4\n"
                  " blocksize 1024\n maxdir 32\n dirblks 2\n skewtab 0,2,1,3\n boottrk 1\n"
                  " offset 1trk\n os 3\n libdsk:format x\nend\n"
                  "diskdef two\n seclen 512 ; bytes\n tracks 8\n sectrk 9\n blocksize 2048\n"
                  " maxdir 64\n skew 2\n bootsec 11\n boottrk 0\n logicalextents 1\n"
                  " offset 1KB\n sides outback\n datarate DD\n fm NO\nend\n");
    add_seed(&seed);
}
