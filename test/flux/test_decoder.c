/* The decoder, on flux of our own making. */
#include "images/flux/decode.h"
#include "images/flux/layout.h"
#include "images/merge.h"
#include "test/flux/captures.h"
#include "test/images/sample_disks.h"

#include <math.h>
#include <string.h>

static void add_sectors(disk_t *disk, encoding_t encoding, unsigned count, uint8_t size_code)
{
    for (unsigned i = 0; i < count; i++) {
        uint8_t number = (uint8_t)(disk->tracks[0][0].count + 1);
        sector_t *sector = disk_add_sector(disk, 0, 0, (sector_id_t){0, 0, number, size_code},
                                           encoding, sector_size_of_code(size_code), 0);
        memcpy(sector->data, sample_noise(number, sector->size).bytes, sector->size);
    }
}

static disk_t *one_track(media_t media, encoding_t encoding, unsigned count, uint8_t size_code)
{
    disk_t *disk = sample_keep(disk_new(media));
    add_sectors(disk, encoding, count, size_code);
    return disk;
}

static disk_t *usual_track(void)
{
    return one_track(MEDIA_5_INCH, ENCODING_MFM, 10, 2);
}

static track_t *decode(flux_t flux, decode_report_t *report)
{
    disk_t *disk = sample_keep(disk_new(MEDIA_5_INCH));
    disk_erase_track(disk, 0, 0);
    ck_assert(decode_flux(&flux, &disk->tracks[0][0], report));
    flux_free(&flux);
    return &disk->tracks[0][0];
}

/* Returns how many are good, all of which must be true. */
static unsigned count_true(const disk_t *disk, const track_t *track)
{
    for (unsigned i = 0; i < track->count; i++) {
        const sector_t *sector = &track->sectors[i],
                       *wanted = disk_find_sector(disk, 0, 0, sector->id.number);
        ck_assert(!sector_is_good(sector) ||
                  (wanted && wanted->size == sector->size &&
                   memcmp(wanted->data, sector->data, sector->size) == 0));
    }
    return track_good_sectors(track);
}

static double angle_of(uint32_t position)
{
    return (double)position / TRACK_TURN;
}

START_TEST(the_crc_and_the_marks_are_ibms)
{
    const uint8_t syncs[] = {0xA1, 0xA1, 0xA1}, id[] = {0xFE, 0, 0, 1, 2};
    ck_assert_uint_eq(crc_add(CRC_START, (const uint8_t *)"123456789", 9), 0x29B1);
    ck_assert_uint_eq(crc_add(CRC_START, syncs, sizeof syncs), CRC_AFTER_SYNC);
    ck_assert_uint_eq(crc_add(CRC_AFTER_SYNC, id, sizeof id), 0xCA6F);
    ck_assert_uint_eq(cells_encode(ENCODING_MFM, false, 0xA1), 0x44A9);
    ck_assert_uint_eq(cells_encode(ENCODING_MFM, false, 0x4E), 0x9254);
    ck_assert_uint_eq(cells_interleave(FM_MARK_CLOCK, MARK_ID), 0xF57E);
    ck_assert_uint_eq(cells_interleave(FM_MARK_CLOCK, MARK_DATA), 0xF56F);
}
END_TEST

START_TEST(any_rate_and_encoding_is_found_whatever_fills_the_sectors)
{
    static const double speeds[] = {1, 5 / 6.0, 1.2, 0.97};
    static const int fillers[] = {-1, 0x00, 0xFF, 0xAA, 0xE5, 0x92};
    for (unsigned i = 0; i < 4 * 6; i++) {
        media_t media = i & 1 ? MEDIA_8_INCH : MEDIA_5_INCH;
        encoding_t encoding = i & 2 ? ENCODING_MFM : ENCODING_FM;
        disk_t *disk = one_track(media, encoding, media == MEDIA_8_INCH ? 8 : 5,
                                 encoding == ENCODING_FM ? 2 : 3);
        const track_t *written = &disk->tracks[0][0];
        for (unsigned j = 0; fillers[i / 4] >= 0 && j < written->count; j++) {
            memset(written->sectors[j].data, fillers[i / 4], written->sectors[j].size);
        }
        wear_t wear = {.revolutions = 1, .slowness = speeds[(i + i / 4) % 4]};
        const track_t *track = decode(capture_track(disk, 0, 0, wear), NULL);
        ck_assert_msg(layout_compare(written, track) == TRACKS_SAME, "case %u", i);
        ck_assert_uint_eq(track->storage.rate, media == MEDIA_8_INCH ? 500 : 250);
        ck_assert_int_eq(sector_recovery(&track->sectors[1]), RECOVERY_NONE);
    }
}
END_TEST

START_TEST(one_track_may_hold_both_encodings)
{
    disk_t *disk = one_track(MEDIA_5_INCH, _i ? ENCODING_FM : ENCODING_MFM, 6, 1);
    add_sectors(disk, _i ? ENCODING_MFM : ENCODING_FM, 3, 1);
    const track_t *track = decode(capture_track(disk, 0, 0, (wear_t){.jitter = 60}), NULL);
    ck_assert_int_eq(layout_compare(&disk->tracks[0][0], track), TRACKS_SAME);
}
END_TEST

START_TEST(positions_are_measured_and_a_sector_may_cross_the_index)
{
    disk_t *disk = usual_track();
    const track_t *plain = decode(capture_track(disk, 0, 0, (wear_t){.revolutions = 1}), NULL);
    const sector_capture_t *first = &plain->sectors[0].capture;
    ck_assert_double_eq_tol(angle_of(first->id_at) * 6250, 146 + 15, 0.2);
    ck_assert_double_eq_tol(angle_of(first->data_at - first->id_at) * 6250, 7 + 22 + 16, 0.2);
    ck_assert_double_eq_tol(angle_of(first->end - first->data_at) * 6250, 514, 0.2);
    ck_assert_double_eq_tol((double)plain->capture.cells.count, 100000, 8);
    /* The index hole falls in turn on the sync, the ID, the gap, the data mark and the data. */
    for (int bytes = -20; bytes < 120; bytes += 11) {
        wear_t wear = {.revolutions = 1 + (unsigned)_i,
                       .turned = 1 - angle_of(first->id_at) - bytes / 6250.0};
        const track_t *track = decode(capture_track(disk, 0, 0, wear), NULL);
        ck_assert_uint_eq(track->count, 10);
        ck_assert_uint_eq(count_true(disk, track), 10);
        ck_assert_uint_eq(track->sectors[9].id.number, bytes > 0 ? 1 : 10);
    }
}
END_TEST

START_TEST(ids_stand_in_for_index_pulses_that_are_missing_or_too_many)
{
    disk_t *disk = usual_track();
    flux_t flux =
        capture_track(disk, 0, 0, (wear_t){.jitter = 50, .slowness = 5 / 6.0, .turned = 0.37});
    flux.index_count = 0;
    for (unsigned hole = 0; _i && hole < FLUX_MAX_TURNS; hole++) {
        flux_add_index(&flux, (uint64_t)hole * 16 * MILLISECOND_NS);
    }
    const track_t *track = decode(flux, NULL);
    ck_assert_uint_eq(track->count, 10);
    ck_assert_uint_eq(count_true(disk, track), 10);
    ck_assert_double_eq_tol(track->capture.turn_time, 166.67e6, 1e5);
    ck_assert_uint_eq(track->capture.revolutions, 3);
}
END_TEST

START_TEST(odd_sync_marks_are_read)
{
    disk_t *disk = usual_track();
    cells_t cells = {0};
    ck_assert(layout_cells(&disk->tracks[0][0], NULL, 100000, &cells));
    mark_t mark = {0};
    for (unsigned n = 0; cells_find_mark(&cells, ENCODING_MFM, mark.at, cells.count, &mark); n++) {
        cells_put_word(&cells, mark.at - BYTE_CELLS * (1 + n % 3), 0x44A9);
    }
    flux_t flux;
    flux_of_cells(&flux, &cells, cells.count, 200 * MILLISECOND_NS);
    cells_free(&cells);
    ck_assert_uint_eq(count_true(disk, decode(flux, NULL)), 10);
}
END_TEST

START_TEST(revolutions_that_all_fail_succeed_together)
{
    static decode_report_t report;
    disk_t *disk = usual_track();
    const track_t *track = decode(
        capture_track(disk, 0, 0, (wear_t){.seed = 1, .jitter = 60, .dropouts = 30}), &report);
    ck_assert_uint_eq(count_true(disk, track), 10);
    unsigned merged = 0;
    for (unsigned i = 0; i < track->count; i++) {
        bool any_good = memchr(report.verdicts[i], VERDICT_GOOD, MOST_TURNS);
        ck_assert(!any_good || sector_recovery(&track->sectors[i]) <= RECOVERY_RETRIED);
        merged += sector_recovery(&track->sectors[i]) == RECOVERY_MERGED;
    }
    ck_assert_uint_ge(merged, 5);
}
END_TEST

START_TEST(a_revolution_that_loses_count_in_a_silence_is_put_right)
{
    disk_t *disk = usual_track();
    flux_t whole = capture_track(disk, 0, 0, (wear_t){.seed = 1, .revolutions = 2, .jitter = 60}),
           flux = whole;
    /* Each falls silent for a millisecond in sector 4, and comes back six cells early. */
    flux.count = 0;
    for (size_t i = 0; i < whole.count; i++) {
        double turn = whole.times[i] / 200e6, after = turn - (turn < 1 ? 0.34 : 1.37);
        if (after < 0 || after > 0.005) {
            flux.times[flux.count++] = whole.times[i] - (after > 0 ? 12000 : 0);
        }
    }
    const track_t *track = decode(flux, NULL);
    ck_assert_uint_eq(count_true(disk, track), 10);
    ck_assert_int_eq(sector_recovery(&track->sectors[3]), RECOVERY_MERGED);
}
END_TEST

START_TEST(what_only_the_search_finds_is_marked_until_it_is_written)
{
    disk_t *disk = usual_track();
    track_t *track = decode(
        capture_track(disk, 0, 0, (wear_t){.seed = 1, .revolutions = 1, .fixed = 290}), NULL);
    ck_assert_uint_ge(count_true(disk, track), 8);
    unsigned repaired = 0;
    for (sector_t *sector = track->sectors; sector < track->sectors + track->count; sector++) {
        repaired += sector_recovery(sector) == RECOVERY_REPAIRED;
        sector->data[0]++;
        ck_assert_int_eq(sector_recovery(sector), RECOVERY_NONE);
    }
    ck_assert_uint_ge(repaired, 2);
}
END_TEST

START_TEST(a_ruined_sector_keeps_its_best_bytes_its_error_and_its_readings)
{
    disk_t *disk = usual_track();
    wear_t wear = {
        .seed = 1, .jitter = 100, .blemish_from = 0.37, .blemish_to = 0.39, .blemish = 600};
    const track_t *track = decode(capture_track(disk, 0, 0, wear), NULL);
    const sector_t *bad = &track->sectors[3];
    ck_assert_uint_eq(count_true(disk, track), 9);
    ck_assert_uint_eq(bad->flags, SECTOR_DATA_ERROR);
    ck_assert_mem_eq(bad->data, disk->tracks[0][0].sectors[3].data, 256);
    ck_assert_uint_ge(sector_reading_count(bad), 3);
    ck_assert_mem_ne(sector_reading(bad, 1), sector_reading(bad, 2), 512);
    ck_assert_ptr_eq(sector_reading(bad, 1), sector_reading(bad, 1 + sector_reading_count(bad)));
    const uint8_t *noise = track->capture.noise.bytes;
    ck_assert_uint_gt(noise[TRACK_ARCS * 38 / 100], 3 * noise[TRACK_ARCS / 10]);
}
END_TEST

START_TEST(noise_and_silence_give_no_sectors)
{
    flux_t noise = {0};
    uint64_t seed = 1;
    for (uint64_t time = 0; time < 400 * MILLISECOND_NS; time += 1000 + random_below(&seed, 9000)) {
        flux_add(&noise, time);
    }
    ck_assert_uint_eq(decode(noise, NULL)->count, 0);
    ck_assert_uint_eq(decode((flux_t){0}, NULL)->count, 0);
}
END_TEST

START_TEST(flux_past_the_limits_is_dropped)
{
    flux_t flux = {0};
    for (uint64_t i = 0; i < FLUX_MAX_PULSES + 10; i++) {
        flux_add(&flux, 1000 * i);
        flux_add_index(&flux, 1000 * i);
    }
    ck_assert_uint_eq(flux.count, FLUX_MAX_PULSES);
    ck_assert_uint_eq(flux.index_count, FLUX_MAX_TURNS + 1);
    ck_assert_uint_eq(decode(flux, NULL)->count, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_crc_and_the_marks_are_ibms);
    tcase_add_test(tests, any_rate_and_encoding_is_found_whatever_fills_the_sectors);
    tcase_add_loop_test(tests, one_track_may_hold_both_encodings, 0, 2);
    tcase_add_loop_test(tests, positions_are_measured_and_a_sector_may_cross_the_index, 0, 2);
    tcase_add_loop_test(tests, ids_stand_in_for_index_pulses_that_are_missing_or_too_many, 0, 2);
    tcase_add_test(tests, odd_sync_marks_are_read);
    tcase_add_test(tests, revolutions_that_all_fail_succeed_together);
    tcase_add_test(tests, a_revolution_that_loses_count_in_a_silence_is_put_right);
    tcase_add_test(tests, what_only_the_search_finds_is_marked_until_it_is_written);
    tcase_add_test(tests, a_ruined_sector_keeps_its_best_bytes_its_error_and_its_readings);
    tcase_add_test(tests, noise_and_silence_give_no_sectors);
    tcase_add_test(tests, flux_past_the_limits_is_dropped);
}
