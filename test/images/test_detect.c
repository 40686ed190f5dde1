#include "images/cpmfs.h"
#include "images/notation.h"
#include "images/survey.h"
#include "test/images/invented.h"
#include "test/support/support.h"

#include <string.h>

static void put(image_t *image, const char *name, const uint8_t *bytes, size_t size)
{
    cpmfs_t fs;
    ck_assert(cpmfs_open(&fs, image->disk, &image->format, NULL));
    ck_assert(cpmfs_write(&fs, 0, name, bytes, size, NULL));
    cpmfs_close(&fs);
}

static void assert_opens_as_made(const image_t *image)
{
    image_t again = reopen(image, builtin_catalogue());
    ck_assert_msg(
        again.certainty == CERTAINTY_SURE && strcmp(again.format.name, image->format.name) == 0 &&
            format_same_layout(&again.format, &image->format) && again.raw_order == RAW_LOGICAL,
        "%s in %s opens as %s: %s", image->format.name, container_name(image->container),
        again.format.name, again.detection.verdict.text);
    image_close(&again);
}

enum { FIRST_FORMATS = 14 }; /* the CoBra's, and those of the real disks */

static const container_t CONTAINERS[] = {CONTAINER_RAW, CONTAINER_IMD, CONTAINER_EDSK};

START_TEST(a_disk_that_we_made_opens_as_it_was_made)
{
    const catalogue_t *catalogue = builtin_catalogue();
    /* A raw image says least of itself, so it gets every format; the others get a sample. */
    size_t stride = CONTAINERS[_i] == CONTAINER_RAW ? 1 : 5;
    for (size_t i = 0; i < catalogue->count; i += i < FIRST_FORMATS ? 1 : stride) {
        image_t image;
        buffer_t file = {0};
        ck_assert(image_create(&image, CONTAINERS[_i], &catalogue->formats[i], NULL));
        /* An EDSK has no room for the most tracks. */
        const format_t *format = &catalogue->formats[i];
        bool fits = CONTAINERS[_i] != CONTAINER_EDSK || format_tracks(format) <= 204;
        ck_assert_msg(image_encode(&image, &file, NULL) == fits, "%s", format->name);
        if (fits) {
            assert_opens_as_made(&image);
            put(&image, "A.TXT", (const uint8_t *)"hello", 5);
            assert_opens_as_made(&image);
        }
        buffer_free(&file);
        image_close(&image);
    }
}
END_TEST

static uint8_t data_byte(unsigned kind, size_t at, uint64_t *seed)
{
    static const char LINE[] = "line 0000 of a dull text\r\n";
    static const size_t POWERS[] = {10000, 1000, 100, 10, 1};
    switch (kind) {
    case 0:
        return (uint8_t)random_below(seed, 256);
    case 1:
        return (uint8_t)(at * 7 + at / RECORD_SIZE);
    case 2:
        return (uint8_t)(at / RECORD_SIZE);
    case 3:
        return (uint8_t)(at % 251);
    case 4:
        return FORMAT_FILLER;
    case 5:
        return 0;
    case 6:
        return (uint8_t)(at % 6 == 5 ? '\n' : '0' + at / 6 / POWERS[at % 6] % 10);
    default:
        return (uint8_t)LINE[at % strlen(LINE)];
    }
}

/* The standard formats carry no mark, so the evidence must not be misled by any contents. */
START_TEST(a_standard_disk_stays_sure_whatever_its_files_hold)
{
    static const size_t SIZES[] = {0, 200, 3000, 20000, 100000};
    const catalogue_t *catalogue = builtin_catalogue();
    uint64_t seed = 9;
    unsigned tried = 0;
    for (size_t i = 0; i < catalogue->count; i++) {
        if (!catalogue->formats[i].standard) {
            continue;
        }
        tried++;
        image_t image;
        ck_assert(image_create(&image, CONTAINER_RAW, &catalogue->formats[i], NULL));
        for (size_t n = 0; n < sizeof SIZES / sizeof *SIZES; n++) {
            buffer_t contents = {0};
            uint8_t *bytes = buffer_fill(&contents, 0, SIZES[n]);
            for (size_t at = 0; at < SIZES[n]; at++) {
                bytes[at] = data_byte(_i, at, &seed);
            }
            put(&image, text("F%zu.DAT", n), bytes, SIZES[n]);
            assert_opens_as_made(&image);
            buffer_free(&contents);
        }
        image_close(&image);
    }
    ck_assert_uint_gt(tried, 0);
}
END_TEST

START_TEST(an_imd_names_a_format_that_no_catalogue_has)
{
    format_t format =
        format_from("mine 35x2x17x256 out-and-back skew=4 reserved=3 block=2048 entries=96");
    image_t image;
    ck_assert(image_create(&image, CONTAINER_IMD, &format, NULL));
    assert_opens_as_made(&image);
    image_close(&image);
}
END_TEST

START_TEST(a_label_gives_way_when_the_guest_has_formatted_anew)
{
    uint64_t seed = 2;
    image_t image;
    ck_assert(image_create(&image, CONTAINER_IMD, known_format("ibm-3740"), NULL));
    image.format = *known_format("cobra-8");
    fill_with_files(&image, &seed, 30, false);
    assert_opens_as_made(&image);
    image_close(&image);

    for (size_t i = 0; i < sizeof CONTAINERS / sizeof *CONTAINERS; i++) {
        ck_assert(image_create(&image, CONTAINERS[i], known_format("ibm-3740"), NULL));
        image_adopt_format(&image, known_format("cobra-8"));
        assert_opens_as_made(&image);
        image_close(&image);
    }

    ck_assert(image_create(&image, CONTAINER_IMD, known_format("cobra-720"), NULL));
    image_adopt_format(&image, known_format("junior-5"));
    assert_opens_as_made(&image);
    fill_with_files(&image, &seed, 30, false);
    assert_opens_as_made(&image);
    image_close(&image);
}
END_TEST

static image_t filled(container_t container, const char *notation, unsigned percent)
{
    uint64_t seed = 4;
    format_t format = format_from(notation);
    image_t image = unlabelled_image(container, &format);
    fill_with_files(&image, &seed, percent, false);
    return image;
}

static const char *const UNLISTED[] = {
    "f 40x1x9x512 double-step skew=2 reserved=3 block=1024 entries=64",
    "f 40x2x10x512 swapped inverted reserved=2 block=2048 entries=128",
    "f 40x2x16x256 out-and-out skew=3 reserved=2 block=2048 entries=64 extents=1",
    "f 80x2x9x512 out-and-back id=1,10 reserved=1 block=2048 entries=256",
    "f 80x2x5x1024 id=0 skew=2 reserved=3 block=4096 entries=128 extents=1",
    "f 40x1x10x512 skew=3,6,9,2,5,8,1,4,7,0 reserved=2 block=1024 entries=64",
    "f 8in fm 77x1x26x128 reserved=2 block=1024 entries=64",
    "f 8in fm 77x1x26x128 skew=6 reserved=2 block=1024 entries=128",
};

START_TEST(an_unlisted_format_is_inferred_proved_and_writable)
{
    image_t made = filled(CONTAINER_IMD, UNLISTED[_i], 75);
    image_t found = reopen(&made, builtin_catalogue());
    buffer_t words = {0};
    notation_print(&found.format, &words);
    ck_assert_msg(format_same_layout(&made.format, &found.format), "%s", buffer_text(&words));
    problem_t reason;
    /* The last is the 8-inch standard but for its directory's length, which its files cannot show.
     */
    bool is_last = _i == sizeof UNLISTED / sizeof *UNLISTED - 1;
    ck_assert_msg(image_is_writable(&found, &reason) != is_last, "%s", reason.text);
    candidate_explain(&found.detection.candidates[0], &words);
    ck_assert_contains(buffer_text(&words), "+ files run on smoothly");
    buffer_free(&words);
    image_close(&made);
    image_close(&found);
}
END_TEST

/* Each differs from a listed format in one way that only a file or two can show. */
START_TEST(a_near_miss_in_the_catalogue_loses)
{
    static const char *const NEAR_MISSES[] = {
        "f 40x1x10x512 id=0 reserved=1 block=1024 entries=64",
        "f 40x2x8x512 out-and-out reserved=1 block=2048 entries=64",
        "f 40x2x5x1024 skew=3 reserved=2 block=2048 entries=192 extents=1",
    };
    format_t format = format_from(NEAR_MISSES[_i]);
    image_t made = unlabelled_image(CONTAINER_IMD, &format);
    buffer_t contents = read_file("LICENSE");
    buffer_t longer = {0};
    while (longer.size < 20000) {
        buffer_append(&longer, contents.bytes, contents.size);
    }
    for (unsigned i = 0; i < 8; i++) {
        put(&made, text("F%u.TXT", i), longer.bytes, 20000);
    }
    image_t found = reopen(&made, builtin_catalogue());
    ck_assert(same_files(&made, &found));
    buffer_free(&longer);
    image_close(&made);
    image_close(&found);
}
END_TEST

START_TEST(a_directory_too_short_is_not_taken_on_a_clean_listing)
{
    image_t made = filled(CONTAINER_RAW, UNLISTED[7], 1);
    image_t found = reopen(&made, builtin_catalogue());
    ck_assert_int_eq(found.certainty, CERTAINTY_GUESS);
    image_close(&made);
    image_close(&found);
}
END_TEST

START_TEST(what_another_system_left_in_free_space_does_not_mislead)
{
    image_t image =
        filled(CONTAINER_RAW,
               text("f 8in fm 77x1x26x128 skew=%d reserved=1 block=1024 entries=64", _i), 90);
    image.format = *known_format("ibm-3740");
    for (unsigned id = 1; id <= 26; id++) {
        memset(disk_find_sector(image.disk, 1, 0, id)->data, FORMAT_FILLER, RECORD_SIZE);
        memset(disk_find_sector(image.disk, 2, 0, id)->data, FORMAT_FILLER, RECORD_SIZE);
    }
    image_t wiped = reopen(&image, builtin_catalogue());
    ck_assert_str_eq(wiped.format.name, "ibm-3740");
    ck_assert_int_eq(wiped.certainty, CERTAINTY_GUESS);
    uint64_t seed = 1;
    fill_with_files(&image, &seed, 3, false);
    assert_opens_as_made(&image);
    image_close(&wiped);
    image_close(&image);
}
END_TEST

START_TEST(the_bios_on_the_disk_settles_what_files_cannot)
{
    /* SPT counts a cylinder; DSM is short of the disk; EXM is 0; and there is a table by records.
     */
    static const uint8_t DPB[] = {80, 0, 4, 15, 0, 179, 0, 95, 0, 0xE0, 0, 24, 0, 1, 0};
    image_t made = filled(CONTAINER_IMD,
                          "f 40x2x10x512 skew=0,7,3,1,9,5,2,8,6,4 reserved=2 block=2048 entries=96 "
                          "directory-blocks=3 blocks=180 extents=1",
                          60);
    uint8_t *bios = disk_find_sector(made.disk, 0, 1, 5)->data;
    memcpy(bios + 77, DPB, sizeof DPB);
    for (unsigned record = 0; record < 40; record++) {
        bios[200 + record] = (uint8_t)(made.format.skew[record / 4] * 4 + record % 4 + 1);
    }
    image_t found = reopen(&made, builtin_catalogue());
    ck_assert_int_eq(found.detection.candidates[0].origin, ORIGIN_BIOS);
    ck_assert_int_eq(found.certainty, CERTAINTY_SURE);
    ck_assert(format_same_layout(&made.format, &found.format));
    image_close(&made);
    image_close(&found);
}
END_TEST

START_TEST(every_listed_format_is_read_without_its_label)
{
    const catalogue_t *catalogue = builtin_catalogue();
    uint64_t seed = 6;
    for (size_t i = 0; i < catalogue->count; i++) {
        image_t made =
            unlabelled_image(i % 3 ? CONTAINER_RAW : CONTAINER_IMD, &catalogue->formats[i]);
        fill_with_files(&made, &seed, made.format.cylinders > 200 ? 5 : 60, false);
        image_t found = reopen(&made, catalogue);
        ck_assert_msg(same_files(&made, &found) && found.certainty == CERTAINTY_SURE,
                      "%s as %s: %s", made.format.name, found.format.name,
                      found.detection.verdict.text);
        image_close(&made);
        image_close(&found);
    }
}
END_TEST

/* With period software if the corpus is there, and with our own in any case. */
START_TEST(invented_formats_are_read)
{
    enum { DISKS = 60, MOST_MISREAD = 2 };
    buffer_t misread = {0};
    unsigned count = 0;
    uint64_t seed = 80 + _i;
    for (unsigned i = 0; i < DISKS; i++) {
        format_t format = invent_format(&seed);
        image_t made = unlabelled_image(i % 2 ? CONTAINER_RAW : CONTAINER_IMD, &format);
        made.raw_order = format.heads == 2 && i % 4 == 1 ? RAW_ALTERNATE : RAW_LOGICAL;
        fill_with_files(&made, &seed, 15 + random_below(&seed, 75), _i == 1);
        image_t found = reopen(&made, i % 3 ? builtin_catalogue() : NULL);
        if (!same_files(&made, &found)) {
            ck_assert_int_eq(found.certainty, CERTAINTY_GUESS);
            notation_print(&format, &misread);
            count++;
        }
        image_close(&made);
        image_close(&found);
    }
    ck_assert_msg(count <= MOST_MISREAD, "%s", buffer_text(&misread));
    buffer_free(&misread);
}
END_TEST

START_TEST(foreign_files_are_refused_or_not_cpm)
{
    image_t image;
    problem_t problem;
    ck_assert(!image_open(&image, (const uint8_t *)"", 0, builtin_catalogue(), NULL, &problem));
    ck_assert_contains(problem.text, "empty");
    const char *const PATHS[] = {"Makefile", "LICENSE", build_path("libcobra80.a"), "/bin/sh"};
    for (size_t i = 0; i < sizeof PATHS / sizeof *PATHS; i++) {
        buffer_t file = read_file(PATHS[i]);
        size_t size = file.size < 1000001 ? file.size : 1000001;
        ck_assert_msg(!image_open(&image, file.bytes, size, builtin_catalogue(), NULL, &problem),
                      "%s", PATHS[i]);
        ck_assert_contains(problem.text, "not a disk image");
    }
    uint64_t seed = 1;
    buffer_t file = {0};
    buffer_fill(&file, 0, 368640);
    for (int noisy = 0; noisy < 2; noisy++) {
        for (size_t i = 0; noisy && i < file.size; i++) {
            file.bytes[i] = (uint8_t)random_below(&seed, 256);
        }
        image = open_bytes(&file, builtin_catalogue(), NULL);
        ck_assert_int_eq(image.certainty, CERTAINTY_NOT_CPM);
        ck_assert(format_validate(&image.format, NULL) && !image_is_writable(&image, NULL));
        image_close(&image);
    }
    buffer_free(&file);
}
END_TEST

static void add_track(disk_t *disk, unsigned cylinder, unsigned sectors, unsigned size,
                      unsigned skew)
{
    uint8_t places[FORMAT_MAX_SECTORS];
    uint8_t numbers[FORMAT_MAX_SECTORS];
    skew_from_factor(places, sectors, 4);
    for (unsigned i = 0; i < sectors; i++) {
        numbers[(places[i] + cylinder * skew) % sectors] = (uint8_t)(i + 1);
    }
    for (unsigned i = 0; i < sectors; i++) {
        sector_id_t id = {(uint8_t)cylinder, 0, numbers[i], (uint8_t)(size / 256)};
        ck_assert(disk_add_sector(disk, cylinder, 0, id, size > 128 ? ENCODING_MFM : ENCODING_FM,
                                  size, 0));
    }
}

START_TEST(interleave_and_track_skew_are_measured_apart)
{
    disk_t *disk = disk_new(MEDIA_5_INCH);
    add_track(disk, 0, 18, 128, 0);
    for (unsigned cylinder = 1; cylinder < 40; cylinder++) {
        add_track(disk, cylinder, 10, 512, 3);
    }
    ck_assert(disk_erase_track(disk, 42, 0));
    survey_t survey = survey_disk(disk);
    ck_assert(survey.cylinders == 40 && survey.heads == 1 && survey.shape.sectors == 10);
    ck_assert_uint_eq(survey.interleave, 4);
    ck_assert_int_eq(survey.track_skew, 3);
    buffer_t lines = {0};
    ck_assert_uint_eq(survey_irregularities(disk, &survey, &lines), 2);
    ck_assert_str_eq(buffer_text(&lines), "track 0 side 0: 18 x 128 FM, IDs 1-18\n"
                                          "tracks 40-42 side 0: empty\n");
    buffer_free(&lines);
    disk_free(disk);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_disk_that_we_made_opens_as_it_was_made, 0, 3);
    tcase_add_loop_test(tests, a_standard_disk_stays_sure_whatever_its_files_hold, 0, 8);
    tcase_add_test(tests, an_imd_names_a_format_that_no_catalogue_has);
    tcase_add_test(tests, a_label_gives_way_when_the_guest_has_formatted_anew);
    tcase_add_loop_test(tests, an_unlisted_format_is_inferred_proved_and_writable, 0,
                        sizeof UNLISTED / sizeof *UNLISTED);
    tcase_add_loop_test(tests, a_near_miss_in_the_catalogue_loses, 0, 3);
    tcase_add_test(tests, a_directory_too_short_is_not_taken_on_a_clean_listing);
    tcase_add_loop_test(tests, what_another_system_left_in_free_space_does_not_mislead, 1, 4);
    tcase_add_test(tests, the_bios_on_the_disk_settles_what_files_cannot);
    tcase_add_test(tests, every_listed_format_is_read_without_its_label);
    tcase_add_loop_test(tests, invented_formats_are_read, 0, 2);
    tcase_add_test(tests, foreign_files_are_refused_or_not_cpm);
    tcase_add_test(tests, interleave_and_track_skew_are_measured_apart);
}
