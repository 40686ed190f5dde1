#include "test/images/sample_disks.h"

#include <stdlib.h>
#include <string.h>

#define APPEND(buffer, ...)                                                                        \
    buffer_append((buffer), (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

static const container_t writable[] = {CONTAINER_IMD, CONTAINER_EDSK};

static disk_t *try_reading(const buffer_t *file, size_t size, problem_t *problem)
{
    /* An exact copy lets the sanitizer see a read past the end. */
    uint8_t *bytes = malloc(size + !size);
    memcpy(bytes, file->bytes, size);
    disk_t *disk = container_read(container_recognise(bytes, size), bytes, size, problem);
    free(bytes);
    return disk;
}

static buffer_t imd_of_every_kind(const char *text)
{
    buffer_t file = {0};
    buffer_printf(&file, "%s\x1A", text);
    APPEND(&file, 0, 0, 0xC0, 9, 0);
    APPEND(&file, 9, 8, 7, 6, 5, 4, 3, 2, 2);
    APPEND(&file, 0, 0, 0, 77, 0, 0, 0, 0, 0);
    APPEND(&file, 0, 1, 0, 0, 0, 0, 0, 0, 0);
    for (uint8_t type = 0; type <= 8; type++) {
        buffer_append_byte(&file, type);
        buffer_fill(&file, 0x10 + type, type == 0 ? 0 : type % 2 ? 128 : 1);
    }
    APPEND(&file, 4, 0, 1, 0, 2);
    APPEND(&file, 5, 3, 0x40, 2, 0xFF, 1, 2, 0, 0, 0, 1, 0, 4, 2, 0xAA, 2, 0xBB);
    buffer_fill(&file, 0x1A, 70);
    return file;
}

START_TEST(imd_records_maps_and_sizes_are_read_and_kept)
{
    static const char *const texts[] = {"IMD 1.17:  4/01/2010 17:41:28\r\nDisk \xE9 2\r\n",
                                        "IMDU made this", "IMD 1.18: no line end"};
    static const unsigned flags[] = {SECTOR_NO_DATA, 0, 0, 1, 1, 2, 2, 3, 3};
    buffer_t file = imd_of_every_kind(texts[_i]);
    const disk_t *disk = sample_decode(&file);
    const sector_t *sectors = disk->tracks[0][0].sectors;
    ck_assert_uint_eq(disk->tracks[0][0].count, 9);
    for (unsigned type = 0; type <= 8; type++) {
        ck_assert_uint_eq(sectors[type].flags, flags[type]);
        ck_assert_uint_eq(sectors[type].data[127], type ? 0x10 + type : 0xE5);
    }
    ck_assert(sectors[3].id.cylinder == 77 && sectors[1].id.head == 1 && sectors[0].id.number == 9);
    ck_assert_int_eq(sectors[0].encoding, ENCODING_FM);
    ck_assert_uint_eq(disk->tracks[3][0].sectors[0].size, 256);
    ck_assert_uint_eq(disk->tracks[3][0].sectors[1].id.size_code, 3);
    ck_assert_str_eq(buffer_text(&disk->comment), _i == 0 ? "Disk \xE9 2\r\n" : "");
    assert_same_bytes(sample_encode(CONTAINER_IMD, disk), file);
    assert_same_bytes(sample_encode(CONTAINER_IMD, sample_keep(disk_copy(disk))), file);
    buffer_free(&file);
}
END_TEST

static void pad_to(buffer_t *file, size_t size)
{
    buffer_fill(file, 0, size - file->size);
}

static buffer_t protected_edsk(void)
{
    buffer_t file = {0};
    buffer_printf(&file, "EXTENDED CPC DSK File\r\nDisk-Info\r\nSome maker 1.0");
    APPEND(&file, 3, 1, 0, 0, 7, 0, 1);
    pad_to(&file, 0x100);
    buffer_printf(&file, "Track-Info\r\n");
    APPEND(&file, 0, 0, 0, 0, 0, 0, 1, 2, 1, 5, 0x2A, 0xF6);
    APPEND(&file, 0, 0, 1, 1, 0x20, 0x20, 0, 3); /* weak: three readings */
    APPEND(&file, 0, 0, 2, 1, 0x80, 0x40, 0, 1); /* deleted, and the end of the cylinder */
    APPEND(&file, 0, 0, 3, 6, 0x20, 0x20, 0, 1); /* shorter than its ID says */
    APPEND(&file, 0, 0, 4, 1, 0x01, 0x01, 0, 0); /* no data */
    APPEND(&file, 9, 1, 5, 1, 0x20, 0x00, 0, 1); /* a bad ID */
    pad_to(&file, 0x200);
    buffer_append(&file, sample_noise(1, 0x600).bytes, 0x600);
    buffer_printf(&file, "Track-Info\r\n");
    APPEND(&file, 0, 0, 0, 0, 7, 0, 0, 0, 2, 0, 0x4E, 0xE5);
    pad_to(&file, 0x900);
    buffer_printf(&file, "Offset-Info\r\n and more");
    return file;
}

START_TEST(edsk_status_weak_sectors_and_trailer_are_kept)
{
    static const unsigned flags[] = {SECTOR_DATA_ERROR, SECTOR_DELETED, SECTOR_DATA_ERROR,
                                     SECTOR_NO_DATA, SECTOR_ID_ERROR};
    buffer_t file = protected_edsk();
    disk_t *disk = sample_decode(&file);
    sector_t *sectors = disk->tracks[0][0].sectors;
    for (unsigned i = 0; i < 5; i++) {
        ck_assert_uint_eq(sectors[i].flags, flags[i]);
        ck_assert_uint_eq(sectors[i].size, 256);
    }
    ck_assert_mem_eq(sectors[1].data, file.bytes + 0x500, 256);
    assert_same_bytes(sample_encode(CONTAINER_EDSK, disk), file);

    sectors[0].flags = 0;
    buffer_t written = sample_encode(CONTAINER_EDSK, disk);
    ck_assert_mem_eq(written.bytes + 0x11C, "\0\0\0\1", 4);
    ck_assert_mem_eq(written.bytes + 0x124, "\x80\x40", 2);
    disk_add_sector(disk, 1, 0, (sector_id_t){1, 0, 1, 2}, ENCODING_MFM, 512, 0);
    written = sample_encode(CONTAINER_EDSK, disk);
    ck_assert_uint_eq(sample_decode(&written)->trailer.size, 0);
    buffer_free(&file);
}
END_TEST

START_TEST(a_snapshot_holds_all_of_a_disk)
{
    buffer_t file = _i ? protected_edsk() : imd_of_every_kind("IMD 1.18\r\nComment"), saved = {0};
    archive_t archive = archive_for_saving(&saved);
    disk_archive(sample_decode(&file), &archive);
    disk_t *disk = sample_odd_disk(1);
    uint64_t revision = disk->revision;
    archive = archive_for_loading(saved.bytes, saved.size);
    disk_archive(disk, &archive);
    ck_assert(!archive.failed && disk->revision > revision);
    assert_same_bytes(sample_encode(writable[_i], disk), file);
    for (size_t size = 0; size < saved.size; size += 7) {
        archive = archive_for_loading(saved.bytes, size);
        disk_archive(disk, &archive);
        ck_assert(archive.failed);
    }
    buffer_free(&saved);
    buffer_free(&file);
}
END_TEST

START_TEST(odd_disks_survive_both_containers)
{
    for (uint64_t seed = 1; seed <= 25; seed++) {
        const disk_t *disk = sample_odd_disk(seed);
        buffer_t file = sample_encode(writable[_i], disk);
        const disk_t *copy = sample_decode(&file);
        assert_same_sectors(disk, copy);
        assert_same_bytes(sample_encode(writable[_i], copy), file);
    }
}
END_TEST

START_TEST(real_images_are_written_back_byte_for_byte)
{
    static const char *const names[] = {
        "cobra-860k.dsk",    "cpc6128-cpm22.dsk",        "dri-cpm22-damaged.imd",
        "kaypro2-cpm22.imd", "morrow-md-r16.imd",        "morrow8-1009-damaged.imd",
        "morrow8-901.imd",   "morrow8-908-notrack0.imd", "morrow8-m16inst-73trk.imd"};
    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        buffer_t file = read_file(corpus_path(text("disks/%s", names[i])));
        const disk_t *disk = sample_decode(&file);
        bool large = strstr(names[i], "morrow8") || strstr(names[i], "dri");
        ck_assert_int_eq(disk->media, large ? MEDIA_8_INCH : MEDIA_5_INCH);
        assert_same_bytes(sample_encode(container_recognise(file.bytes, file.size), disk), file);
    }
}
END_TEST

START_TEST(a_container_says_what_it_cannot_hold)
{
    disk_t *disk = sample_file_system("junior-5")->disk;
    buffer_t file = {0};
    problem_t problem;
    disk->tracks[3][0].sectors[1].encoding = ENCODING_FM;
    ck_assert(!container_write(CONTAINER_EDSK, disk, &file, &problem));
    ck_assert_contains(problem.text, "the density of 1 sector (track 3 side 0 sector");
    disk->tracks[3][0].sectors[1].encoding = ENCODING_MFM;
    disk->tracks[5][0].sectors[0].flags = SECTOR_ID_ERROR;
    ck_assert(!container_write(CONTAINER_IMD, disk, &file, &problem));
    ck_assert_contains(problem.text, "the read errors of 1 sector");
    disk_add_sector(disk, 210, 0, (sector_id_t){210, 0, 1, 0}, ENCODING_FM, 128, 0);
    ck_assert(!container_write(CONTAINER_EDSK, disk, &file, &problem));
    ck_assert_contains(problem.text, "lose 1 sector (track 210");
    ck_assert(!container_write(CONTAINER_TELEDISK, disk, &file, &problem));
    ck_assert_uint_eq(file.size, 0);
    buffer_free(&file);
}
END_TEST

START_TEST(the_tracks_overrule_a_wrong_rate)
{
    static const struct {
        const char *format;
        uint16_t rate;
        media_t media;
    } cases[] = {
        {"ibm-3740", 250, MEDIA_8_INCH},   {"ibm-3740", 0, MEDIA_8_INCH},
        {"morrow8-1k", 300, MEDIA_8_INCH}, {"kaypro2", 500, MEDIA_5_INCH},
        {"cobra-720", 500, MEDIA_5_INCH},  {"morrow-md3", 300, MEDIA_5_INCH},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        disk_t *disk = sample_file_system(cases[i].format)->disk;
        for (unsigned t = 0; t < disk->cylinders * disk->heads; t++) {
            disk->tracks[t / disk->heads][t % disk->heads].storage.rate = cases[i].rate;
        }
        ck_assert_int_eq(container_infer_media(disk), cases[i].media);
        buffer_t file = sample_encode(CONTAINER_IMD, disk);
        ck_assert_uint_eq(container_stated_rate(sample_decode(&file)),
                          cases[i].rate ? cases[i].rate : 500);
    }
}
END_TEST

START_TEST(a_cut_file_gives_its_tracks_and_says_what_is_missing)
{
    disk_t *whole = sample_file_system("kaypro2")->disk;
    for (unsigned i = 0; i < 400; i++) {
        whole->tracks[i / 10][0].sectors[i % 10].data[0] = 1;
    }
    buffer_t file = sample_encode(writable[_i], whole);
    size_t track_size = _i ? 256 + 10 * 512 : 5 + 10 + 10 * 513;
    size_t size = file.size - 8 * track_size - 5 * 513 - 100;
    problem_t problem;
    const disk_t *disk = sample_keep(try_reading(&file, size, &problem));
    ck_assert_str_eq(problem.text,
                     text("track 31 side 0 ends after 4 of its 10 sectors (byte %zu); "
                          "the file is cut short. Tracks 0-31 were read",
                          size));
    ck_assert(disk->tracks[30][0].count == 10 && disk->tracks[31][0].count == 4);
    ck_assert_ptr_null(try_reading(&file, 25, &problem));
    ck_assert_contains(problem.text, "before any track");
}
END_TEST

START_TEST(no_damage_crashes_a_reader)
{
    uint64_t seed = 7;
    buffer_t file = _i ? protected_edsk() : imd_of_every_kind("IMD 1.18\r\n");
    for (int round = 0; round < 1500; round++) {
        size_t at = random_below(&seed, _i ? 0x140 : file.size);
        uint8_t before = file.bytes[at];
        file.bytes[at] = random_below(&seed, 256);
        problem_t problem;
        disk_t *disk =
            try_reading(&file, round % 2 ? file.size : random_below(&seed, file.size), &problem);
        ck_assert(disk || problem.text[0]);
        buffer_t out = {0};
        ck_assert(!disk || container_write_lossy(CONTAINER_IMD + round % 3, disk, &out));
        buffer_free(&out);
        disk_free(disk);
        file.bytes[at] = before;
    }
    buffer_free(&file);
}
END_TEST

START_TEST(a_small_file_cannot_claim_much_memory)
{
    buffer_t file = {0};
    buffer_printf(&file, "IMD 1.18\r\n\x1A");
    for (unsigned cylinder = 0; cylinder < 256; cylinder++) {
        APPEND(&file, 3, cylinder, 0, 255, 6);
        buffer_fill(&file, 2, 3 * 255);
    }
    problem_t problem;
    ck_assert_ptr_null(try_reading(&file, file.size, &problem));
    ck_assert_contains(problem.text, "more than 32 MB");
    buffer_free(&file);
}
END_TEST

START_TEST(gzip_members_cuts_and_bombs)
{
    buffer_t noise = sample_noise(3, 100000), out = {0};
    write_file(scratch_path("noise"), noise.bytes, noise.size);
    run_shell("", "(head -c 999 noise | gzip; tail -c +1000 noise | gzip) >two.gz;"
                  "head -c 4000000 /dev/zero | gzip -1 >z; cat z z z z z z z z z >bomb.gz");
    buffer_t file = read_file(scratch_path("two.gz"));
    problem_t problem;
    ck_assert(gzip_recognise(file.bytes, file.size));
    ck_assert(gzip_unpack(file.bytes, file.size, &out, &problem));
    ck_assert_str_eq(problem.text, "");
    assert_same_bytes(out, noise);
    buffer_free(&out);
    ck_assert(gzip_unpack(file.bytes, file.size / 2, &out, &problem));
    ck_assert_contains(problem.text, "cut short");
    ck_assert(out.size > 40000 && memcmp(out.bytes, noise.bytes, out.size) == 0);
    buffer_free(&out);
    file = read_file(scratch_path("bomb.gz"));
    ck_assert(!gzip_unpack(file.bytes, file.size, &out, &problem));
    ck_assert_contains(problem.text, "more than 32 MB");
    buffer_free(&out);
}
END_TEST

START_TEST(libdsk_reads_what_we_write_and_we_read_its_files)
{
    static const struct {
        container_t container;
        const char *driver;
    } kinds[] = {{CONTAINER_IMD, "imd"}, {CONTAINER_EDSK, "edsk"}, {CONTAINER_CPCEMU, "dsk"}};
    if (run_shell("", "command -v dsktrans").status != 0) {
        skip_test("libdsk-utils");
    }
    disk_t *disk = sample_file_system("cpc-data")->disk;
    buffer_t noise = sample_noise(5, 40 * 9 * 512);
    memset(noise.bytes + 512, 0x77, 512);
    for (unsigned i = 0; i < 40 * 9; i++) {
        memcpy(disk_find_sector(disk, i / 9, 0, 0xC1 + i % 9)->data, noise.bytes + i * 512, 512);
    }
    buffer_t file = sample_encode(kinds[_i].container, disk);
    write_file(scratch_path("ours"), file.bytes, file.size);
    run_t run = run_shell("",
                          "dsktrans -itype %s -otype raw -format cpcdata ours raw &&"
                          "dsktrans -itype raw -otype %s -format cpcdata raw theirs",
                          kinds[_i].driver, kinds[_i].driver);
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_same_bytes(read_file(scratch_path("raw")), noise);
    file = read_file(scratch_path("theirs"));
    const disk_t *theirs = sample_decode(&file);
    ck_assert_mem_eq(disk_find_sector(theirs, 39, 0, 0xC9)->data, noise.bytes + 359 * 512, 512);
    assert_same_bytes(sample_encode(kinds[_i].container, theirs), file);
}
END_TEST

/* An FM track before MFM ones, as on most double-density 8-inch disks. */
START_TEST(libdsk_reads_both_densities_of_an_8_inch_disk)
{
    if (run_shell("", "command -v dskdump").status != 0) {
        skip_test("libdsk-utils");
    }
    disk_t *disk = sample_file_system("morrow8-1k")->disk;
    disk->tracks[0][0].sectors[25].data[5] = 1;
    disk->tracks[76][0].sectors[7].data[999] = 2;
    buffer_t file = sample_encode(writable[_i], disk);
    write_file(scratch_path("ours"), file.bytes, file.size);
    run_t run = run_shell("", "dskdump -otype %s ours theirs", _i ? "imd" : "edsk");
    ck_assert_msg(run.status == 0, "%s", run.err);
    file = read_file(scratch_path("theirs"));
    assert_same_sectors(disk, sample_decode(&file));
}
END_TEST

START_TEST(an_edsk_that_states_no_lengths_is_read_like_a_plain_one)
{
    const disk_t *disk = sample_file_system("cpc-data")->disk;
    buffer_t file = sample_encode(CONTAINER_EDSK, disk);
    for (unsigned i = 0; i < 9; i++) {
        file.bytes[0x11F + 8 * i] = 0;
    }
    assert_same_sectors(disk, sample_decode(&file));
}
END_TEST

START_TEST(a_flag_in_the_number_of_sides_is_kept)
{
    const disk_t *disk = sample_file_system("cpc-data")->disk;
    buffer_t file = sample_encode(CONTAINER_EDSK, disk);
    file.bytes[0x31] |= 0x80;
    assert_same_sectors(disk, sample_decode(&file));
    assert_same_bytes(sample_encode(CONTAINER_EDSK, sample_decode(&file)), file);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_flag_in_the_number_of_sides_is_kept);
    tcase_add_loop_test(tests, imd_records_maps_and_sizes_are_read_and_kept, 0, 3);
    tcase_add_test(tests, edsk_status_weak_sectors_and_trailer_are_kept);
    tcase_add_loop_test(tests, a_snapshot_holds_all_of_a_disk, 0, 2);
    tcase_add_loop_test(tests, odd_disks_survive_both_containers, 0, 2);
    tcase_add_test(tests, real_images_are_written_back_byte_for_byte);
    tcase_add_test(tests, a_container_says_what_it_cannot_hold);
    tcase_add_test(tests, the_tracks_overrule_a_wrong_rate);
    tcase_add_loop_test(tests, a_cut_file_gives_its_tracks_and_says_what_is_missing, 0, 2);
    tcase_add_loop_test(tests, no_damage_crashes_a_reader, 0, 2);
    tcase_add_test(tests, a_small_file_cannot_claim_much_memory);
    tcase_add_test(tests, gzip_members_cuts_and_bombs);
    tcase_add_loop_test(tests, libdsk_reads_both_densities_of_an_8_inch_disk, 0, 2);
    tcase_add_test(tests, an_edsk_that_states_no_lengths_is_read_like_a_plain_one);
    tcase_add_loop_test(tests, libdsk_reads_what_we_write_and_we_read_its_files, 0, 3);
}
