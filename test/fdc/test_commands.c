/* Results are ST0 ST1 ST2 C H R N, as real chips give them. */
#include "test/fdc/floppy_rig.h"

#include <string.h>

#define EXPECT(command, result) ck_assert_str_eq(floppy_command(floppy, command), result)

static disk_t *disk;
static floppy_t *floppy;

static void start(void)
{
    disk = floppy_standard_disk();
    floppy = floppy_start(disk);
}

static void start_two_sided(void)
{
    disk = floppy_disk(MEDIA_5_INCH, ENCODING_MFM, 2, 9, 2, 1);
    floppy = floppy_start(disk);
}

static sector_t *sector(unsigned number)
{
    return &disk->tracks[0][0].sectors[number - 1];
}

static const struct {
    unsigned flags; /* of sector 2 */
    const char *command;
    size_t terminal_count;
    const char *result;
    size_t bytes;
} reads[] = {
    {0, "06 00 00 00 01 00 1A 07 80", 128, "00 00 00 00 00 02 00", 128},
    {0, "06 00 00 00 01 00 1A 07 80", 5, "00 00 00 00 00 02 00", 5},
    {0, "06 00 00 00 1A 00 1A 07 80", 128, "00 00 00 01 00 01 00", 128},
    {0, "06 00 00 00 01 00 03 07 80", 0, "40 80 00 00 00 03 00", 384},
    {0, "06 00 00 00 01 00 02 07 10", 0, "40 80 00 00 00 02 00", 32},
    {0, "06 00 00 00 1B 00 1B 07 80", 0, "40 04 00 00 00 1B 00", 0},
    {0, "06 00 00 00 01 01 01 07 80", 0, "40 04 00 00 00 01 01", 0},
    {0, "06 00 00 01 01 00 01 07 80", 0, "40 04 00 00 01 01 00", 0},
    {0, "06 00 05 00 01 00 01 07 80", 0, "40 04 10 05 00 01 00", 0},
    {0, "46 00 00 00 01 00 01 07 80", 0, "40 01 00 00 00 01 00", 0},
    {0, "06 04 00 01 01 00 01 07 80", 0, "44 01 00 00 01 01 00", 0},
    {0, "06 01 00 00 01 00 01 07 80", 0, "49 00 00 00 00 01 00", 0},
    {0, "0C 00 00 00 01 00 03 07 80", 0, "00 00 40 00 00 01 00", 128},
    {SECTOR_DELETED, "06 00 00 00 01 00 03 07 80", 0, "00 00 40 00 00 02 00", 256},
    {SECTOR_DELETED, "06 00 00 00 02 00 03 07 80", 128, "00 00 40 00 00 02 00", 128},
    {SECTOR_DELETED, "26 00 00 00 01 00 03 07 80", 256, "00 00 40 01 00 01 00", 256},
    {SECTOR_DELETED, "0C 00 00 00 02 00 03 07 80", 128, "00 00 00 00 00 03 00", 128},
    {SECTOR_DELETED, "2C 00 00 00 01 00 03 07 80", 0, "40 80 40 00 00 03 00", 128},
    {SECTOR_DATA_ERROR, "06 00 00 00 01 00 03 07 80", 0, "40 20 20 00 00 02 00", 256},
    {SECTOR_DATA_ERROR, "06 00 00 00 02 00 03 07 80", 1, "40 20 20 00 00 02 00", 1},
    {SECTOR_ID_ERROR, "06 00 00 00 01 00 03 07 80", 0, "40 20 00 00 00 02 00", 128},
    {SECTOR_ID_ERROR, "05 00 00 00 02 00 03 07 80", 0, "40 20 00 00 00 02 00", 0},
    {SECTOR_NO_DATA, "06 00 00 00 01 00 03 07 80", 0, "40 01 01 00 00 02 00", 128},
    {0, "02 00 00 00 01 00 1A 07 80", 3328, "00 00 00 01 00 01 00", 3328},
    {0, "02 00 00 00 05 00 02 07 80", 0, "40 84 00 00 00 06 00", 256},
    {SECTOR_DATA_ERROR, "02 00 00 00 01 00 03 07 80", 384, "40 20 20 01 00 01 00", 384},
    {0, "42 00 00 00 01 00 03 07 80", 0, "40 01 00 00 00 01 00", 0},
};

START_TEST(each_fault_gives_its_status)
{
    start();
    sector(2)->flags = reads[_i].flags;
    floppy->terminal_count = reads[_i].terminal_count;
    EXPECT(reads[_i].command, reads[_i].result);
    ck_assert_uint_eq(floppy->count, reads[_i].bytes);
}
END_TEST

START_TEST(the_id_stays_when_the_last_sector_ends_a_command)
{
    start_two_sided();
    sector(1)->id.number = 0x41;
    EXPECT("46 00 00 00 41 02 41 2A FF", "40 80 00 00 00 41 02");
    EXPECT("45 00 00 00 41 02 41 2A FF", "40 80 00 00 00 41 02");
}
END_TEST

START_TEST(an_overrun_write_repeats_its_last_byte)
{
    start_two_sided();
    memcpy(floppy->data, "abc", 3);
    floppy_send(floppy, "45 00 00 00 01 02 09 2A FF");
    floppy_move(floppy, 3);
    floppy_wait(floppy, FDC_MILLISECOND);
    ck_assert_str_eq(floppy_finish(floppy), "40 10 00 00 00 01 02");
    for (unsigned i = 0; i < 512; i++) {
        ck_assert_uint_eq(sector(1)->data[i], "abc"[i < 2 ? i : 2]);
    }
    ck_assert_uint_eq(sector(2)->data[0], 2);
}
END_TEST

START_TEST(the_main_status_shows_execution_only_after_a_moment)
{
    start_two_sided();
    floppy_send(floppy, "46 00 00 00 01 02 01 2A FF");
    ck_assert_uint_eq(fdc_read_status(&floppy->fdc), 0x10);
    floppy_wait(floppy, 41);
    ck_assert_uint_eq(fdc_read_status(&floppy->fdc), 0x10);
    floppy_wait(floppy, 1);
    ck_assert_uint_eq(fdc_read_status(&floppy->fdc), 0x70);
}
END_TEST

START_TEST(a_bad_cylinder_mark_is_reported)
{
    start();
    sector(1)->id.cylinder = 0xFF;
    EXPECT("06 00 00 00 01 00 01 07 80", "40 04 12 00 00 01 00");
}
END_TEST

START_TEST(a_short_field_runs_into_the_gap)
{
    start();
    sector_resize(sector(1), 100);
    EXPECT("06 00 00 00 01 00 01 07 80", "40 20 20 00 00 01 00");
    ck_assert_uint_eq(floppy->data[99], 1);
    ck_assert_uint_eq(floppy->data[100], 0xFF);
}
END_TEST

START_TEST(multi_track_goes_on_to_side_1)
{
    start_two_sided();
    EXPECT("C6 00 00 00 09 02 09 2A FF", "44 80 00 00 01 09 02");
    ck_assert_uint_eq(floppy->count, 5120);
    ck_assert_uint_eq(floppy->data[511], 0x09);
    ck_assert_uint_eq(floppy->data[512], 0x81);
    floppy->terminal_count = 512;
    EXPECT("C6 00 00 00 09 02 09 2A FF", "00 00 00 00 01 01 02");
}
END_TEST

START_TEST(sectors_of_4096_bytes_are_read_across_both_sides)
{
    floppy = floppy_start(floppy_disk(MEDIA_5_INCH, ENCODING_MFM, 2, 1, 5, 1));
    floppy->terminal_count = 8192;
    EXPECT("C6 00 00 00 01 05 01 FF FF", "04 00 00 01 00 01 05");
    ck_assert_uint_eq(floppy->data[8191], 0x81);
}
END_TEST

START_TEST(read_id_follows_the_disk_and_finds_the_density)
{
    start();
    sector(2)->flags = SECTOR_ID_ERROR;
    EXPECT("0A 00", "00 00 00 00 00 01 00");
    EXPECT("0A 00", "00 00 00 00 00 03 00");
    EXPECT("4A 00", "40 05 00 00 00 03 00");
}
END_TEST

START_TEST(writing_heals_a_sector_and_sets_its_mark)
{
    start();
    uint64_t revision = disk->revision;
    sector(1)->flags = SECTOR_NO_DATA | SECTOR_DATA_ERROR | SECTOR_DELETED;
    memset(floppy->data, 0xAA, 128);
    floppy->terminal_count = 100;
    EXPECT("05 00 00 00 01 00 1A 07 80", "00 00 00 00 00 02 00");
    ck_assert_uint_eq(sector(1)->flags, 0);
    ck_assert_uint_eq(sector(1)->data[99], 0xAA);
    ck_assert_uint_eq(sector(1)->data[100], 0);
    ck_assert_uint_eq(sector(2)->data[0], 2);
    ck_assert_uint_gt(disk->revision, revision);
    EXPECT("09 00 00 00 01 00 1A 07 80", "00 00 00 00 00 02 00");
    ck_assert_uint_eq(sector(1)->flags, SECTOR_DELETED);
}
END_TEST

static const char *const writes[] = {"05 00 00 00 01 00 01 07 80", "09 00 00 00 01 00 01 07 80",
                                     "0D 00 00 1A 1B E5"};

static void expect_untouched(const char *status, uint64_t revision)
{
    ck_assert_str_eq(text("%.8s", floppy_finish(floppy)), status);
    ck_assert_uint_eq(disk->revision, revision);
    ck_assert_uint_eq(sector(1)->data[0], 1);
}

START_TEST(a_protected_disk_is_never_written)
{
    start();
    uint64_t revision = disk->revision;
    floppy_send(floppy, writes[_i]);
    floppy_move(floppy, 10);
    fdc_insert(&floppy->fdc, 0, disk, true, floppy->now);
    expect_untouched("40 02 00", revision);
    floppy_send(floppy, writes[_i]);
    expect_untouched("40 02 00", revision);
    ck_assert_uint_eq(floppy->count, 0);
}
END_TEST

START_TEST(changing_the_disk_in_mid_write_harms_neither)
{
    start();
    disk_t *other = floppy_standard_disk();
    uint64_t revision = disk->revision;
    floppy_send(floppy, writes[_i]);
    floppy_move(floppy, 10);
    fdc_insert(&floppy->fdc, 0, other, false, floppy->now);
    expect_untouched("C8 00 00", revision);
    floppy_send(floppy, writes[_i]);
    floppy_move(floppy, 10);
    fdc_insert(&floppy->fdc, 0, NULL, false, floppy->now);
    disk = other;
    expect_untouched("C8 00 00", revision);
}
END_TEST

static const struct {
    const char *command;
    uint8_t wanted;
    const char *result;
    size_t bytes;
} scans[] = {
    {"11 00 00 00 01 00 1A 07 01", 0x03, "00 00 08 00 00 03 00", 384},
    {"11 00 00 00 01 00 04 07 01", 0x09, "00 00 04 01 00 01 00", 512},
    {"11 00 00 00 01 00 1A 07 01", 0xFF, "00 00 08 00 00 01 00", 128},
    {"11 00 00 00 01 00 05 07 02", 0x04, "00 00 04 01 00 01 00", 384},
    {"11 00 00 00 15 00 1A 07 02", 0x04, "40 04 04 00 00 1B 00", 384},
    {"19 00 00 00 02 00 1A 07 01", 0x03, "00 00 00 00 00 02 00", 128},
    {"19 00 00 00 04 00 05 07 01", 0x03, "00 00 04 01 00 01 00", 256},
    {"1D 00 00 00 01 00 1A 07 01", 0x03, "00 00 08 00 00 03 00", 384},
    {"1D 00 00 00 04 00 1A 07 01", 0x03, "00 00 00 00 00 04 00", 128},
    {"11 00 00 00 09 00 1A 07 01", 0x0B, "00 00 44 00 00 0A 00", 256},
    {"31 00 00 00 09 00 1A 07 01", 0x0B, "00 00 48 00 00 0B 00", 256},
};

START_TEST(scans_compare)
{
    start();
    sector(10)->flags = SECTOR_DELETED;
    memset(floppy->data, scans[_i].wanted, sizeof floppy->data);
    EXPECT(scans[_i].command, scans[_i].result);
    ck_assert_uint_eq(floppy->count, scans[_i].bytes);
}
END_TEST

static void offer_ids(unsigned size_code)
{
    for (unsigned i = 0; i < TRACK_MAX_SECTORS; i++) {
        memcpy(floppy->data + 4 * i, (uint8_t[]){7, 1, 200 - i, size_code}, 4);
    }
}

START_TEST(format_lays_down_the_ids_that_it_is_given)
{
    start();
    offer_ids(3);
    EXPECT("4D 04 03 08 74 6C", "04 00 00 07 01 C2 03");
    const track_t *track = disk_track(disk, 0, 1);
    ck_assert_uint_eq(track->count, 8);
    ck_assert_uint_eq(track->sectors[7].id.number, 193);
    EXPECT("46 04 07 01 C1 03 C1 35 FF", "44 80 00 07 01 C1 03");
    ck_assert_uint_eq(floppy->data[1023], 0x6C);
}
END_TEST

START_TEST(format_stops_at_the_index_hole)
{
    start();
    offer_ids(0);
    floppy_command(floppy, "0D 00 00 FF 1B E5");
    ck_assert_uint_eq(floppy->now, 2 * track_revolution(MEDIA_8_INCH));
    ck_assert_uint_eq(disk->tracks[0][0].count, 28);
    ck_assert_uint_eq(sector(27)->flags, 0);
    ck_assert_uint_eq(sector(28)->flags, SECTOR_DATA_ERROR);
}
END_TEST

START_TEST(sense_drive_gives_the_lines)
{
    start_two_sided();
    EXPECT("04 04", "3C");
    EXPECT("04 03", "13");
    fdc_insert(&floppy->fdc, 1, floppy_standard_disk(), true, 0);
    EXPECT("04 01", "71");
}
END_TEST

START_TEST(anything_invalid_gives_80h_and_no_interrupt)
{
    start();
    unsigned known = 0;
    for (unsigned opcode = 0; opcode <= FDC_OPCODE_MASK; opcode++) {
        if (strcmp(fdc_command_name(opcode), "Invalid") != 0) {
            known++;
            continue;
        }
        floppy_send(floppy, text("%02X", opcode));
        ck_assert(!fdc_interrupt(&floppy->fdc));
        ck_assert_str_eq(floppy_finish(floppy), "80");
    }
    ck_assert_uint_eq(known, 15);
    EXPECT("08", "80");
}
END_TEST

START_TEST(a_seek_stays_busy_until_it_is_sensed)
{
    start();
    floppy_send(floppy, "0F 04 02");
    EXPECT("08", "80");
    floppy_await_interrupt(floppy);
    ck_assert_uint_eq(fdc_read_status(&floppy->fdc), 0x81);
    ck_assert_str_eq(text("%.11s", floppy_command(floppy, "0A 00")), "00 00 00 02");
    ck_assert_uint_eq(fdc_read_status(&floppy->fdc), 0x81);
    EXPECT("08", "20 02"); /* with no head bit */
    ck_assert_uint_eq(fdc_read_status(&floppy->fdc), 0x80);
    ck_assert(!fdc_interrupt(&floppy->fdc));
    EXPECT("08", "80");
}
END_TEST

START_TEST(seeks_overlap)
{
    start();
    fdc_insert(&floppy->fdc, 2, floppy_standard_disk(), false, 0);
    floppy_send(floppy, "0F 00 28 0F 02 0A 0F 03 01");
    ck_assert_uint_eq(fdc_read_status(&floppy->fdc), 0x8D);
    floppy_wait(floppy, 11 * FDC_MILLISECOND);
    EXPECT("08", "22 0A");
    ck_assert(fdc_interrupt(&floppy->fdc));
    EXPECT("08", "6B 00");
    floppy_await_interrupt(floppy);
    ck_assert_uint_eq(floppy->now / FDC_MILLISECOND, 40);
    EXPECT("08", "20 28");
}
END_TEST

START_TEST(recalibrate_gives_up_after_77_steps)
{
    start();
    floppy->fdc.drives[0].cylinder = 85;
    floppy_send(floppy, "07 00");
    floppy_await_interrupt(floppy);
    EXPECT("08", "70 00");
    ck_assert_uint_eq(floppy->fdc.drives[0].cylinder, 8);
    floppy_send(floppy, "07 00");
    floppy_await_interrupt(floppy);
    EXPECT("08", "20 00");
}
END_TEST

START_TEST(a_change_of_ready_interrupts_only_after_specify)
{
    start();
    fdc_insert(&floppy->fdc, 0, NULL, false, 0);
    ck_assert(fdc_interrupt(&floppy->fdc));
    EXPECT("08", "C8 00");
    fdc_reset(&floppy->fdc);
    fdc_insert(&floppy->fdc, 0, disk, false, 0);
    ck_assert(!fdc_interrupt(&floppy->fdc));
}
END_TEST

static void log_report(void *context, const fdc_report_t *report)
{
    const char **log = context;
    static const char letters[] = "CRWFES";
    *log =
        text("%s%c%u/%u", *log, letters[report->kind], report->command_size, report->result_size);
    if (report->sector) {
        *log = text("%s:%02X>%02X", *log, report->sector->data[0], report->data[0]);
    } else if (report->kind == FDC_REPORT_FORMAT) {
        *log = text("%s:%u>%zu", *log, disk_track(report->disk, report->cylinder, 0)->count,
                    report->data_size / 4);
    }
    *log = text("%s ", *log);
}

START_TEST(an_observer_hears_of_a_change_before_it_is_made)
{
    start();
    const char *log = "";
    fdc_observer_t observer = {.report = log_report, .context = (void *)&log};
    fdc_add_observer(&floppy->fdc, &observer);
    floppy->data[0] = 0x55;
    floppy_command(floppy, "05 00 00 00 03 00 03 07 80");
    floppy_command(floppy, "06 00 00 00 03 00 03 07 80");
    floppy_command(floppy, "0D 00 00 02 1B E5");
    floppy_command(floppy, "07 00");
    floppy_await_interrupt(floppy);
    fdc_remove_observer(&floppy->fdc, &observer);
    floppy_command(floppy, "08");
    ck_assert_str_eq(log, "C9/0 W9/0:03>55 E9/7 C9/0 R9/0:55>55 E9/7 C6/0 F6/0:26>2 E6/7 "
                          "C2/0 E2/0 S0/0 ");
}
END_TEST

static void random_action(uint64_t *seed, disk_t *disks[3])
{
    static const uint8_t likely[] = {0, 0, 0, 0, 1, 1, 2, 3, 5, 6, 7, 8, 0x0D, 0x0F, 0x11, 0x4D};
    unsigned choice = random_below(seed, 1000);
    if (choice < 500) {
        uint8_t byte = choice < 50 ? random_below(seed, 256) : likely[random_below(seed, 16)];
        fdc_write_data(&floppy->fdc, byte, floppy->now);
    } else if (choice < 700) {
        fdc_read_data(&floppy->fdc, floppy->now);
    } else if (choice < 990) {
        fdc_time_t next = fdc_next_event(&floppy->fdc);
        floppy_wait(floppy, next == FDC_NEVER ? 100 : next - floppy->now);
    } else if (choice < 998) {
        fdc_terminal_count(&floppy->fdc, floppy->now);
    } else {
        fdc_insert(&floppy->fdc, random_below(seed, 2), disks[random_below(seed, 3)],
                   random_below(seed, 4) == 0, floppy->now);
    }
}

START_TEST(random_use_never_stalls_the_controller)
{
    start();
    disk_t *disks[] = {disk, floppy_disk(MEDIA_5_INCH, ENCODING_MFM, 2, 200, 3, 1), NULL};
    uint64_t seed = _i;
    for (unsigned i = 0; i < 100000; i++) {
        random_action(&seed, disks);
        fdc_time_t next = fdc_next_event(&floppy->fdc);
        bool ready = fdc_read_status(&floppy->fdc) & FDC_MAIN_REQUEST;
        if (next < floppy->now || (!ready && next == FDC_NEVER)) {
            ck_abort_msg("stalled at step %u", i);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_fault_gives_its_status, 0, sizeof reads / sizeof *reads);
    tcase_add_test(tests, the_id_stays_when_the_last_sector_ends_a_command);
    tcase_add_test(tests, an_overrun_write_repeats_its_last_byte);
    tcase_add_test(tests, the_main_status_shows_execution_only_after_a_moment);
    tcase_add_test(tests, a_bad_cylinder_mark_is_reported);
    tcase_add_test(tests, a_short_field_runs_into_the_gap);
    tcase_add_test(tests, multi_track_goes_on_to_side_1);
    tcase_add_test(tests, sectors_of_4096_bytes_are_read_across_both_sides);
    tcase_add_test(tests, read_id_follows_the_disk_and_finds_the_density);
    tcase_add_test(tests, writing_heals_a_sector_and_sets_its_mark);
    tcase_add_loop_test(tests, a_protected_disk_is_never_written, 0, 3);
    tcase_add_loop_test(tests, changing_the_disk_in_mid_write_harms_neither, 0, 3);
    tcase_add_loop_test(tests, scans_compare, 0, sizeof scans / sizeof *scans);
    tcase_add_test(tests, format_lays_down_the_ids_that_it_is_given);
    tcase_add_test(tests, format_stops_at_the_index_hole);
    tcase_add_test(tests, sense_drive_gives_the_lines);
    tcase_add_test(tests, anything_invalid_gives_80h_and_no_interrupt);
    tcase_add_test(tests, a_seek_stays_busy_until_it_is_sensed);
    tcase_add_test(tests, seeks_overlap);
    tcase_add_test(tests, recalibrate_gives_up_after_77_steps);
    tcase_add_test(tests, a_change_of_ready_interrupts_only_after_specify);
    tcase_add_test(tests, an_observer_hears_of_a_change_before_it_is_made);
    tcase_add_loop_test(tests, random_use_never_stalls_the_controller, 0, 4);
}
