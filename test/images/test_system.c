#include "bios/own_system.h"
#include "images/cpmfs.h"
#include "images/system.h"
#include "test/images/invented.h"
#include "test/images/sample_disks.h"
#include "test/images/system_samples.h"
#include "test/support/support.h"

#include <string.h>

typedef struct {
    uint8_t bytes[SYSTEM_MAX_SIZE];
    unsigned size;
    uint16_t ccp;
    system_kind_t kind;
} donor_t;

/* Our own two are rewritten systems, which only their structure can give away. */
enum { OWN, OWN_PERSONAL, ORIGINAL_2_2, DONORS = 6 };

static donor_t donor(unsigned which)
{
    static const char *const DISKS[] = {"dri-cpm22-orig.dsk", "pli80-cpm20.img", "cpm14-disk4.img",
                                        "cpm13-tapelib.img"};
    donor_t result = {.size = SYSTEM_MAX_SIZE, .kind = SYSTEM_CPM_2};
    if (which < ORIGINAL_2_2) {
        own_system_t own;
        ck_assert(own_system_build(&own, which == OWN_PERSONAL, which == OWN ? 0xFA00 : 0x3E00));
        memcpy(result.bytes, own.bytes, sizeof own.bytes);
        result.ccp = own.ccp;
        return result;
    }
    image_t image = open_corpus_disk(DISKS[which - ORIGINAL_2_2], builtin_catalogue());
    system_t system;
    ck_assert(system_find(image.disk, &image.format, &system, NULL));
    ck_assert(system_read(image.disk, &system, result.bytes));
    result.size = (unsigned)system.bios - system.ccp;
    result.ccp = system.ccp;
    result.kind = system.kind;
    image_close(&image);
    return result;
}

typedef struct {
    const char *format;
    unsigned start;      /* bytes into the first track, in loading order */
    unsigned factors[2]; /* on the first track, and on the rest */
    unsigned skip;       /* sectors at the start of each later track */
    unsigned track_step; /* 2 stays on one side */
    bool inverted;
} layout_t;

static const layout_t LAYOUTS[] = {
    {"ibm-3740", 128, {1, 1}, 0, 1, false},        {"ibm-3740", 512, {1, 1}, 0, 1, true},
    {"ibm-3740", 128, {2, 2}, 0, 1, false},        {"ibm-3740", 128, {6, 6}, 0, 1, false},
    {"ibm-3740", 128, {1, 1}, 1, 1, false},        {"ibm-3740", 171, {1, 1}, 0, 1, false},
    {"morrow8-1k", 512, {1, 1}, 0, 1, false},      {"morrow8-1k", 1024, {1, 3}, 0, 1, false},
    {"altair-8", 256, {2, 2}, 0, 1, false},        {"altair-5", 256, {2, 2}, 0, 1, false},
    {"cobra-720", 512, {1, 1}, 0, 1, false},       {"cobra-720", 1024, {1, 1}, 0, 2, false},
    {"kaypro2", 128, {1, 1}, 4, 1, false},         {"osborne-sd", 0, {1, 1}, 0, 1, false},
    {"xerox820-5sd", 128, {1, 1}, 0, 1, false},    {"xerox820-5dsdd", 2304, {1, 1}, 0, 1, false},
    {"superbrain-ss", 512, {2, 2}, 0, 1, true},    {"northstar-ss", 2048, {5, 5}, 0, 1, false},
    {"cromemco-8dsdd", 256, {1, 11}, 0, 1, false}, {"morrow-md3", 1024, {1, 1}, 0, 1, false},
};

/* The rest of the system tracks gets other code, as a real BIOS and loader would be. */
static disk_t *lay_out(const donor_t *system, const layout_t *layout)
{
    const format_t *format = known_format(layout->format);
    uint8_t other[0x2000];
    sample_code(other, 0x100, sizeof other, 0, 1);
    disk_t *disk = format_blank_disk(format);
    size_t at = 0;
    for (unsigned track = 0; at < layout->start + system->size; track += layout->track_step) {
        track_shape_t shape = format_track_shape(format, track);
        uint8_t order[FORMAT_MAX_SECTORS];
        skew_from_factor(order, shape.sectors, layout->factors[track > 0]);
        unsigned end = track < format->dpb.off ? shape.sectors : 8;
        for (unsigned i = track > 0 ? layout->skip : 0; i < end; i++) {
            sector_place_t place;
            ck_assert(format_place(format, track, order[i], &place));
            sector_t *sector = disk_find_sector(disk, place.cylinder, place.head, place.id.number);
            for (size_t n = 0; n < sector->size; n++, at++) {
                uint8_t byte = at - layout->start < system->size ? system->bytes[at - layout->start]
                                                                 : other[at % sizeof other];
                sector->data[n] = layout->inverted ? (uint8_t)~byte : byte;
            }
        }
    }
    return disk;
}

START_TEST(each_layout_is_found)
{
    donor_t wanted = donor(_i);
    for (size_t i = 0; i < sizeof LAYOUTS / sizeof *LAYOUTS; i++) {
        disk_t *disk = lay_out(&wanted, &LAYOUTS[i]);
        system_t system;
        problem_t reason;
        uint8_t bytes[SYSTEM_MAX_SIZE];
        /* A CCP with only one jump is looked for at the start of a record. */
        if (wanted.kind != SYSTEM_CPM_1_3 || LAYOUTS[i].start % RECORD_SIZE == 0) {
            ck_assert_msg(system_find(disk, known_format(LAYOUTS[i].format), &system, &reason),
                          "layout %zu: %s", i, reason.text);
            ck_assert(system.ccp == wanted.ccp && system.kind == wanted.kind);
            ck_assert(system_read(disk, &system, bytes));
            ck_assert_msg(memcmp(bytes, wanted.bytes, wanted.size) == 0, "layout %zu", i);
        }
        disk_free(disk);
    }
}
END_TEST

static const char *why_not(disk_t *disk)
{
    system_t system;
    problem_t reason;
    ck_assert(!system_find(disk, known_format("ibm-3740"), &system, &reason));
    disk_free(disk);
    return text("%s", reason.text);
}

START_TEST(a_damaged_or_partial_system_is_refused)
{
    donor_t system = donor(_i ? ORIGINAL_2_2 : OWN);
    disk_t *disk = lay_out(&system, &LAYOUTS[0]);
    disk_find_sector(disk, 1, 0, 7)->flags = SECTOR_DATA_ERROR;
    ck_assert_contains(why_not(disk), "track 1 side 0 sector 7 is unreadable");

    disk = lay_out(&system, &LAYOUTS[0]);
    disk_find_sector(disk, 1, 0, 1)->id.number = 2;
    ck_assert_contains(why_not(disk), "sector 1 is missing");

    disk = lay_out(&system, &LAYOUTS[0]);
    ck_assert(disk_erase_track(disk, 1, 0));
    ck_assert_contains(why_not(disk), "no whole BDOS");

    disk = lay_out(&system, &LAYOUTS[0]);
    memset(disk_find_sector(disk, 1, 0, 3)->data, FORMAT_FILLER, RECORD_SIZE);
    ck_assert_contains(why_not(disk), "no whole BDOS");

    disk = lay_out(&system, &LAYOUTS[0]);
    ck_assert(disk_erase_track(disk, 0, 0));
    ck_assert_contains(why_not(disk), "no CCP");
}
END_TEST

START_TEST(a_system_in_a_file_is_no_system)
{
    donor_t system = donor(OWN);
    const format_t *format = known_format("kaypro2");
    disk_t *disk = format_blank_disk(format);
    cpmfs_t fs;
    ck_assert(cpmfs_open(&fs, disk, format, NULL));
    ck_assert(cpmfs_write(&fs, 0, "MOVCPM.COM", system.bytes, system.size, NULL));
    cpmfs_close(&fs);
    ck_assert(!system_find(disk, format, &(system_t){0}, NULL));
    disk_free(disk);
}
END_TEST

START_TEST(serial_numbers_that_differ_are_noticed)
{
    donor_t system = donor(ORIGINAL_2_2);
    uint8_t serial[SYSTEM_SERIAL_SIZE];
    memcpy(serial, system.bytes + 0x800, sizeof serial);
    system.bytes[0x805]++;
    disk_t *disk = lay_out(&system, &LAYOUTS[0]);
    system_t found;
    ck_assert(system_find(disk, known_format("ibm-3740"), &found, NULL));
    ck_assert(found.odd_serial > found.ccp && found.odd_serial < found.bdos);
    ck_assert_mem_eq(system.bytes + found.odd_serial - found.ccp, serial, sizeof serial);
    disk_free(disk);
}
END_TEST

START_TEST(version_1_suits_only_the_format_in_its_tables)
{
    static const uint8_t ALTAIR[] = {32, 63, 4, 15, 149, 0xC0, 2};
    const format_t *standard = known_format("ibm-3740");
    const format_t *altair = known_format("altair-8");
    uint8_t bytes[SYSTEM_MAX_SIZE] = {0};
    ck_assert(system_suits_format(SYSTEM_CPM_1_4, bytes, standard));
    ck_assert(!system_suits_format(SYSTEM_CPM_1_4, bytes, altair));
    memcpy(bytes + 0x83A, ALTAIR, sizeof ALTAIR);
    ck_assert(!system_suits_format(SYSTEM_CPM_1_4, bytes, altair));
    for (unsigned i = 0; i < altair->sectors; i++) {
        bytes[0x81A + i] = (uint8_t)(altair->skew[i] + 1);
    }
    ck_assert(system_suits_format(SYSTEM_CPM_1_4, bytes, altair));
    ck_assert(!system_suits_format(SYSTEM_CPM_1_4, bytes, standard));
    ck_assert(system_suits_format(SYSTEM_CPM_1_3, bytes, standard));
    ck_assert(!system_suits_format(SYSTEM_CPM_1_3, bytes, known_format("cobra-8")));
    ck_assert(system_suits_format(SYSTEM_CPM_2, bytes, known_format("kaypro2")));
}
END_TEST

/* Ours has no code there. */
START_TEST(a_system_whose_end_is_erased_is_refused_if_that_was_code)
{
    donor_t system = donor(_i ? ORIGINAL_2_2 : OWN);
    memset(system.bytes + system.size - 0x200, FORMAT_FILLER, 0x200);
    disk_t *disk = lay_out(&system, &LAYOUTS[0]);
    if (_i) {
        ck_assert_contains(why_not(disk), "no whole BDOS");
    } else {
        ck_assert(system_find(sample_keep(disk), known_format("ibm-3740"), &(system_t){0}, NULL));
    }
}
END_TEST

START_TEST(a_system_track_may_have_fewer_sectors_than_the_rest)
{
    donor_t wanted = donor(OWN);
    format_t format = format_from("jade 8in mfm 77x1x50x128 reserved=2 block=2048 entries=64");
    disk_t *disk = sample_keep(format_blank_disk(&format));
    sample_drop_sector(disk, 1, 0, 49);
    sample_drop_sector(disk, 1, 0, 50);
    uint8_t order[48];
    skew_from_factor(order, sizeof order, 2);
    for (size_t i = 0; i < wanted.size / RECORD_SIZE; i++) {
        memcpy(disk_find_sector(disk, 1, 0, order[i] + 1)->data, wanted.bytes + i * RECORD_SIZE,
               RECORD_SIZE);
    }
    system_t system;
    uint8_t bytes[SYSTEM_MAX_SIZE];
    ck_assert(system_find(disk, &format, &system, NULL) && system_read(disk, &system, bytes));
    ck_assert(memcmp(bytes, wanted.bytes, wanted.size) == 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, version_1_suits_only_the_format_in_its_tables);
    tcase_add_loop_test(tests, each_layout_is_found, 0, DONORS);
    tcase_add_loop_test(tests, a_damaged_or_partial_system_is_refused, 0, 2);
    tcase_add_test(tests, a_system_in_a_file_is_no_system);
    tcase_add_test(tests, serial_numbers_that_differ_are_noticed);
    tcase_add_loop_test(tests, a_system_whose_end_is_erased_is_refused_if_that_was_code, 0, 2);
    tcase_add_test(tests, a_system_track_may_have_fewer_sectors_than_the_rest);
}
