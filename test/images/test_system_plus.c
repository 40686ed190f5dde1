#include "test/images/sample_disks.h"
#include "test/images/system_samples.h"

#include <string.h>

static system_plus_t wanted, found;
static problem_t reason;

static const struct {
    unsigned bdos, bios, common, banked_bdos;
} SHAPES[] = {
    {0xF600, 0xFC00, 0xC000, 0x9100}, {0xF800, 0xFE00, 0xF000, 0xAD00},
    {0xD800, 0xDE00, 0x8000, 0x0F00}, {0xC300, 0xE200, 0, 0},
    {0xA500, 0xC600, 0, 0}, /* with hashing */
};

enum { SHAPE_COUNT = sizeof SHAPES / sizeof *SHAPES };

static void want(unsigned shape)
{
    sample_plus(&wanted, SHAPES[shape].bdos, SHAPES[shape].bios, SHAPES[shape].common,
                SHAPES[shape].banked_bdos);
}

static void put(cpmfs_t *fs, const char *name, buffer_t *file)
{
    ck_assert(cpmfs_write(fs, 0, name, file->bytes, file->size, NULL));
    buffer_free(file);
}

static cpmfs_t *disk_with_system(const char *format, const char *name)
{
    cpmfs_t *fs = sample_file_system(format);
    buffer_t file = {0};
    sample_plus_file(&wanted, &file);
    put(fs, name, &file);
    return fs;
}

static bool find(cpmfs_t *fs)
{
    return system_plus_find(fs->disk, &fs->format, &found, &reason);
}

static void assert_bdos(cpmfs_t *fs, const char *origin)
{
    ck_assert_msg(find(fs), "%s", reason.text);
    ck_assert(system_plus_is_sound(&found));
    ck_assert_str_eq(found.origin, origin);
    ck_assert(found.bdos == wanted.bdos && found.bios == wanted.bios && found.scb == wanted.scb);
    ck_assert(found.common == wanted.common && found.banked_bdos == wanted.banked_bdos);
    ck_assert(memcmp(found.resident, wanted.resident, wanted.bios - wanted.bdos) == 0);
    ck_assert_uint_eq(found.banked_size, wanted.banked_size);
    ck_assert(memcmp(found.banked, wanted.banked, wanted.banked_size) == 0);
}

static void assert_ccp(const char *origin)
{
    ck_assert_str_eq(found.ccp_origin, origin);
    ck_assert_uint_eq(found.ccp_size, SAMPLE_CCP_SIZE);
    ck_assert(memcmp(found.ccp, wanted.ccp, SAMPLE_CCP_SIZE) == 0);
}

START_TEST(cpm3_sys_and_ccp_com_are_loaded)
{
    want(_i);
    cpmfs_t *fs = disk_with_system("ibm-3740", "CPM3.SYS");
    assert_bdos(fs, "CPM3.SYS");
    ck_assert(found.ccp_size == 0 && !found.has_profile);

    ck_assert(cpmfs_write(fs, 0, "CCP.COM", wanted.ccp, SAMPLE_CCP_SIZE, NULL));
    ck_assert(cpmfs_write(fs, 0, "PROFILE.SUB", (const uint8_t *)"DIR", 3, NULL));
    assert_bdos(fs, "CPM3.SYS");
    assert_ccp("CCP.COM");
    ck_assert(found.has_profile);
}
END_TEST

/* As Amstrad's: no header, other code between the parts, and the CCP at an odd offset. */
START_TEST(a_makers_own_file_is_searched_by_structure)
{
    want(_i);
    buffer_t plain = {0};
    buffer_t file = {0};
    sample_plus_file(&wanted, &plain);
    size_t resident_end = 0x200U + wanted.bios - wanted.bdos;
    sample_code(buffer_fill(&file, 0, 0x480), 0x100, 0x480, 0, 9);
    buffer_append(&file, plain.bytes + resident_end, plain.size - resident_end);
    buffer_fill(&file, 0, 0x380);
    buffer_append(&file, plain.bytes + 0x100, resident_end - 0x100);
    buffer_fill(&file, 0, 77);
    buffer_append(&file, wanted.ccp, SAMPLE_CCP_SIZE);
    buffer_free(&plain);
    cpmfs_t *fs = sample_file_system("cpc-data");
    put(fs, "J99PLUS.EMT", &file);
    assert_bdos(fs, "J99PLUS.EMT");
    assert_ccp("J99PLUS.EMT");
}
END_TEST

START_TEST(modules_are_linked)
{
    cpmfs_t *fs = sample_file_system("ibm-3740");
    buffer_t file = {0};
    sample_plus_module(SAMPLE_BDOS3, &file);
    put(fs, "BDOS3.SPR", &file);
    sample_plus(&wanted, 0xCF00, 0xF000, 0, 0);
    memset(wanted.resident + 0x20E7, 0, 0x19);
    assert_bdos(fs, "BDOS3.SPR");

    sample_plus_module(SAMPLE_RESBDOS3, &file);
    put(fs, "RESBDOS3.SPR", &file);
    sample_plus_module(SAMPLE_BNKBDOS3, &file);
    put(fs, "BNKBDOS3.SPR", &file);
    sample_plus(&wanted, 0xF600, 0xFC00, 0xC000, 0x9200);
    assert_bdos(fs, "RESBDOS3.SPR and BNKBDOS3.SPR");
}
END_TEST

START_TEST(a_cut_module_is_named)
{
    cpmfs_t *fs = sample_file_system("ibm-3740");
    buffer_t file = {0};
    sample_plus_module(SAMPLE_BDOS3, &file);
    buffer_truncate(&file, 0x2000);
    put(fs, "BDOS3.SPR", &file);
    ck_assert(!find(fs));
    ck_assert_contains(reason.text, "BDOS3.SPR is damaged: it is cut short");
}
END_TEST

/* The loader before it is linked for the same addresses. */
START_TEST(the_ccp_is_found_on_the_system_tracks_in_any_order)
{
    static const char *const FORMATS[] = {"ibm-3740", "apple2-dos-order", "morrow-md3"};
    static const unsigned FACTORS[] = {1, 2, 3, 7};
    want(0);
    uint8_t tracks[2 * SAMPLE_CCP_SIZE];
    sample_code(tracks, 0x100, SAMPLE_CCP_SIZE, 0, 4);
    memcpy(tracks + SAMPLE_CCP_SIZE, wanted.ccp, SAMPLE_CCP_SIZE);
    cpmfs_t *fs = disk_with_system(FORMATS[_i], "CPM3.SYS");
    for (unsigned i = 0; i < 8; i++) {
        sample_write_tracks(fs->disk, &fs->format, RECORD_SIZE, tracks, sizeof tracks,
                            FACTORS[i % 4], i < 4 ? 0 : i);
        ck_assert(find(fs));
        ck_assert_msg(found.ccp_size > 0, "order %u", i);
        assert_ccp("the system tracks");
    }
}
END_TEST

START_TEST(the_ccp_may_come_from_another_disk)
{
    want(0);
    cpmfs_t *other = sample_file_system("kaypro2");
    ck_assert(find(disk_with_system("ibm-3740", "CPM3.SYS")));
    ck_assert(!system_plus_find_ccp(other->disk, &other->format, &found));
    ck_assert(cpmfs_write(other, 0, "CCP.COM", wanted.ccp, SAMPLE_CCP_SIZE, NULL));
    ck_assert(system_plus_find_ccp(other->disk, &other->format, &found));
    assert_ccp("CCP.COM");
}
END_TEST

START_TEST(a_damaged_system_is_refused_and_a_whole_one_is_taken_instead)
{
    want(0);
    sample_code(wanted.banked + 0x800, 0x5000, 0x1000, 0, 5);
    cpmfs_t *fs = disk_with_system("ibm-3740", "CPM3.SYS");
    ck_assert(!find(fs));
    ck_assert_str_eq(reason.text,
                     "its CP/M 3 in CPM3.SYS is damaged: its banked BDOS is not whole");

    want(3);
    buffer_t file = {0};
    sample_plus_file(&wanted, &file);
    put(fs, "OTHER.SYS", &file);
    assert_bdos(fs, "OTHER.SYS");

    fs = disk_with_system("ibm-3740", "CPM3.SYS");
    sample_sector_of(fs, 40)->flags = SECTOR_DATA_ERROR;
    ck_assert(!find(fs));
    ck_assert_contains(reason.text, "CRC error");
}
END_TEST

START_TEST(a_copy_on_a_data_disk_is_no_system)
{
    want(0);
    cpmfs_t *fs = sample_file_system("ibm-3740");
    buffer_t file = {0};
    ck_assert(cpmfs_write(fs, 0, "FIRST.TXT", (const uint8_t *)"text", 4, NULL));
    sample_plus_file(&wanted, &file);
    put(fs, "SPARE.BIN", &file);
    ck_assert(!find(fs));
    ck_assert_str_eq(reason.text, "");

    sample_write_tracks(fs->disk, &fs->format, 0, wanted.banked, 0x200, 1, 0);
    assert_bdos(fs, "SPARE.BIN");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, cpm3_sys_and_ccp_com_are_loaded, 0, SHAPE_COUNT);
    tcase_add_loop_test(tests, a_makers_own_file_is_searched_by_structure, 0, SHAPE_COUNT);
    tcase_add_test(tests, modules_are_linked);
    tcase_add_test(tests, a_cut_module_is_named);
    tcase_add_loop_test(tests, the_ccp_is_found_on_the_system_tracks_in_any_order, 0, 3);
    tcase_add_test(tests, the_ccp_may_come_from_another_disk);
    tcase_add_test(tests, a_damaged_system_is_refused_and_a_whole_one_is_taken_instead);
    tcase_add_test(tests, a_copy_on_a_data_disk_is_no_system);
}
