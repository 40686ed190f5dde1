/* Sixteen drives of any size and kind, and the room for their tables. */
#include "bios/guest.h"
#include "test/bios/bios_rig.h"

#include <stdlib.h>
#include <string.h>

enum { DIRECTORY_WRITE = 1, KEPT_RECORDS = 2048 };
enum { EXTENSION_JUMP = 31, GET_FORMAT = 4, NO_FLOPPY = 2 };

/* A volume keeps only its first records, where the directory and a small file are. */
typedef struct {
    volume_t volume;
    uint8_t records[KEPT_RECORDS][RECORD_SIZE];
    uint32_t last_written;
} small_volume_t;

static small_volume_t volumes[BIOS_DRIVES];
static bios_system_t chosen;

static bool read_record(void *context, uint32_t record, uint8_t bytes[RECORD_SIZE])
{
    memcpy(bytes, ((small_volume_t *)context)->records[record % KEPT_RECORDS], RECORD_SIZE);
    return true;
}

static bool write_record(void *context, uint32_t record, const uint8_t bytes[RECORD_SIZE])
{
    small_volume_t *volume = context;
    volume->last_written = record;
    memcpy(volume->records[record % KEPT_RECORDS], bytes, RECORD_SIZE);
    return true;
}

static void insert_volume(bios_rig_t *rig, unsigned drive, unsigned blocks)
{
    small_volume_t *volume = &volumes[drive];
    memset(volume->records, 0xE5, sizeof volume->records);
    volume->volume = (volume_t){
        .dpb = {.spt = 128, .bsh = 4, .blm = 15, .dsm = blocks - 1, .drm = 63, .al0 = 0x80},
        .context = volume,
        .read = read_record,
        .write = write_record};
    computer_insert(&rig->computer, drive, &(medium_t){.volume = &volume->volume});
}

static void insert_floppy(bios_rig_t *rig, unsigned drive, const char *name)
{
    format_t format = bios_rig_format(name);
    bios_rig_insert(rig, drive, &format);
}

static bios_rig_t *set_up(uint16_t highest_bios, bool movable)
{
    ck_assert(bios_system_own(&chosen, OWN_CPM_22, highest_bios));
    chosen.own.kind = movable ? OWN_CPM_22 : OWN_NONE;
    return bios_rig_set_up((computer_config_t){.system = &chosen});
}

static void expect_save(bios_rig_t *rig, unsigned drive)
{
    bios_rig_type(rig, text("SAVE 9 %c:F%c\r", 'A' + drive, 'A' + drive));
    const uint8_t *entry = rig->computer.bios.drives[drive].medium.volume
                               ? volumes[drive].records[0]
                               : bios_rig_stored(rig, drive, 0);
    ck_assert_mem_eq(entry + 1, text("F%c         ", 'A' + drive), 11);
}

static unsigned bdos_entry(const bios_rig_t *rig)
{
    return guest_bdos_entry(&rig->computer.machine);
}

START_TEST(four_folders_leave_the_usual_memory)
{
    bios_rig_t *rig = set_up(BIOS_RIG_TABLE, true);
    for (unsigned drive = 0; drive < 4; drive++) {
        insert_volume(rig, drive + (drive > 0 ? 9 * _i : 0), 2048);
    }
    bios_rig_settle(rig);
    ck_assert_uint_eq(bdos_entry(rig), 0xEC06);
    expect_save(rig, 3 + 9 * _i);
}
END_TEST

START_TEST(our_system_moves_down_for_sixteen_mixed_drives)
{
    static const char *const names[] = {"ibm-3740", "kaypro4", "cobra-860"};
    bios_rig_t *rig = set_up(BIOS_RIG_TABLE, true);
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        if (drive % 2 == 0) {
            insert_floppy(rig, drive, names[drive % 3]);
        } else {
            insert_volume(rig, drive, 2048);
        }
    }
    bios_rig_settle(rig);
    ck_assert_uint_lt(bdos_entry(rig), 0xEC06);
    ck_assert_uint_ge(bdos_entry(rig), 0xE206);
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        expect_save(rig, drive);
        bool through_8272 = machine_drive_last_used(&rig->computer.machine, drive) > 0;
        ck_assert_int_eq(through_8272, drive % 2 == 0);
    }
    ck_assert_str_eq(buffer_text(&rig->notices), "");
}
END_TEST

START_TEST(a_makers_system_takes_what_fits_and_says_what_does_not)
{
    bios_rig_t *rig = set_up(BIOS_RIG_TABLE, false);
    for (unsigned drive = 0; drive < 5; drive++) {
        insert_volume(rig, drive, drive == 2 ? 1024 : 2048);
    }
    insert_floppy(rig, 15, "ibm-3740");
    bios_rig_settle(rig);
    ck_assert_uint_eq(bdos_entry(rig), 0xEC06);
    ck_assert_contains(buffer_text(&rig->notices), "E: this system leaves no room");
    expect_save(rig, 3);
    expect_save(rig, 15);
    bios_rig_call(rig, BIOS_SELDSK, 4, 0);
    ck_assert_uint_eq(rig->computer.machine.cpu.hl, 0);
}
END_TEST

START_TEST(sixteen_floppies_fit_under_a_makers_system)
{
    bios_rig_t *rig = set_up(BIOS_RIG_TABLE, false);
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        insert_floppy(rig, drive, "ibm-3740");
    }
    bios_rig_settle(rig);
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        expect_save(rig, drive);
        ck_assert_uint_eq(bios_rig_write(rig, drive, 77, drive, DIRECTORY_WRITE), 0);
        ck_assert_uint_eq(*bios_rig_stored(rig, drive, 77), drive);
        bios_rig_aim(rig, BIOS_WBOOT, 0, 0);
        bios_rig_settle(rig);
    }
}
END_TEST

START_TEST(the_largest_disk_gets_its_room_at_the_next_warm_boot)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", (bios_connections_t){0});
    insert_floppy(rig, 8, "kaypro4");
    expect_save(rig, 8);
    ck_assert_uint_eq(bdos_entry(rig), 0xEC06);
    insert_volume(rig, 1, 65536);
    ck_assert_contains(buffer_text(&rig->notices), "B: this system leaves no room");
    bios_rig_type(rig, "\x03");
    ck_assert_uint_le(bdos_entry(rig), 0xEC06 - 0x1C00);
    expect_save(rig, 1);
    expect_save(rig, 0);
    ck_assert_uint_eq(bios_rig_write(rig, 1, 65536 * 16 - 1, 1, 0), 0);
    ck_assert_uint_eq(volumes[1].last_written, 65536 * 16 - 1);
}
END_TEST

static void expect_shares_apart(const bios_t *bios)
{
    for (unsigned i = 0; i < BIOS_DRIVES * BIOS_DRIVES; i++) {
        const bios_share_t *a = &bios->drives[i / BIOS_DRIVES].share;
        const bios_share_t *b = &bios->drives[i % BIOS_DRIVES].share;
        bool inside = a->address > bios->system.work && a->address + a->size <= MACHINE_ADDRESSES;
        bool apart =
            a == b || a->address + a->size <= b->address || b->address + b->size <= a->address;
        if (a->size > 0 && !(inside && apart)) {
            ck_abort_msg("%u bytes at %04X, and %u at %04X", a->size, a->address, b->size,
                         b->address);
        }
    }
}

START_TEST(tables_never_overlap_however_the_media_change)
{
    bios_rig_t *rig = set_up(_i == 2 ? BIOS_HIGHEST_POSSIBLE : BIOS_RIG_TABLE, _i > 0);
    insert_floppy(rig, 0, "ibm-3740");
    bios_rig_settle(rig);
    uint64_t seed = _i;
    for (unsigned step = 1; step <= 150; step++) {
        unsigned drive = 1 + random_below(&seed, BIOS_DRIVES - 1);
        bios_share_t first = rig->computer.bios.drives[0].share;
        if (random_below(&seed, 3) == 0) {
            computer_insert(&rig->computer, drive, NULL);
        } else {
            insert_volume(rig, drive, 300 + random_below(&seed, 3000));
        }
        ck_assert_mem_eq(&rig->computer.bios.drives[0].share, &first, sizeof first);
        if (step % 25 == 0) {
            bios_rig_type(rig, "\x03");
        }
        expect_shares_apart(&rig->computer.bios);
    }
    expect_save(rig, 0);
}
END_TEST

START_TEST(the_most_memory_leaves_only_what_the_tables_need)
{
    bios_rig_t *rig = set_up(BIOS_HIGHEST_POSSIBLE, true);
    insert_volume(rig, 0, 2048);
    bios_rig_settle(rig);
    ck_assert_uint_eq(bdos_entry(rig), 0xFC06);
    insert_floppy(rig, 1, "cobra-8");
    expect_save(rig, 0);
    expect_save(rig, 1);
    insert_volume(rig, 2, 2048);
    bios_rig_type(rig, "\x03");
    ck_assert_uint_lt(bdos_entry(rig), 0xFC06);
    expect_save(rig, 2);
}
END_TEST

START_TEST(a_disk_that_no_8272_reads_is_served_without_it)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", (bios_connections_t){0});
    insert_floppy(rig, 1, "commodore-1571");
    const dpb_t *dpb = &rig->media[1].format.dpb;
    uint32_t records = (dpb->dsm + 1U) << dpb->bsh;
    for (uint32_t record = records - 1; record < records; record -= 37) {
        ck_assert_uint_eq(bios_rig_write(rig, 1, record, record % 200, 0), 0);
        ck_assert_uint_eq(*bios_rig_stored(rig, 1, record), record % 200);
    }
    ck_assert_uint_eq(machine_drive_last_used(&rig->computer.machine, 1), 0);
    rig->computer.machine.cpu.hl = 0x3000;
    ck_assert_uint_eq(bios_rig_call(rig, EXTENSION_JUMP, GET_FORMAT, 1), NO_FLOPPY);
    bios_rig_sector(rig, 1, records - 1)->flags = SECTOR_DATA_ERROR;
    ck_assert_uint_eq(bios_rig_read(rig, 1, records - 1), 1);
    ck_assert_uint_eq(bios_rig_byte(rig, BIOS_RIG_DMA), (records - 1) % 200);
    ck_assert_contains(buffer_text(&rig->notices), "B: cannot read track");
}
END_TEST

START_TEST(irregular_formats_put_each_record_where_the_disk_commands_find_it)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", (bios_connections_t){0});
    format_t format = bios_rig_format("kaypro4");
    skew_from_factor(format.skew, format.sectors, 3);
    format.turn = _i == 0 ? 3 : 0;
    format.used = _i == 1 ? 9 : 0;
    format.skip_count = _i == 2;
    format.skips[0] = (skip_t){3, 4};
    ck_assert(format_set_file_system(&format, &(file_system_t){1, 2048, 64, 0, 0, 0}, NULL));
    bios_rig_insert(rig, 1, &format);
    for (uint32_t record = 0; record < 600; record += 23) {
        ck_assert_uint_eq(bios_rig_write(rig, 1, record, record % 200, DIRECTORY_WRITE), 0);
        ck_assert_uint_eq(*bios_rig_stored(rig, 1, record), record % 200);
    }
}
END_TEST

START_TEST(a_small_disk_with_wide_block_numbers_fills_up_without_an_error)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", (bios_connections_t){0});
    format_t format = bios_rig_format("kaypro4");
    format.wide_blocks = true;
    ck_assert(format_set_file_system(&format, &(file_system_t){1, 2048, 64, 6, 0, 0}, NULL));
    bios_rig_insert(rig, 1, &format);
    bios_rig_type(rig, "SAVE 16 B:X\r");
    ck_assert_mem_eq(bios_rig_stored(rig, 1, 0) + 16, "\1\0\2\0\0\0", 6);
    bios_rig_type(rig, "SAVE 32 B:Y\r");
    ck_assert_contains(buffer_text(&rig->console), "NO SPACE");
    ck_assert_uint_eq(*bios_rig_stored(rig, 1, 6 * 16), 0xE5);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, four_folders_leave_the_usual_memory, 0, 2);
    tcase_add_test(tests, our_system_moves_down_for_sixteen_mixed_drives);
    tcase_add_test(tests, a_makers_system_takes_what_fits_and_says_what_does_not);
    tcase_add_test(tests, sixteen_floppies_fit_under_a_makers_system);
    tcase_add_test(tests, the_largest_disk_gets_its_room_at_the_next_warm_boot);
    tcase_add_loop_test(tests, tables_never_overlap_however_the_media_change, 0, 3);
    tcase_add_test(tests, the_most_memory_leaves_only_what_the_tables_need);
    tcase_add_test(tests, a_disk_that_no_8272_reads_is_served_without_it);
    tcase_add_loop_test(tests, irregular_formats_put_each_record_where_the_disk_commands_find_it, 0,
                        3);
    tcase_add_test(tests, a_small_disk_with_wide_block_numbers_fills_up_without_an_error);
}
