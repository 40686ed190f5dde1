#include "images/containers/reader.h"
#include "test/images/sample_disks.h"

#include <string.h>

static unsigned teledisk_crc(const uint8_t *bytes, size_t size)
{
    uint16_t crc = 0;
    for (size_t bit = 0; bit < 8 * size; bit++) {
        bool feedback = (crc >> 15 ^ bytes[bit / 8] >> (7 - bit % 8)) & 1;
        crc = (uint16_t)(crc << 1 ^ (feedback ? 0xA097 : 0));
    }
    return crc;
}

static void add_header(buffer_t *file, const char *signature, uint8_t version)
{
    uint8_t header[12] = {signature[0], signature[1], 0, 9, version, 2, 5, 0x80, 0, 1};
    header[10] = teledisk_crc(header, 10) & 0xFF;
    header[11] = teledisk_crc(header, 10) >> 8;
    buffer_append(file, header, sizeof header);
}

static void add_sector(buffer_t *file, uint8_t number, uint8_t flags, const uint8_t *data,
                       const void *block, uint8_t length)
{
    uint8_t header[] = {0, 0, number, 0, flags, data ? teledisk_crc(data, 128) : 0, length, 0};
    buffer_append(file, header, block ? 8 : 6);
    buffer_append(file, block, length);
}

static uint8_t plain[129], pattern[128], runs[128];

static buffer_t small_teledisk(void)
{
    for (int i = 0; i < 128; i++) {
        plain[i + 1] = i;
        pattern[i] = "AB"[i % 2];
        runs[i] = i < 4 ? "text"[i] : "xy"[i % 2];
    }
    buffer_t file = {0};
    add_header(&file, "TD", 21);
    buffer_append(&file, "\0\0\x08\0\x5A\x0B\x18\x0D\x05\x09one\0two", 18);
    uint8_t track[] = {6, 0, 0x80, 0};
    track[3] = teledisk_crc(track, 3);
    buffer_append(&file, track, sizeof track);
    add_sector(&file, 1, 0x00, plain + 1, plain, sizeof plain);
    add_sector(&file, 3, 0x04, pattern, "\1\x40\0AB", 5);
    add_sector(&file, 2, 0x02, runs, "\2\0\4text\1\x3Exy", 11);
    add_sector(&file, 4, 0x20, NULL, NULL, 0);
    add_sector(&file, 5, 0x10, NULL, NULL, 0);
    add_sector(&file, 100, 0x40, pattern, "\1\x40\0AB", 5);
    buffer_append_byte(&file, 0xFF);
    return file;
}

static disk_t *read_teledisk(const buffer_t *file, size_t size, problem_t *problem)
{
    return container_read(CONTAINER_TELEDISK, file->bytes, size, problem);
}

START_TEST(every_encoding_and_flag_is_read)
{
    buffer_t file = small_teledisk();
    const disk_t *disk = sample_decode(&file);
    const sector_t *sectors = disk->tracks[0][0].sectors;
    ck_assert_uint_eq(disk->tracks[0][0].count, 5);
    ck_assert_mem_eq(sectors[0].data, plain + 1, 128);
    ck_assert_mem_eq(sectors[1].data, pattern, 128);
    ck_assert_mem_eq(sectors[2].data, runs, 128);
    ck_assert(sectors[1].flags == SECTOR_DELETED && sectors[2].flags == SECTOR_DATA_ERROR);
    ck_assert(sectors[3].flags == SECTOR_NO_DATA && sectors[4].flags == 0);
    ck_assert(sectors[0].encoding == ENCODING_FM && disk->media == MEDIA_8_INCH);
    ck_assert_contains((const char *)sample_encode(CONTAINER_IMD, disk).bytes,
                       "IMD 1.18: 24/12/1990 13:05:09\r\none\r\ntwo\r\n\x1A");
    buffer_free(&file);
}
END_TEST

START_TEST(damage_is_found_by_the_files_own_checks)
{
    buffer_t file = small_teledisk();
    problem_t problem;
    for (size_t size = 0; size < file.size; size++) {
        disk_free(read_teledisk(&file, size, &problem));
        ck_assert_str_ne(problem.text, "");
    }
    file.bytes[60] ^= 1;
    const disk_t *disk = sample_keep(read_teledisk(&file, file.size, &problem));
    ck_assert_contains(problem.text, "track 0 side 0 sector 1 fails");
    ck_assert_uint_eq(disk->tracks[0][0].sectors[0].flags, SECTOR_DATA_ERROR);
    buffer_free(&file);
}
END_TEST

START_TEST(packed_noise_is_refused)
{
    buffer_t file = {0};
    problem_t problem;
    add_header(&file, "td", _i ? 21 : 15);
    buffer_append(&file, sample_noise(9, 60000).bytes, 60000);
    ck_assert_ptr_null(read_teledisk(&file, file.size, &problem));
    ck_assert_contains(problem.text, "cannot be read");
    ck_assert_int_eq(container_recognise((const uint8_t *)"TDL BASIC 3.05", 14), CONTAINER_RAW);
    buffer_free(&file);
}
END_TEST

/* Each sector carries a check byte, so a whole disk proves the unpacking. */
START_TEST(a_real_packed_disk_is_whole)
{
    buffer_t file = read_file(corpus_path("disks/morrow-md11-cpm3.td0"));
    const disk_t *disk = sample_decode(&file);
    ck_assert(disk->cylinders == 40 && disk->heads == 2 && disk->media == MEDIA_5_INCH);
    ck_assert_uint_eq(disk->tracks[39][1].count, 5);
    problem_t problem;
    disk = sample_keep(read_teledisk(&file, file.size / 2, &problem));
    ck_assert_contains(problem.text, "cut short");
    ck_assert_uint_gt(disk->cylinders, 10);
}
END_TEST

START_TEST(a_file_that_libdsk_wrote_is_read)
{
    if (run_shell("", "command -v dsktrans").status != 0) {
        skip_test("libdsk-utils");
    }
    buffer_t raw = sample_noise(1, 40 * 9 * 512);
    memset(raw.bytes + 300, 0x55, 2000);
    write_file(scratch_path("raw"), raw.bytes, raw.size);
    run_shell("", "dsktrans -itype raw -otype tele -format cpcdata raw theirs");
    buffer_t file = read_file(scratch_path("theirs"));
    const disk_t *disk = sample_decode(&file);
    for (unsigned i = 0; i < 40 * 9; i++) {
        ck_assert_mem_eq(disk_find_sector(disk, i / 9, 0, 0xC1 + i % 9)->data, raw.bytes + i * 512,
                         512);
    }
}
END_TEST

START_TEST(a_sector_seen_on_two_revolutions_is_one_sector)
{
    buffer_t file = small_teledisk();
    file.bytes[30] += 5;
    file.bytes[33] = teledisk_crc(file.bytes + 30, 3);
    buffer_truncate(&file, file.size - 1);
    add_sector(&file, 1, 0x00, plain + 1, plain, sizeof plain);
    add_sector(&file, 1, 0x02, pattern, "\1\x40\0AB", 5);
    add_sector(&file, 2, 0x00, pattern, "\1\x40\0AB", 5);
    add_sector(&file, 4, 0x02, pattern, "\1\x40\0AB", 5);
    add_sector(&file, 3, 0x04, plain + 1, plain, sizeof plain);
    buffer_append_byte(&file, 0xFF);
    const track_t *track = &sample_decode(&file)->tracks[0][0];
    const sector_t *sectors = track->sectors;
    ck_assert_uint_eq(track->count, 6);
    ck_assert(sectors[0].flags == 0 && sectors[2].flags == 0);
    ck_assert_uint_eq(sectors[3].flags, SECTOR_DATA_ERROR);
    ck_assert_mem_eq(sectors[0].data, plain + 1, 128);
    ck_assert_mem_eq(sectors[2].data, pattern, 128);
    ck_assert_mem_eq(sectors[3].data, pattern, 128);
    ck_assert_msg(sectors[5].id.number == 3, "two good readings that differ are two sectors");
    buffer_free(&file);
}
END_TEST

START_TEST(the_rate_has_three_bits)
{
    static const unsigned rates[] = {250, 300, 500, 500, 1000, 1000};
    buffer_t file = small_teledisk();
    file.bytes[5] = _i;
    file.bytes[10] = teledisk_crc(file.bytes, 10) & 0xFF;
    file.bytes[11] = teledisk_crc(file.bytes, 10) >> 8;
    ck_assert_uint_eq(container_stated_rate(sample_decode(&file)), rates[_i]);
    buffer_free(&file);
}
END_TEST

/* Textbook LZW, as one block of Teledisk 1. */
static void add_lzw_block(buffer_t *file, const uint8_t *bytes, size_t size)
{
    static uint16_t longer[512][256];
    uint8_t packed[400] = {0};
    unsigned count = 0;
    memset(longer, 0, sizeof longer);
    for (size_t at = 0; at < size; count++) {
        unsigned code = bytes[at++];
        while (at < size && longer[code][bytes[at]]) {
            code = longer[code][bytes[at++]];
        }
        if (at < size) {
            longer[code][bytes[at]] = 256 + count;
        }
        packed[count * 3 / 2] |= code << count % 2 * 4;
        packed[count * 3 / 2 + 1] |= code << count % 2 * 4 >> 8;
    }
    buffer_append(file, (uint8_t[]){count * 3 % 256, count * 3 / 256}, 2);
    buffer_append(file, packed, (count * 3 + 1) / 2);
}

START_TEST(the_old_compression_is_read)
{
    buffer_t whole = small_teledisk(), file = {0};
    problem_t problem;
    add_header(&file, "td", 15);
    add_lzw_block(&file, whole.bytes + 12, 100 + _i);
    add_lzw_block(&file, whole.bytes + 112 + _i, whole.size - 112 - _i);
    assert_same_sectors(sample_decode(&whole), sample_decode(&file));
    for (size_t size = 0; size < file.size; size++) {
        disk_free(read_teledisk(&file, size, &problem));
        ck_assert_str_ne(problem.text, "");
    }
    buffer_t run = {0};
    ck_assert(lzw_unpack((const uint8_t *)"\x09\0A\0\x10\x01\x01", 7, 100, &run));
    ck_assert_str_eq(buffer_text(&run), "AAAAAA");
    buffer_free(&run);
    buffer_free(&whole);
    buffer_free(&file);
}
END_TEST

START_TEST(a_track_may_have_a_check_byte_of_0)
{
    buffer_t file = small_teledisk();
    file.bytes[33] = 0;
    ck_assert_uint_eq(sample_decode(&file)->tracks[0][0].count, 5);
    buffer_free(&file);
}
END_TEST

/* The packed bytes go on in the next file, wherever the cut falls. */
START_TEST(the_volumes_of_a_set_are_joined)
{
    scratch_copy(corpus_path("cpm3/morrow-md11.td0"), "whole.td0");
    run_t run = run_shell("", "head -c 50001 whole.td0 >A.TD0 && head -c 12 whole.td0 >header && "
                              "(cat header; tail -c +50002 whole.td0 | head -c 777) >A.TD1 && "
                              "(cat header; tail -c +50779 whole.td0) >A.TD2 && "
                              "cobra80 disk diff whole.td0 A.TD0");
    ck_assert_msg(run.status == 0 && !*run.err, "%s", run.err);
    ck_assert_contains(run_shell("", "cobra80 disk ls A.TD1").err, "not the first file");
    ck_assert_contains(run_shell("", "rm A.TD1; cobra80 disk ls A.TD0").err, "cut short");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_track_may_have_a_check_byte_of_0);
    tcase_add_test(tests, the_volumes_of_a_set_are_joined);
    tcase_add_test(tests, a_sector_seen_on_two_revolutions_is_one_sector);
    tcase_add_loop_test(tests, the_rate_has_three_bits, 0, 6);
    tcase_add_loop_test(tests, the_old_compression_is_read, 0, 2);
    tcase_add_test(tests, every_encoding_and_flag_is_read);
    tcase_add_test(tests, damage_is_found_by_the_files_own_checks);
    tcase_add_loop_test(tests, packed_noise_is_refused, 0, 2);
    tcase_add_test(tests, a_file_that_libdsk_wrote_is_read);
    tcase_add_test(tests, a_real_packed_disk_is_whole);
}
