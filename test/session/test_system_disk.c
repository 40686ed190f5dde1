/* SYS.COM, the choice of board, and the user's own system disk. */
#include "bios/system_disk.h"
#include "images/cpmfs.h"
#include "test/support/support.h"
#include "tools/session/user_disk.h"

#include <string.h>

static const char *const formats[] = {"ibm-3740", "junior-5", "cobra-8", "cobra-5"};

START_TEST(a_new_system_disk_boots_through_our_rom_and_keeps_a_file)
{
    const char *image = _i < 4 ? "new.imd" : "new.img";
    ck_assert_int_eq(
        run_shell("", "cobra80 disk new --format %s --system %s", formats[_i % 4], image).status,
        0);
    run_t run = run_shell("SAVE 9 KEPT\n", "cobra80 --headless --board 64k %s", image);
    ck_assert_str_eq(run.err, "");
    run = run_shell("DIR KEPT\n", "cobra80 --headless %s", image);
    ck_assert_str_eq(run.err, "");
    ck_assert_contains(run.out, "A: KEPT");
    ck_assert_contains(run_shell("", "cobra80 disk info %s", image).out, formats[_i % 4]);
}
END_TEST

START_TEST(a_system_disk_boots_under_the_rules_of_the_1988_rom)
{
    buffer_t source = read_file("test/session/rom1988.asm");
    assemble(buffer_text(&source), "1988.rom");
    run_shell("SAVE 1 KEPT\n",
              "cobra80 disk new --format %s --system a.imd; cobra80 --headless a.imd", formats[_i]);
    run_t run = run_shell("DIR\n", "cobra80 --headless --rom 1988.rom --keys d a.imd");
    bool readable = strcmp(formats[_i], "junior-5") != 0;
    ck_assert_int_eq(run.status, readable ? 0 : 1);
    ck_assert_int_eq(strstr(run.out, "KEPT") != NULL, readable);
}
END_TEST

START_TEST(a_rom_that_will_find_no_loader_is_told_of_at_once)
{
    static const char *const cases[][2] = {
        {"--board 64k data.imd", "data.imd: the 64k board's ROM will find no SYS.COM"},
        {"--board 80k data.imd", "data.imd: the 80k board's ROM will find no .SYS loader"},
        {"--board 80k", "no disk"},
        {"--system disk", "needs a disk image in drive A"},
        {"--board 64k --system disk -B system.imd", "needs a disk image in drive A"},
        {"--board 64k --system disk .", "needs a disk image in drive A"},
    };
    run_t run = run_shell("",
                          "cobra80 disk new --format cobra-8 data.imd;"
                          "cobra80 disk new --format cobra-8 --system system.imd;"
                          "cobra80 --headless --seconds 0 %s",
                          cases[_i][0]);
    ck_assert_contains(run.err, cases[_i][1]);
}
END_TEST

START_TEST(exec_needs_no_sys_com_on_the_64k_board)
{
    run_t run = run_shell("", "cobra80 disk new --format cobra-8 data.imd;"
                              "cobra80 exec --board 64k -A data.imd STAT");
    ck_assert_int_eq(run.status, 0);
    ck_assert_contains(run.out, "248k");
}
END_TEST

START_TEST(pip_makes_a_disk_bootable)
{
    run_shell("", "cobra80 disk new --format %s b.imd", formats[_i]);
    run_shell("PIP B:=SYS.COM\n", "cobra80 --headless -B b.imd");
    run_t run = run_shell("DIR\n", "cobra80 --headless --board 64k b.imd");
    ck_assert_int_eq(run.status, 0);
    ck_assert_contains(run.out, "A: SYS      COM");
    ck_assert_uint_le(rom_find(SYSTEM_FILE_NAME)->size, 15 * 1024);
}
END_TEST

/* It prints the page of the BDOS's entry as a letter, and marks the screen's last line. */
static const char marker[] = " org 100h\n ld a,(7)\n sub 0A8h-'Y'\n ld e,a\n ld c,2\n call 5\n"
                             " ld a,0AAh\n ld (0D7FFh),a\n ret\n";

START_TEST(programs_stay_below_the_video_ram_and_can_draw_in_it)
{
    assemble(marker, "MARK.COM");
    run_t run = run_shell("B:MARK\nSYS\nB:BIG\n",
                          "head -c 43008 /dev/zero >BIG.COM; cobra80 --headless --scratch -B . "
                          "--board 64k");
    ck_assert_contains(run.out, "\nY");
    ck_assert_contains(run.out, "BAD LOAD");
    run_shell("", "cobra80 exec --board 64k --screenshot end.scr MARK");
    ck_assert_uint_eq(read_file(scratch_path("end.scr")).bytes[0x17FF], 0xAA);
}
END_TEST

START_TEST(sys_com_is_a_cold_boot_on_the_plain_board)
{
    static const char *const sizes[] = {"20", "58", "62", "63", "64"};
    run_t run =
        run_shell("SYS\nDIR\n", "cobra80 --headless --scratch --seconds 60 --memory %s", sizes[_i]);
    ck_assert_contains(run.out, "XSUB     COM");
}
END_TEST

START_TEST(a_later_sys_com_is_refused_by_name)
{
    buffer_t file = {0};
    buffer_append(&file, rom_find(SYSTEM_FILE_NAME)->bytes, rom_find(SYSTEM_FILE_NAME)->size);
    uint8_t *stub = memmem(file.bytes, file.size, "\xD3\xFF\xC9\x43\x00\x01", 6);
    ck_assert(stub);
    stub[5] = 2;
    write_file(scratch_path("SYS.COM"), file.bytes, file.size);
    buffer_free(&file);
    run_shell("", "cobra80 disk new --format cobra-8 a.imd; cobra80 disk put a.imd SYS.COM");
    run_t run = run_shell("", "cobra80 --headless --board 64k a.imd");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "version 2");
    run = run_shell("", "cobra80 --headless a.imd");
    ck_assert_int_eq(run.status, 0);
    ck_assert_contains(run.err, "plain board");
}
END_TEST

START_TEST(the_80k_disks_find_their_board_and_drive)
{
    run_t run = run_shell("dir\n", "cobra80 --headless --scratch '%s'",
                          corpus_path("disks/cobra-860k.dsk"));
    ck_assert_contains(run.err, "drive C");
    ck_assert_contains(run.out, "FLYINGSH");
    run =
        run_shell("dir\n", "cobra80 --headless --scratch '%s'", corpus_path("disks/cobra-cpm.img"));
    ck_assert_contains(run.err, "plain board");
    ck_assert_contains(run.out, "AMTISYS");
}
END_TEST

START_TEST(the_users_disk_is_made_once_and_keeps_their_work)
{
    run_t run = run_shell("SAVE 1 MINE\nERA DUMP.COM\n", "cobra80 --headless");
    ck_assert_contains(run.err, "cobra80/system.imd");
    run = run_shell("DIR\n", "cobra80 --headless");
    ck_assert_str_eq(run.err, "");
    ck_assert_contains(run.out, "MINE");
    ck_assert_lacks(run.out, "DUMP     COM");
    run_shell("ERA SYS.COM\n", "cobra80 --headless");
    run = run_shell("DIR\n", "cobra80 --headless");
    ck_assert_contains(run.err, "no SYS.COM");
    ck_assert_contains(run.out, "MINE");
}
END_TEST

START_TEST(a_ruined_users_disk_is_left_alone)
{
    run_t run = run_shell("DIR\n", "mkdir cobra80; echo junk >cobra80/system.imd;"
                                   "cobra80 --headless; cat cobra80/system.imd");
    ck_assert_contains(run.err, "system.imd");
    ck_assert_contains(run.out, "PIP");
    ck_assert_contains(run.out, "A>junk");
}
END_TEST

static const char *contents(image_t *image, const char *name)
{
    cpmfs_t fs;
    buffer_t bytes = {0};
    ck_assert(cpmfs_open(&fs, image->disk, &image->format, NULL));
    const cpmfs_file_t *file = cpmfs_find(&fs, 0, name);
    ck_assert(!file || cpmfs_read(&fs, file, &bytes, NULL));
    const char *result = text("%.3s", file ? buffer_text(&bytes) : "-");
    buffer_free(&bytes);
    cpmfs_close(&fs);
    return result;
}

static rom_t file_of(const char *name, const char *bytes)
{
    return (rom_t){name, (const uint8_t *)bytes, strlen(bytes)};
}

START_TEST(an_update_replaces_only_what_is_still_ours)
{
    const rom_t first[] = {
        file_of("KEPT", "old"), file_of("CHANGED", "old"), file_of("ERASED", "old"), {0}};
    const rom_t second[] = {file_of("KEPT", "new"),   file_of("CHANGED", "new"),
                            file_of("ERASED", "new"), file_of("ADDED", "new"),
                            file_of("THEIRS", "new"), {0}};
    format_t format;
    image_t image;
    problem_t problem;
    cpmfs_t fs;
    ck_assert(system_disk_format("cobra-8", &format));
    ck_assert(image_create(&image, CONTAINER_IMD, &format, NULL));
    ck_assert_uint_eq(user_disk_update(&image, first, "0.9", &problem), 3);
    ck_assert(cpmfs_open(&fs, image.disk, &format, NULL));
    ck_assert(cpmfs_write(&fs, 0, "CHANGED", (const uint8_t *)"own", 3, NULL));
    ck_assert(cpmfs_write(&fs, 0, "THEIRS", (const uint8_t *)"own", 3, NULL));
    ck_assert(cpmfs_remove(&fs, cpmfs_find(&fs, 0, "ERASED"), NULL));
    cpmfs_close(&fs);

    ck_assert_uint_eq(user_disk_update(&image, second, "0.10", &problem), 2);
    uint64_t revision = image.disk->revision;
    ck_assert_uint_eq(user_disk_update(&image, first, "0.9", &problem), 0);
    ck_assert_uint_eq(user_disk_update(&image, second, "0.10", &problem), 0);
    ck_assert_uint_eq(image.disk->revision, revision);
    static const char *const expected[] = {"new", "own", "-", "new", "own"};
    for (size_t i = 0; second[i].name; i++) {
        ck_assert_str_eq(contents(&image, second[i].name), expected[i]);
    }
    image_close(&image);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_new_system_disk_boots_through_our_rom_and_keeps_a_file, 0, 8);
    tcase_add_loop_test(tests, a_system_disk_boots_under_the_rules_of_the_1988_rom, 0, 4);
    tcase_add_loop_test(tests, a_rom_that_will_find_no_loader_is_told_of_at_once, 0, 6);
    tcase_add_test(tests, exec_needs_no_sys_com_on_the_64k_board);
    tcase_add_loop_test(tests, pip_makes_a_disk_bootable, 0, 4);
    tcase_add_test(tests, programs_stay_below_the_video_ram_and_can_draw_in_it);
    tcase_add_loop_test(tests, sys_com_is_a_cold_boot_on_the_plain_board, 0, 5);
    tcase_add_test(tests, a_later_sys_com_is_refused_by_name);
    tcase_add_test(tests, the_80k_disks_find_their_board_and_drive);
    tcase_add_test(tests, the_users_disk_is_made_once_and_keeps_their_work);
    tcase_add_test(tests, a_ruined_users_disk_is_left_alone);
    tcase_add_test(tests, an_update_replaces_only_what_is_still_ours);
}
