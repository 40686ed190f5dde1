/* SCP, KryoFlux, HFE and DMK: reading them, writing the last two, and the tracks' stepping. */
#include "images/flux/layout.h"
#include "images/flux/stepping.h"
#include "images/merge.h"
#include "test/flux/captures.h"
#include "test/images/sample_disks.h"

#include <string.h>

static const container_t written_kinds[] = {CONTAINER_HFE, CONTAINER_DMK};

static void format_track(disk_t *disk, unsigned cylinder, unsigned head, unsigned id_cylinder,
                         encoding_t encoding, unsigned count, uint8_t size_code)
{
    disk_erase_track(disk, cylinder, head);
    for (unsigned number = 1; number <= count; number++) {
        sector_id_t id = {(uint8_t)id_cylinder, (uint8_t)head, (uint8_t)number, size_code};
        sector_t *sector =
            disk_add_sector(disk, cylinder, head, id, encoding, sector_size_of_code(size_code), 0);
        memcpy(sector->data,
               sample_noise(number + 64 * (2 * id_cylinder + head), sector->size).bytes,
               sector->size);
    }
}

/* With an FM track 0, as many double-density disks have. */
static disk_t *small_disk(unsigned cylinders, unsigned heads)
{
    disk_t *disk = sample_keep(disk_new(MEDIA_5_INCH));
    for (unsigned i = 0; i < cylinders * heads; i++) {
        format_track(disk, i / heads, i % heads, i / heads, i ? ENCODING_MFM : ENCODING_FM, 10,
                     i ? 2 : 1);
    }
    return disk;
}

/* Each track goes to every second one. `between` is 1 for copies there, and 2 for an older format.
 */
static disk_t *double_stepped(const disk_t *disk, int between)
{
    disk_t *wide = sample_keep(disk_new(disk->media));
    for (unsigned i = 0; i < 2 * disk->cylinders * disk->heads; i++) {
        unsigned cylinder = i / disk->heads, head = i % disk->heads;
        disk_erase_track(wide, cylinder, head);
        if (cylinder % 2 == 0 || between == 1) {
            ck_assert(track_copy(&wide->tracks[cylinder][head], &disk->tracks[cylinder / 2][head]));
        } else if (between == 2) {
            format_track(wide, cylinder, head, cylinder, ENCODING_MFM, 5, 3);
        }
    }
    return wide;
}

/* As another program would write it, with no word on how its tracks are meant. */
static buffer_t as_captured(container_t kind, const disk_t *disk)
{
    buffer_t file = sample_encode(kind, disk);
    uint8_t *mark = memmem(file.bytes, file.size, STEPPING_MARK, STEPPING_MARK_SIZE);
    if (mark) {
        memset(mark, 0xFF, STEPPING_MARK_SIZE);
    }
    return file;
}

static disk_t *read_scp(buffer_t file)
{
    disk_t *disk = sample_decode(&file);
    buffer_free(&file);
    return disk;
}

START_TEST(a_round_trip_loses_no_sector_id_or_mark)
{
    for (uint64_t seed = 1; seed <= 12; seed++) {
        disk_t *disk = sample_keep(disk_new(seed % 2 ? MEDIA_8_INCH : MEDIA_5_INCH));
        uint64_t state = seed;
        for (unsigned i = 0; i < 8; i++) {
            disk_erase_track(disk, i / 2, i % 2);
            unsigned count = i == 3 ? 0 : 1 + random_below(&state, 9);
            for (unsigned n = 0; n < count; n++) {
                sector_id_t id = {(uint8_t)(n % 3 ? i / 2 : random_below(&state, 256)),
                                  (uint8_t)random_below(&state, 3),
                                  (uint8_t)random_below(&state, 256),
                                  (uint8_t)random_below(&state, 3)};
                encoding_t encoding = (i == 5 ? n : i) % 3 ? ENCODING_MFM : ENCODING_FM;
                sector_t *sector = disk_add_sector(disk, i / 2, i % 2, id, encoding,
                                                   sector_size_of_code(id.size_code), 0xE5);
                sector->flags = random_below(&state, 2) ? 0 : random_below(&state, 16);
                sector->flags &=
                    sector->flags & SECTOR_NO_DATA ? SECTOR_NO_DATA | SECTOR_ID_ERROR : ~0U;
                if (!(sector->flags & SECTOR_NO_DATA)) {
                    memcpy(sector->data, sample_noise(state, sector->size).bytes, sector->size);
                }
            }
        }
        buffer_t file = sample_encode(written_kinds[_i], disk);
        ck_assert_int_eq(container_recognise(file.bytes, file.size), written_kinds[_i]);
        disk_t *copy = sample_decode(&file);
        assert_same_sectors(disk, copy);
        assert_same_bytes(sample_encode(written_kinds[_i], copy), file);
    }
}
END_TEST

static unsigned word_in(buffer_t file, size_t at)
{
    return file.bytes[at] | (unsigned)file.bytes[at + 1] << 8;
}

START_TEST(an_hfe_is_what_flashfloppy_plays)
{
    disk_t *disk = small_disk(3, 1);
    disk->media = _i ? MEDIA_8_INCH : MEDIA_5_INCH;
    buffer_t file = sample_encode(CONTAINER_HFE, disk);
    ck_assert_mem_eq(file.bytes, "HXCPICFE\0\3\1", 11);
    ck_assert_uint_eq(word_in(file, 12), _i ? 500 : 250);
    ck_assert_mem_eq(file.bytes + 20, "\xFF\xFF\0\2", 4);
    size_t table = 512 * word_in(file, 18), end = table + 512;
    for (unsigned cylinder = 0; cylinder < 3; cylinder++) {
        ck_assert_uint_eq(512 * word_in(file, table + 4 * cylinder), end);
        ck_assert_uint_eq(word_in(file, table + 4 * cylinder + 2), _i ? 41664 : 25000);
        end += _i ? 82 * 512 : 49 * 512;
    }
    ck_assert_uint_eq(file.size, end);
    /* Lowest bit first: FM's gap is doubled ones, and MFM's is 4Eh. */
    ck_assert_uint_eq(word_in(file, table + 512), 0xAAAA);
    ck_assert_uint_eq(word_in(file, 512 * word_in(file, table + 4)), 0x2A49);
}
END_TEST

static size_t bytes_changed(buffer_t before, buffer_t after, size_t *first, size_t *last)
{
    size_t count = 0;
    ck_assert_uint_eq(before.size, after.size);
    for (size_t i = 0; i < before.size; i++) {
        if (before.bytes[i] != after.bytes[i]) {
            *first = count++ ? *first : i;
            *last = i;
        }
    }
    return count;
}

START_TEST(a_write_changes_only_its_own_sector)
{
    container_t kind = written_kinds[_i % 2];
    disk_t *original = small_disk(4, 2);
    buffer_t file = as_captured(kind, _i & 2 ? double_stepped(original, 2) : original);
    for (unsigned cylinder = 0; cylinder < 4; cylinder += 3) {
        disk_t *disk = sample_decode(&file);
        sector_t *sector = disk_find_sector(disk, cylinder, 0, 4);
        memset(sector->data, 0xFF, sector->size);
        sector->flags = SECTOR_DELETED;
        buffer_t saved = sample_encode(kind, disk);
        size_t first = 0, last = 0;
        ck_assert_uint_gt(bytes_changed(file, saved, &first, &last), 256);
        ck_assert_uint_lt(last - first, kind == CONTAINER_HFE ? 2400 : 530);
        assert_same_sectors(disk, sample_decode(&saved));
    }
}
END_TEST

START_TEST(formatting_may_add_tracks_sides_and_length)
{
    buffer_t file = sample_encode(written_kinds[_i], small_disk(3, 1));
    disk_t *disk = sample_decode(&file);
    format_track(disk, 1, 0, 1, ENCODING_MFM, 7, 3);
    format_track(disk, 0, 1, 0, ENCODING_FM, 16, 0);
    format_track(disk, 4, 1, 4, ENCODING_MFM, 9, 2);
    disk_erase_track(disk, 2, 0);
    buffer_t saved = sample_encode(written_kinds[_i], disk);
    assert_same_sectors(disk, sample_decode(&saved));
}
END_TEST

START_TEST(what_the_file_cannot_hold_is_refused)
{
    disk_t *disk = small_disk(1, 1);
    format_track(disk, 1, 0, 1, ENCODING_MFM, 20, 3);
    buffer_t file = {0};
    problem_t problem;
    ck_assert(!container_write(written_kinds[_i], disk, &file, &problem));
    ck_assert_contains(problem.text, "would lose");
    buffer_free(&file);
}
END_TEST

/* Makes version 3 of a file, with those bytes in place of some of track 1's. They are reversed. */
static buffer_t with_opcodes(const disk_t *disk, size_t at, const char *opcodes)
{
    buffer_t file = sample_encode(CONTAINER_HFE, disk);
    memcpy(file.bytes, "HXCHFEV3", 8);
    uint8_t *place = file.bytes + 512 * word_in(file, 512 + 4) + at / 256 * 512 + at % 256;
    while (*opcodes) {
        *place++ = (uint8_t)*opcodes++;
    }
    return file;
}

START_TEST(version_3s_opcodes_are_obeyed_and_kept)
{
    disk_t *original = small_disk(3, 1);
    /* Nothing, the rate (72), the index, and three bits skipped. */
    buffer_t file = with_opcodes(original, 20, "\x0F\x4F\x12\x8F\xCF\xC0");
    disk_t *disk = sample_decode(&file);
    assert_same_sectors(original, disk);
    ck_assert_uint_eq(disk->tracks[1][0].capture.cells.count, 100000 - 6 * 8 - 3);
    ck_assert_uint_lt(disk->tracks[1][0].sectors[0].capture.id_at,
                      disk->tracks[2][0].sectors[0].capture.id_at);
    assert_same_bytes(sample_encode(CONTAINER_HFE, disk), file);
    disk_find_sector(disk, 1, 0, 2)->data[5]++;
    buffer_t saved = sample_encode(CONTAINER_HFE, disk);
    assert_same_sectors(disk, sample_decode(&saved));

    file = with_opcodes(original, 600, "\x2F\x2F\x2F\x2F\x2F\x2F");
    const sector_t *weak = disk_find_sector(sample_decode(&file), 1, 0, 1);
    ck_assert_uint_eq(weak->flags, SECTOR_DATA_ERROR);
    ck_assert_uint_gt(sector_reading_count(weak), 1);
}
END_TEST

START_TEST(a_weak_sector_of_an_extended_dsk_has_its_readings_until_it_is_written)
{
    disk_t *disk = sample_keep(disk_new(MEDIA_5_INCH));
    sector_t *sector = disk_add_sector(disk, 0, 0, (sector_id_t){0, 0, 1, 1}, ENCODING_MFM, 768, 1);
    memset(sector->data + 256, 2, 256);
    memset(sector->data + 512, 3, 256);
    buffer_t file = {0};
    ck_assert(container_write_lossy(CONTAINER_EDSK, disk, &file));
    disk = sample_decode(&file);
    buffer_truncate(&file, 0);
    archive_t archive = archive_for_saving(&file);
    disk_archive(disk, &archive);
    archive = archive_for_loading(file.bytes, file.size);
    disk_archive(disk, &archive);
    buffer_free(&file);
    sector = disk_find_sector(sample_keep(disk_copy(disk)), 0, 0, 1);
    for (unsigned turn = 0; turn < 7; turn++) {
        ck_assert_uint_eq(sector_reading(sector, turn)[255], 1 + turn % 3);
    }
    sector->data[0] = 9;
    ck_assert_uint_eq(sector_reading_count(sector), 1);
}
END_TEST

START_TEST(an_hfe_made_from_flux_keeps_the_real_layout)
{
    disk_t *original = small_disk(2, 2);
    disk_t *captured =
        read_scp(capture_scp(original, (wear_t){.jitter = 60, .dropouts = 1, .turned = 0.04}));
    buffer_t file = sample_encode(CONTAINER_HFE, captured);
    disk_t *copy = sample_decode(&file);
    assert_same_sectors(captured, copy);
    const sector_t *last = &copy->tracks[1][1].sectors[9];
    ck_assert_uint_gt(last->capture.end, TRACK_TURN);
    ck_assert_double_eq_tol(last->capture.id_at, captured->tracks[1][1].sectors[9].capture.id_at,
                            TRACK_TURN / 1000.0);
}
END_TEST

START_TEST(double_stepping_is_told_from_the_ids)
{
    disk_t *original = small_disk(4, 1), *wide = double_stepped(original, _i);
    if (_i == 1) {
        wide->tracks[2][0].sectors[3].flags = SECTOR_DATA_ERROR;
    }
    assert_same_sectors(original, read_scp(capture_scp(wide, (wear_t){.revolutions = 1})));
}
END_TEST

START_TEST(tracks_that_share_a_number_but_not_their_data_all_count)
{
    disk_t *disk = double_stepped(small_disk(4, 1), 1);
    for (unsigned cylinder = 1; cylinder < 8; cylinder += 2) {
        disk->tracks[cylinder][0].sectors[0].data[0]++;
    }
    buffer_t file = as_captured(CONTAINER_HFE, disk);
    ck_assert_uint_eq(sample_decode(&file)->cylinders, 8);
}
END_TEST

START_TEST(a_one_sided_cpm_disk_is_found_over_a_two_sided_format)
{
    cpmfs_t *fs = sample_file_system("kaypro2");
    ck_assert(cpmfs_write(fs, 0, "A.TXT", (const uint8_t *)"a", 1, NULL));
    ck_assert(cpmfs_write(fs, 0, "B.TXT", (const uint8_t *)"b", 1, NULL));
    disk_t *wide = double_stepped(fs->disk, 2);
    for (unsigned cylinder = 0; cylinder < 80; cylinder++) {
        format_track(wide, cylinder, 1, cylinder, ENCODING_MFM, 5, 3);
    }
    buffer_t file = as_captured(CONTAINER_HFE, wide);
    assert_same_sectors(fs->disk, sample_decode(&file));
}
END_TEST

START_TEST(an_old_one_sided_scp_numbers_its_tracks_in_a_row)
{
    disk_t *disk = small_disk(5, 1);
    buffer_t file = {0};
    for (unsigned cylinder = 0; cylinder < 5; cylinder++) {
        capture_add_scp(&file, cylinder,
                        capture_track(disk, cylinder, 0, (wear_t){.revolutions = 1}));
    }
    file.bytes[10] = 1;
    assert_same_sectors(disk, read_scp(file));
}
END_TEST

START_TEST(a_cut_file_gives_the_tracks_that_it_has_or_the_cause)
{
    static const container_t kinds[] = {CONTAINER_HFE, CONTAINER_DMK, CONTAINER_SCP};
    disk_t *original = small_disk(4, 1);
    buffer_t file = {0};
    if (kinds[_i] == CONTAINER_SCP) {
        file = capture_scp(original, (wear_t){.revolutions = 1});
    } else {
        ck_assert(container_write(kinds[_i], original, &file, NULL));
    }
    problem_t problem;
    disk_t *disk = sample_keep(container_read(kinds[_i], file.bytes, file.size * 5 / 8, &problem));
    ck_assert_contains(problem.text, "track 2 side 0 is not all there");
    ck_assert_int_eq(layout_compare(&disk->tracks[1][0], &original->tracks[1][0]), TRACKS_SAME);
    ck_assert_uint_ge(track_good_sectors(&disk->tracks[2][0]), 3);
    ck_assert_uint_le(track_good_sectors(&disk->tracks[2][0]), 6);
    ck_assert_ptr_null(container_read(kinds[_i], file.bytes, 100, &problem));
    ck_assert_contains(problem.text, "cannot be read: ");
    buffer_free(&file);
}
END_TEST

START_TEST(a_kryoflux_set_is_named_by_a_file_its_folder_or_a_zip)
{
    disk_t *original = small_disk(2, 2);
    ck_assert_int_eq(run_shell("", "mkdir set").status, 0);
    for (unsigned i = 0; i < 5; i++) {
        buffer_t stream =
            capture_kryoflux(capture_track(original, i / 2 % 2, i % 2, (wear_t){.revolutions = 2}));
        write_file(
            scratch_path(i < 4 ? text("set/my.disk.%02u.%u.raw", i / 2, i % 2) : "other07.0.raw"),
            stream.bytes, stream.size);
        buffer_free(&stream);
    }
    ck_assert_int_eq(
        run_shell(
            "",
            "zip -q1r set.zip set && cp -r set mixed && mv other* mixed && gzip -1 mixed/*01.0.raw")
            .status,
        0);
    static const char *const names[] = {"set", "set.zip", "set/my.disk.01.1.raw",
                                        "mixed/my.disk.00.0.raw"};
    for (unsigned i = 0; i < 4; i++) {
        run_t run = run_shell("", "cobra80 disk convert --force %s out.imd", names[i]);
        ck_assert_msg(run.status == 0, "%s", run.err);
        buffer_t imd = read_file(scratch_path("out.imd"));
        assert_same_sectors(original, sample_decode(&imd));
    }
    run_t run = run_shell("", "truncate -s 50000 set/*00.1.raw && cobra80 disk info set");
    ck_assert_contains(run.out, "the stream of track 0 side 1 is cut short");
}
END_TEST

START_TEST(floptool_reads_what_we_write)
{
    if (run_shell("", "command -v floptool").status != 0) {
        skip_test("floptool");
    }
    disk_t *disk = sample_keep(disk_new(MEDIA_5_INCH));
    buffer_t raw = {0};
    /* It takes an HFE of fewer than 42 cylinders for a double-stepped one, and refuses that. */
    for (unsigned i = 0; i < 160; i++) {
        format_track(disk, i / 2, i % 2, i / 2, ENCODING_MFM, 9, 2);
        for (unsigned n = 0; n < 9; n++) {
            buffer_append(&raw, disk->tracks[i / 2][i % 2].sectors[n].data, 512);
        }
    }
    buffer_t file = sample_encode(written_kinds[_i], disk);
    const char *kind = container_keyword(written_kinds[_i]);
    write_file(scratch_path(text("disk.%s", kind)), file.bytes, file.size);
    run_t run = run_shell("", "floptool flopconvert %s pc disk.%s disk.img", kind, kind);
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_same_bytes(read_file(scratch_path("disk.img")), raw);
    buffer_free(&raw);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_round_trip_loses_no_sector_id_or_mark, 0, 2);
    tcase_add_loop_test(tests, an_hfe_is_what_flashfloppy_plays, 0, 2);
    tcase_add_loop_test(tests, a_write_changes_only_its_own_sector, 0, 4);
    tcase_add_loop_test(tests, formatting_may_add_tracks_sides_and_length, 0, 2);
    tcase_add_loop_test(tests, what_the_file_cannot_hold_is_refused, 0, 2);
    tcase_add_test(tests, version_3s_opcodes_are_obeyed_and_kept);
    tcase_add_test(tests, a_weak_sector_of_an_extended_dsk_has_its_readings_until_it_is_written);
    tcase_add_test(tests, an_hfe_made_from_flux_keeps_the_real_layout);
    tcase_add_loop_test(tests, double_stepping_is_told_from_the_ids, 0, 3);
    tcase_add_test(tests, tracks_that_share_a_number_but_not_their_data_all_count);
    tcase_add_test(tests, a_one_sided_cpm_disk_is_found_over_a_two_sided_format);
    tcase_add_test(tests, an_old_one_sided_scp_numbers_its_tracks_in_a_row);
    tcase_add_loop_test(tests, a_cut_file_gives_the_tracks_that_it_has_or_the_cause, 0, 3);
    tcase_add_test(tests, a_kryoflux_set_is_named_by_a_file_its_folder_or_a_zip);
    tcase_add_loop_test(tests, floptool_reads_what_we_write, 0, 2);
}
