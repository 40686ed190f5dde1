/* Captures as a user meets them: in the disk commands, and in a drive. */
#include "test/flux/captures.h"
#include "test/images/sample_disks.h"

#include <string.h>

static const char SMALL[] = "small 5in mfm 8x1x10x512 reserved=1 block=1024 entries=64";

enum { STORY_SIZE = 12000 };

/* STORY.TXT fills most of tracks 1 to 3. Sector 4 of each track lies from 32% to 41% of a turn. */
static cpmfs_t *story_disk(void)
{
    cpmfs_t *fs = sample_file_system(SMALL);
    buffer_t story = {0};
    while (story.size < STORY_SIZE) {
        buffer_printf(&story, "Line %zu of a story that goes on and on.\r\n", story.size);
    }
    ck_assert(cpmfs_write(fs, 0, "STORY.TXT", story.bytes, story.size, NULL));
    buffer_free(&story);
    return fs;
}

/* Only the tracks in the set `worn` have the wear. */
static void save_scp(const disk_t *disk, const char *name, unsigned worn, wear_t wear)
{
    buffer_t file = {0};
    for (unsigned cylinder = 0; cylinder < disk->cylinders; cylinder++) {
        wear_t its = worn >> cylinder & 1 ? wear : (wear_t){.revolutions = wear.revolutions};
        capture_add_scp(&file, 2 * cylinder, capture_track(disk, cylinder, 0, its));
    }
    write_file(scratch_path(name), file.bytes, file.size);
    buffer_free(&file);
}

static wear_t silent_at(double angle)
{
    return (wear_t){.revolutions = 1, .blemish_from = angle, .blemish_to = angle + 0.0004};
}

static void assert_is(const char *name, const disk_t *disk)
{
    buffer_t file = read_file(scratch_path(name));
    assert_same_sectors(disk, sample_decode(&file));
}

START_TEST(check_says_which_tracks_are_worth_capturing_again)
{
    save_scp(story_disk()->disk, "a.scp", 1 << 2 | 1 << 6, silent_at(0.36));
    run_t run = run_shell("", "cobra80 disk check a.scp");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.out, "a.scp: worth capturing again: track 2 side 0, for STORY.TXT\n");
    ck_assert_contains(run.out, "a.scp: only free space is lost on track 6 side 0\n");
    ck_assert_contains(run_shell("", "cobra80 disk check --json a.scp").out,
                       "\"captured_at\": 6, \"worthwhile\": false");
}
END_TEST

START_TEST(repairs_are_reported_everywhere)
{
    save_scp(story_disk()->disk, "a.scp", 1 << 2,
             (wear_t){.seed = 1, .revolutions = 1, .fixed = 275});
    ck_assert_contains(run_shell("", "cobra80 disk info a.scp").out,
                       "Repaired     track 2 side 0 sector");
    const char *check = run_shell("", "cobra80 disk check a.scp").out;
    ck_assert_contains(check, "note: 0:STORY.TXT: track 2 side 0 sector");
    ck_assert_contains(check, "was repaired by a search for its CRC, and may be wrong");
    ck_assert_contains(run_shell("", "cobra80 disk get a.scp").err, "repaired by a search");
    ck_assert_contains(run_shell("", "cobra80 disk map a.scp").out, "% repaired");
    ck_assert_contains(run_shell("", "cobra80 disk map --json a.scp").out,
                       "\"recovery\": \"repaired\"");
}
END_TEST

START_TEST(captures_merge_into_the_best_and_say_what_came_from_where)
{
    cpmfs_t *fs = story_disk();
    disk_t *other = sample_keep(disk_copy(fs->disk));
    save_scp(fs->disk, "a.scp", 1 << 2, silent_at(0.36));
    sample_drop_sector(other, 3, 0, 1);
    disk_find_sector(other, 1, 0, 7)->flags = SECTOR_DATA_ERROR;
    memset(disk_find_sector(other, 2, 0, 9)->data, 0xE5, 512);
    buffer_t imd = sample_encode(CONTAINER_IMD, other);
    write_file(scratch_path("b.imd"), imd.bytes, imd.size);
    run_t run = run_shell("", "cobra80 disk convert a.scp b.imd out.imd");
    ck_assert_msg(run.status == 0, "%s", run.err);
    ck_assert_str_eq(run.out, "out.imd: 80 good sectors, and 0 bad\n"
                              "79 from a.scp\n"
                              "1 from b.imd:\n"
                              "  track 2 side 0 sector 4\n"
                              "1 on which the captures disagree:\n"
                              "  track 2 side 0 sector 9: took a.scp, not b.imd\n");
    assert_is("out.imd", fs->disk);
    ck_assert_int_eq(run_shell("", "cobra80 disk convert b.imd a.scp other.hfe").status, 0);
    assert_is("other.hfe", fs->disk);
    run = run_shell("", "cobra80 disk convert --force a.scp b.imd b.imd");
    ck_assert_contains(run.err, "b.imd: it is an image that is being read");
}
END_TEST

START_TEST(two_captures_that_each_spoil_a_sector_give_it_together)
{
    cpmfs_t *fs = story_disk();
    wear_t faster = silent_at(0.38);
    faster.slowness = 5 / 6.0;
    save_scp(fs->disk, "a.scp", 1 << 2, silent_at(0.35));
    save_scp(fs->disk, "b.scp", 1 << 2, faster);
    run_t run = run_shell("", "cobra80 disk convert a.scp b.scp out.imd");
    ck_assert_contains(run.out, "1 from their flux together:\n  track 2 side 0 sector 4\n");
    assert_is("out.imd", fs->disk);
    run = run_shell("", "cobra80 disk convert a.scp a.scp same.imd");
    ck_assert_contains(run.out, "1 bad in every capture:\n  track 2 side 0 sector 4\n");
}
END_TEST

START_TEST(different_disks_are_not_merged)
{
    sample_save(story_disk(), "a.imd");
    sample_save(sample_file_system(SMALL), "b.imd");
    run_t run = run_shell("", "cobra80 disk convert a.imd b.imd out.imd || ls");
    ck_assert_contains(run.err, "may not be of one disk");
    ck_assert_lacks(run.out, "out.imd");
}
END_TEST

START_TEST(a_guest_writes_to_an_hfe_or_a_dmk_but_never_to_flux)
{
    cpmfs_t *fs = story_disk();
    sample_save(fs, "a.imd");
    ck_assert_int_eq(run_shell("", "sed -i '1a From the attic' a.imd").status, 0);
    const char *name = _i ? "a.dmk" : "a.hfe";
    run_t run = run_shell(
        "", "cobra80 disk convert a.imd %s && cobra80 disk info --diskdef a.imd >defs", name);
    ck_assert_msg(run.status == 0, "%s", run.err);
    ck_assert_contains(run.err, "no room for the disk's comment");
    buffer_t before = read_file(scratch_path(name));
    const char *command = "cobra80 --headless --diskdefs defs --format small -B";
    run = run_shell("SAVE 4 B:NEW.COM\n", "%s %s && cobra80 disk ls %s", command, name, name);
    ck_assert_contains(strstr(run.out, "STORY.TXT") ? run.out : "", "NEW.COM ");
    buffer_t after = read_file(scratch_path(name));
    size_t half = before.size * 5 / 8;
    ck_assert_uint_eq(after.size, before.size);
    ck_assert_mem_eq(after.bytes + half, before.bytes + half, before.size - half);

    save_scp(fs->disk, "a.scp", 0, (wear_t){.revolutions = 1});
    before = read_file(scratch_path("a.scp"));
    run = run_shell("TYPE B:STORY.TXT\nSAVE 4 B:NEW.COM\n",
                    "%s a.scp; cobra80 disk rm a.scp STORY.TXT", command);
    ck_assert_contains(run.out, "Line 0 of a story");
    ck_assert_contains(run.err, "SCP images are only read");
    assert_same_bytes(read_file(scratch_path("a.scp")), before);
}
END_TEST

START_TEST(map_shows_the_signal_and_a_tracks_flux)
{
    wear_t wear = {
        .seed = 1, .revolutions = 2, .blemish_from = 0.35, .blemish_to = 0.38, .blemish = 700};
    save_scp(story_disk()->disk, "a.scp", 1 << 2, wear);
    const char *out = run_shell("", "cobra80 disk map --flux 2 a.scp").out;
    ck_assert_contains(out, "track 2 side 0: MFM, cells of 2.00 µs, 300.0 rpm, 2 revolutions");
    ck_assert_contains(out, "     4  ! !          crc-error  STORY.TXT, records");
    ck_assert_contains(out, "     5  o o          good ");
    ck_assert_contains(run_shell("", "cobra80 disk map --signal a.scp").out,
                       "    2 111 111 111 !!! 111");
    ck_assert_contains(run_shell("", "cobra80 disk map --json --flux 2,0,4 a.scp").out,
                       "\"verdicts\": [\"crc-error\", \"crc-error\"]");
    ck_assert_contains(run_shell("", "cobra80 disk map --flux 9 a.scp").err, "no flux for track 9");
    ck_assert_contains(run_shell("", "cobra80 disk map --flux 2 --revolution 3 a.scp").err,
                       "no revolution 3");
    ck_assert_int_eq(run_shell("", "cobra80 disk map --flux 2, a.scp").status, 2);
    ck_assert_int_eq(run_shell("", "cobra80 disk map --flux 2,0,4 a.scp -o a.png").status, 0);
    ck_assert_mem_eq(read_file(scratch_path("a.png")).bytes, "\x89PNG", 4);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, check_says_which_tracks_are_worth_capturing_again);
    tcase_add_test(tests, repairs_are_reported_everywhere);
    tcase_add_test(tests, captures_merge_into_the_best_and_say_what_came_from_where);
    tcase_add_test(tests, two_captures_that_each_spoil_a_sector_give_it_together);
    tcase_add_test(tests, different_disks_are_not_merged);
    tcase_add_loop_test(tests, a_guest_writes_to_an_hfe_or_a_dmk_but_never_to_flux, 0, 2);
    tcase_add_test(tests, map_shows_the_signal_and_a_tracks_flux);
}
