#include "test/fdc/floppy_rig.h"

static const struct {
    media_t media;
    encoding_t encoding;
    const char *read;
    unsigned byte_time, window, revolution;
} drives[] = {
    {MEDIA_8_INCH, ENCODING_FM, "06 00 00 00 01 01 01 07 FF", 112, 94, 583333},
    {MEDIA_8_INCH, ENCODING_MFM, "46 00 00 00 01 01 01 07 FF", 56, 45, 583333},
    {MEDIA_5_INCH, ENCODING_FM, "06 00 00 00 01 01 01 07 FF", 224, 189, 700000},
    {MEDIA_5_INCH, ENCODING_MFM, "46 00 00 00 01 01 01 07 FF", 112, 91, 700000},
};

START_TEST(bytes_and_sectors_come_at_the_drives_own_rate)
{
    floppy_t *floppy = floppy_start(floppy_disk(drives[_i].media, drives[_i].encoding, 1, 8, 1, 1));
    floppy_send(floppy, drives[_i].read);
    floppy_move(floppy, 1);
    fdc_time_t first = floppy->now;
    floppy_move(floppy, 256);
    ck_assert_uint_eq(floppy->now - first, 255 * drives[_i].byte_time);
    floppy_finish(floppy);
    floppy_send(floppy, drives[_i].read);
    floppy_move(floppy, 1);
    ck_assert_uint_eq(floppy->now - first, drives[_i].revolution);
}
END_TEST

START_TEST(a_late_cpu_is_overrun)
{
    floppy_t *floppy = floppy_start(floppy_disk(drives[_i].media, drives[_i].encoding, 1, 8, 1, 1));
    for (unsigned late = 0; late < 2; late++) {
        floppy_send(floppy, drives[_i].read);
        floppy_await_interrupt(floppy);
        floppy_wait(floppy, drives[_i].window - 1 + late);
        ck_assert_str_eq(floppy_finish(floppy),
                         late ? "40 10 00 00 00 01 01" : "40 80 00 00 00 01 01");
    }
}
END_TEST

START_TEST(dma_mode_overruns_as_nothing_answers)
{
    floppy_t *floppy = floppy_start(floppy_standard_disk());
    floppy_send(floppy, "03 FF 02 06 00 00 00 01 00 01 07 80");
    ck_assert_uint_eq(fdc_read_status(&floppy->fdc), FDC_MAIN_BUSY);
    ck_assert_str_eq(floppy_finish(floppy), "40 10 00 00 00 01 00");
}
END_TEST

/* A driver that thinks for longer than a gap misses the very next sector. */
static const struct {
    unsigned interleave, thought_ms, revolutions;
} tracks[] = {{1, 0, 1}, {2, 0, 2}, {3, 0, 3}, {6, 0, 6}, {1, 2, 26}, {2, 2, 2}, {3, 10, 3}};

START_TEST(a_track_takes_the_revolutions_that_its_interleave_implies)
{
    floppy_t *floppy =
        floppy_start(floppy_disk(MEDIA_8_INCH, ENCODING_FM, 1, 26, 0, tracks[_i].interleave));
    for (unsigned number = 1; number <= 26; number++) {
        floppy_command(floppy, text("06 00 00 00 %02X 00 %02X 07 80", number, number));
        ck_assert_uint_eq(floppy->data[0], number);
        floppy_wait(floppy, number < 26 ? tracks[_i].thought_ms * FDC_MILLISECOND : 0);
    }
    ck_assert_uint_eq(floppy->now / track_revolution(MEDIA_8_INCH) + 1, tracks[_i].revolutions);
}
END_TEST

START_TEST(a_search_ends_at_the_second_index_hole)
{
    floppy_t *floppy = floppy_start(floppy_standard_disk());
    floppy_command(floppy, "06 00 00 00 40 00 40 07 80");
    ck_assert_uint_eq(floppy->now, 2 * track_revolution(MEDIA_8_INCH));
}
END_TEST

START_TEST(steps_take_twice_as_long_on_a_small_drive)
{
    floppy_t *floppy = floppy_start(floppy_disk(drives[2 * _i].media, ENCODING_FM, 1, 8, 1, 1));
    floppy_send(floppy, "03 AF 03 0F 00 0A");
    floppy_await_interrupt(floppy);
    ck_assert_uint_eq(floppy->now / FDC_MILLISECOND, 60 << _i);
}
END_TEST

static fdc_time_t time_to_an_id(floppy_t *floppy)
{
    fdc_time_t start = floppy->now;
    floppy_command(floppy, "0A 00");
    return (floppy->now - start) / FDC_MILLISECOND;
}

START_TEST(the_head_loads_once_and_unloads_when_idle)
{
    floppy_t *floppy = floppy_start(floppy_standard_disk());
    floppy_send(floppy, "03 F2 33"); /* 32 ms to unload, 50 ms to load */
    ck_assert_uint_ge(time_to_an_id(floppy), 50);
    floppy_wait(floppy, 31 * FDC_MILLISECOND);
    ck_assert_uint_le(time_to_an_id(floppy), 6);
    floppy_wait(floppy, 33 * FDC_MILLISECOND);
    ck_assert_uint_ge(time_to_an_id(floppy), 50);
}
END_TEST

START_TEST(every_track_fits_one_revolution_and_can_be_read)
{
    static const unsigned shapes[][2] = {{1, 0}, {9, 2}, {10, 2}, {11, 2}, {30, 3}, {255, 0}};
    unsigned count = shapes[_i][0];
    disk_t *disk = floppy_disk(MEDIA_5_INCH, ENCODING_MFM, 1, count, shapes[_i][1], 1);
    sector_span_t spans[TRACK_MAX_SECTORS];
    track_layout(disk_track(disk, 0, 0), disk->media, spans);
    for (unsigned i = 0; i < count; i++) {
        ck_assert(spans[i].start < spans[i].id_end && spans[i].id_end < spans[i].data_start);
        ck_assert_uint_le(spans[i].end, i + 1 < count ? spans[i + 1].start : 700000);
    }
    floppy_t *floppy = floppy_start(disk);
    floppy_command(floppy, text("46 00 00 00 01 %02X %02X 07 FF", shapes[_i][1], count));
    ck_assert_uint_eq(floppy->count, count * 128 << shapes[_i][1]);
}
END_TEST

static uint32_t at_byte(unsigned byte)
{
    return (uint32_t)(((uint64_t)byte * TRACK_TURN + 6249) / 6250); /* of 112 T-states each */
}

/* Sector 1 lies late in the turn, and sector 2, written in a fast drive, runs over the index hole.
 */
START_TEST(a_captured_track_turns_as_it_was_measured)
{
    disk_t *disk = floppy_disk(MEDIA_5_INCH, ENCODING_MFM, 1, 2, 2, 1);
    sector_t *sectors = disk->tracks[0][0].sectors;
    sectors[0].capture = (sector_capture_t){at_byte(4000), at_byte(4050), at_byte(4050 + 514)};
    sectors[1].capture = (sector_capture_t){at_byte(6100), at_byte(6145), at_byte(6145 + 532)};
    floppy_t *floppy = floppy_start(disk);
    ck_assert_str_eq(floppy_command(floppy, "4A 00"), "00 00 00 00 00 01 02");
    ck_assert_uint_eq(floppy->now, 4007 * 112);
    floppy_send(floppy, "46 00 00 00 02 02 02 2A FF");
    floppy_move(floppy, 1);
    ck_assert_uint_eq(floppy->now, 6145 * 112 + 116);
    ck_assert_str_eq(floppy_finish(floppy), "40 80 00 00 00 02 02");
    ck_assert_uint_eq(floppy->now, 6145 * 112 + 514 * 116);

    ck_assert_str_eq(floppy_command(floppy, "4D 00 02 02 2A E5") + 18, "02");
    sector_span_t spans[TRACK_MAX_SECTORS];
    track_layout(disk_track(disk, 0, 0), disk->media, spans);
    ck_assert_uint_eq(spans[0].start, track_lead_in(MEDIA_5_INCH, ENCODING_MFM));
}
END_TEST

START_TEST(wild_measurements_still_give_every_sector)
{
    disk_t *disk = floppy_disk(MEDIA_8_INCH, ENCODING_MFM, 1, 4, 1, 1);
    uint64_t seed = 4;
    for (unsigned round = 0; round < 200; round++) {
        for (unsigned i = 0; i < 4; i++) {
            uint32_t id_at = i * (round % 2 ? 1 : TRACK_TURN / 4) + (round % 4 < 2 ? 0 : round);
            disk->tracks[0][0].sectors[i].capture = (sector_capture_t){
                id_at, random_below(&seed, 2 * TRACK_TURN), random_below(&seed, UINT32_MAX)};
        }
        floppy_t *floppy = floppy_start(disk);
        floppy_command(floppy,
                       text("46 00 00 00 %02X 01 %02X 07 FF", round % 3 + 1, round % 3 + 1));
        ck_assert(floppy->count == 256 && floppy->data[255] == round % 3 + 1);
    }
}
END_TEST

START_TEST(a_weak_sector_changes_with_each_turn_until_it_is_written)
{
    disk_t *disk = floppy_standard_disk();
    sector_t *sector = &disk->tracks[0][0].sectors[0];
    sector->flags = SECTOR_DATA_ERROR;
    sector_add_reading(sector, (uint8_t[128]){2});
    sector_add_reading(sector, (uint8_t[128]){3});
    for (unsigned run = 0; run < 2; run++) {
        floppy_t *floppy = floppy_start(disk);
        for (unsigned turn = 0; turn < 6; turn++) {
            ck_assert_str_eq(floppy_command(floppy, "06 00 00 00 01 00 01 07 80"),
                             "40 20 20 00 00 01 00");
            ck_assert_uint_eq(floppy->data[0], turn % 3 + 1);
        }
    }
    floppy_t *floppy = floppy_start(disk);
    floppy->data[0] = 9;
    floppy_command(floppy, "05 00 00 00 01 00 01 07 80");
    for (unsigned turn = 0; turn < 3; turn++) {
        ck_assert_str_eq(floppy_command(floppy, "06 00 00 00 01 00 01 07 80"),
                         "40 80 00 00 00 01 00");
        ck_assert_uint_eq(floppy->data[0], 9);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_captured_track_turns_as_it_was_measured);
    tcase_add_test(tests, wild_measurements_still_give_every_sector);
    tcase_add_test(tests, a_weak_sector_changes_with_each_turn_until_it_is_written);
    tcase_add_loop_test(tests, bytes_and_sectors_come_at_the_drives_own_rate, 0, 4);
    tcase_add_loop_test(tests, a_late_cpu_is_overrun, 0, 4);
    tcase_add_test(tests, dma_mode_overruns_as_nothing_answers);
    tcase_add_loop_test(tests, a_track_takes_the_revolutions_that_its_interleave_implies, 0,
                        sizeof tracks / sizeof *tracks);
    tcase_add_test(tests, a_search_ends_at_the_second_index_hole);
    tcase_add_loop_test(tests, steps_take_twice_as_long_on_a_small_drive, 0, 2);
    tcase_add_test(tests, the_head_loads_once_and_unloads_when_idle);
    tcase_add_loop_test(tests, every_track_fits_one_revolution_and_can_be_read, 0, 6);
}
