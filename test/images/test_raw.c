#include "images/cpmfs.h"
#include "test/images/invented.h"
#include "test/support/support.h"

#include <string.h>

typedef struct {
    image_t made;
    buffer_t file;
} raw_t;

static raw_t make_raw(const format_t *format, raw_order_t order, unsigned percent)
{
    uint64_t seed = 11;
    raw_t raw = {.made = unlabelled_image(CONTAINER_RAW, format)};
    raw.made.raw_order = order;
    fill_with_files(&raw.made, &seed, percent, false);
    ck_assert(image_encode(&raw.made, &raw.file, NULL));
    return raw;
}

static void free_raw(raw_t *raw)
{
    image_close(&raw->made);
    buffer_free(&raw->file);
}

static void assert_encodes_as(const image_t *image, const buffer_t *file)
{
    buffer_t again = {0};
    ck_assert(image_encode(image, &again, NULL));
    ck_assert_uint_eq(again.size, file->size);
    ck_assert(memcmp(again.bytes, file->bytes, file->size) == 0);
    buffer_free(&again);
}

static void add_file(image_t *image, size_t size)
{
    buffer_t contents = {0};
    cpmfs_t fs;
    buffer_fill(&contents, 'x', size);
    ck_assert(cpmfs_open(&fs, image->disk, &image->format, NULL));
    ck_assert(cpmfs_write(&fs, 0, "NEW.TXT", contents.bytes, size, NULL));
    cpmfs_close(&fs);
    buffer_free(&contents);
}

static const struct {
    const char *notation;
    raw_order_t order;
    size_t size;
} KINDS[] = {
    {"8in 77x1x26x256 lead=fm:26x128 skew=7 reserved=2 block=2048", RAW_LOGICAL, 509184},
    {"8in 77x1x16x512 lead=fm:26x128,fm:26x128 skew=3 reserved=2 block=2048", RAW_LOGICAL, 621056},
    {"8in 77x2x8x1024 lead=fm:26x128,fm:26x128,fm:26x128 skew=5 reserved=3 block=4096", RAW_LOGICAL,
     1246976},
    {"8in 77x2x8x1024 lead=fm:26x128,26x256 skew=3 reserved=2 block=4096", RAW_LOGICAL, 1255168},
    {"35x2x16x256 out-and-back skew=3 reserved=2 block=2048", RAW_ALTERNATE, 286720},
    {"35x2x16x256 out-and-back reserved=2 block=2048", RAW_OUT_AND_OUT, 286720},
    {"35x2x16x256 skew=5 reserved=3 block=2048", RAW_OUT_AND_BACK, 286720},
    {"40x1x8x512 skew=3 reserved=2 block=1024", RAW_ALTERNATE, 327680},
    {"40x1x8x512 skew=5 shift=2 reserved=3 block=1024", RAW_LOGICAL, 163840},
    {"40x1x8x512 skew=3 reserved=2 block=1024 header=256", RAW_LOGICAL, 164096},
    {"8in fm 77x1x32x128 skew=5 reserved=2 block=2048 framed", RAW_LOGICAL, 337568},
    {"fm 35x1x16x128 skew=2 reserved=4 block=1024 framed", RAW_LOGICAL, 76720},
};

START_TEST(each_kind_is_found_and_written_back_exactly)
{
    format_t format = format_from(text("f entries=64 %s", KINDS[_i].notation));
    raw_t raw = make_raw(&format, KINDS[_i].order, 75);
    ck_assert_uint_eq(raw.file.size, KINDS[_i].size);
    for (int named = 0; named < 2; named++) {
        image_t image = open_bytes(&raw.file, builtin_catalogue(), named ? &format : NULL);
        ck_assert_msg(same_files(&raw.made, &image), "%s, named %d", KINDS[_i].notation, named);
        assert_encodes_as(&image, &raw.file);
        image_close(&image);
    }
    free_raw(&raw);
}
END_TEST

START_TEST(a_trailer_is_kept_through_a_write)
{
    raw_t raw = make_raw(known_format("kaypro4"), RAW_LOGICAL, 30);
    buffer_printf(&raw.file, "made by someone");
    image_t image = open_bytes(&raw.file, builtin_catalogue(), NULL);
    ck_assert_contains(image.note.text, "15 bytes follow");
    ck_assert(image_is_writable(&image, NULL));
    const sector_t *sector = disk_find_sector(image.disk, 3, 1, 19);
    ck_assert(sector && sector->id.head == 0);
    add_file(&image, 5000);
    image_t again = reopen(&image, builtin_catalogue());
    ck_assert(same_files(&image, &again));
    ck_assert_str_eq((const char *)again.raw_file.bytes + 409600, "made by someone");
    image_close(&image);
    image_close(&again);
    free_raw(&raw);
}
END_TEST

START_TEST(a_short_file_grows_only_when_it_must)
{
    raw_t raw = make_raw(known_format("ibm-3740"), RAW_LOGICAL, 10);
    buffer_truncate(&raw.file, 30 * 3328);
    image_t image = open_bytes(&raw.file, builtin_catalogue(), NULL);
    ck_assert_str_eq(image.format.name, "ibm-3740");
    ck_assert(image_is_writable(&image, NULL));
    ck_assert_contains(image.note.text, "early");
    assert_encodes_as(&image, &raw.file);
    add_file(&image, 100000);
    image_t again = reopen(&image, builtin_catalogue());
    ck_assert(same_files(&image, &again));
    ck_assert(again.raw_file.size > raw.file.size && again.raw_file.size < 256256);
    image_close(&image);
    image_close(&again);
    free_raw(&raw);
}
END_TEST

/* An Altair minidisk that is padded to a whole record has this size too. */
START_TEST(frames_are_not_told_by_the_size_alone)
{
    enum { SHARED_SIZE = 76800, FRAME_SIZE = 137 };
    format_t plain = format_from("f 30x1x10x256 reserved=2 block=1024 entries=32");
    const format_t *format = _i < 2 ? &plain : known_format("altair-5");
    raw_t raw = make_raw(format, RAW_LOGICAL, _i == 0 ? 0 : 60);
    for (size_t at = 0; format->raw_framed && at < raw.file.size; at += FRAME_SIZE) {
        raw.file.bytes[at] = 0; /* a simulator's disk need have no track marks */
    }
    buffer_fill(&raw.file, 0x1A, SHARED_SIZE - raw.file.size);
    image_t image = open_bytes(&raw.file, builtin_catalogue(), format);
    ck_assert(same_files(&raw.made, &image));
    ck_assert_str_eq(image.note.text, "");
    image_close(&image);
    free_raw(&raw);
}
END_TEST

START_TEST(frames_that_could_not_be_read_again_are_refused)
{
    format_t format = format_from("f 35x1x10x128 reserved=4 block=1024 entries=32 framed");
    image_t image = unlabelled_image(CONTAINER_RAW, &format);
    buffer_t file = {0};
    problem_t problem;
    ck_assert(!image_encode(&image, &file, &problem));
    ck_assert_contains(problem.text, "does not fit the Altair's frames");
    buffer_free(&file);
    image_close(&image);
}
END_TEST

START_TEST(a_cut_file_is_protected_and_lacks_its_end)
{
    static const char *const NAMES[] = {"ibm-3740", "kaypro2", "cobra-720", "morrow8-1k"};
    raw_t raw = make_raw(known_format(NAMES[_i]), RAW_LOGICAL, 80);
    buffer_truncate(&raw.file, _i % 2 ? 100000 : 99840);
    image_t image = open_bytes(&raw.file, builtin_catalogue(), NULL);
    problem_t reason;
    ck_assert(!image_is_writable(&image, &reason));
    ck_assert_contains(reason.text, "cut short");
    ck_assert_mem_eq(image.format.skew, raw.made.format.skew, raw.made.format.sectors);
    ck_assert_uint_eq(image.format.dpb.bsh, raw.made.format.dpb.bsh);
    ck_assert_ptr_null(disk_find_sector(image.disk, 35, 0, 1));
    image_close(&image);
    free_raw(&raw);
}
END_TEST

static unsigned sum(const uint8_t *bytes, size_t from, size_t to)
{
    unsigned total = 0;
    for (size_t i = from; i < to; i++) {
        total += bytes[i];
    }
    return total;
}

START_TEST(altair_frames_have_their_numbers_and_checksums)
{
    raw_t raw = make_raw(known_format("altair-8"), RAW_LOGICAL, 50);
    for (unsigned i = 0; i < 77 * 32; i++) {
        const uint8_t *frame = raw.file.bytes + i * 137;
        unsigned track = i / 32;
        unsigned number = track < 6 ? i % 32 : i * 17 % 32;
        const uint8_t *data = disk_find_sector(raw.made.disk, track, 0, number + 1)->data;
        bool right = track < 6 ? frame[131] == 0xFF && frame[132] == sum(frame, 3, 131) % 256
                               : frame[135] == 0xFF && frame[1] == number &&
                                     frame[4] == (sum(frame, 2, 4) + sum(frame, 5, 135)) % 256;
        if (!right || frame[0] != (track | 0x80) ||
            memcmp(frame + (track < 6 ? 3 : 7), data, 128) != 0) {
            ck_abort_msg("frame %u is wrong", i);
        }
    }
    raw.file.bytes[40 * 32 * 137 + 4] ^= 1;
    buffer_fill(&raw.file, 0x1A, 96);
    image_t image = open_bytes(&raw.file, builtin_catalogue(), NULL);
    ck_assert_str_eq(image.format.name, "altair-8");
    ck_assert_int_eq(image.certainty, CERTAINTY_SURE);
    assert_encodes_as(&image, &raw.file);
    image_close(&image);
    free_raw(&raw);
}
END_TEST

START_TEST(a_hole_is_filled_and_reported)
{
    raw_t raw = make_raw(known_format("junior-5"), RAW_LOGICAL, 50);
    ck_assert(disk_erase_track(raw.made.disk, 5, 0));
    buffer_t out = {0};
    problem_t problem;
    ck_assert(!image_encode(&raw.made, &out, &problem));
    ck_assert_contains(problem.text, "track 5 side 0 lacks");
    ck_assert_contains(problem.text, "IMD");
    memset(raw.file.bytes + 5 * 4608, FORMAT_FILLER, 4608);
    ck_assert(out.size == raw.file.size && memcmp(out.bytes, raw.file.bytes, out.size) == 0);
    buffer_free(&out);
    free_raw(&raw);
}
END_TEST

START_TEST(the_same_bytes_can_be_laid_out_afresh)
{
    raw_t raw = make_raw(known_format("kaypro2"), RAW_LOGICAL, 50);
    image_t image = open_bytes(&raw.file, builtin_catalogue(), known_format("ibm-3740"));
    ck_assert_str_eq(image.format.name, "ibm-3740");
    const disk_t *disk = image.disk;
    candidate_t right;
    candidate_t wrong;
    ck_assert(image_score(&image, known_format("kaypro2"), &right));
    ck_assert(image_score(&image, known_format("morrow-md2"), &wrong));
    ck_assert_int_gt(right.score, wrong.score + 100);
    ck_assert(image_set_format(&image, known_format("morrow-md2"), NULL));
    ck_assert(image_set_format(&image, known_format("kaypro2"), NULL));
    ck_assert(image.disk == disk && same_files(&raw.made, &image));
    assert_encodes_as(&image, &raw.file);
    image_close(&image);
    free_raw(&raw);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_kind_is_found_and_written_back_exactly, 0,
                        sizeof KINDS / sizeof *KINDS);
    tcase_add_test(tests, a_trailer_is_kept_through_a_write);
    tcase_add_test(tests, a_short_file_grows_only_when_it_must);
    tcase_add_loop_test(tests, a_cut_file_is_protected_and_lacks_its_end, 0, 4);
    tcase_add_test(tests, altair_frames_have_their_numbers_and_checksums);
    tcase_add_loop_test(tests, frames_are_not_told_by_the_size_alone, 0, 3);
    tcase_add_test(tests, frames_that_could_not_be_read_again_are_refused);
    tcase_add_test(tests, a_hole_is_filled_and_reported);
    tcase_add_test(tests, the_same_bytes_can_be_laid_out_afresh);
}
