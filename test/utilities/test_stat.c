#include "test/utilities/samples.h"

START_TEST(lists_files_in_order_with_their_sizes)
{
    const script_file_t files[] = {random_file("B:ZED.DAT", 20 * 1024 + 128),
                                   {"B:ALPHA", "a", 0},
                                   {"B:NIL.X", "", 0},
                                   {"5B:OTHER", "o", 0},
                                   {NULL, NULL, 0}};
    outcome_t run = run_script(
        _i, (script_t){.keys = "STAT B:ALPHA $R/O\nSTAT B:*.DAT $SYS\nSTAT B:*.* $S\nSTAT B:USR:\n"
                               "STAT B:ALPHA $SYS\nSTAT B:ZED.DAT $DIR\nSTAT B:NONE\n",
                       .files = files});
    ck_assert_contains(run.out, "\nALPHA set to R/O\n");
    ck_assert_contains(run.out, " Size  Recs  Bytes  Ext Acc\n"
                                "    1     1     1k    1 R/O B:ALPHA\n"
                                "    0     0     0k    1 R/W B:NIL.X\n"
                                "  161   161    21k    2 R/W B:(ZED.DAT)\n"
                                "Bytes Remaining On B: 218k\n");
    ck_assert_contains(run.out, "Active User : 0\nActive Files: 0 5\n");
    ck_assert_contains(run.out, "\nFile Not Found\n");
    ck_assert_contains(run.directory, "0B:ALPHA 1 R/O SYS\n0B:NIL.X 0\n0B:ZED.DAT 161\n");
}
END_TEST

START_TEST(shows_the_length_of_the_largest_random_file)
{
    buffer_t program = assemble(" org 100h\n ld de,5Ch\n ld c,22\n call 5\n"
                                " ld hl,0FFFFh\n ld (7Dh),hl\n xor a\n ld (7Fh),a\n"
                                " ld de,5Ch\n ld c,34\n call 5\n ld de,5Ch\n ld c,16\n jp 5\n",
                                "far.com");
    const script_file_t files[] = {{"FAR.COM", (const char *)program.bytes, program.size},
                                   {NULL, NULL, 0}};
    outcome_t run = run_script(
        OURS_ON_64K_BOARD, (script_t){.keys = "FAR B:X\nSTAT B:X $S\nERA B:X\n", .files = files});
    ck_assert_contains(run.out, "\n65536   128     1k    2 R/W B:X\n");
}
END_TEST

START_TEST(describes_and_protects_drives)
{
    outcome_t run = run_script(_i, (script_t){.keys = "STAT B:DSK:\nSTAT B:=R/O\nSTAT\n"
                                                      "STAT B:=R/W\nSTAT *.* $X\n"});
    ck_assert_contains(run.out, "    B: Drive Characteristics\n"
                                " 1944: 128 Byte Record Capacity\n"
                                "  243: Kilobyte Drive  Capacity\n"
                                "   64: 32  Byte Directory Entries\n"
                                "   64: Checked  Directory Entries\n"
                                "  128: Records/ Extent\n"
                                "    8: Records/ Block\n"
                                "   26: Sectors/ Track\n"
                                "    2: Reserved Tracks\n");
    ck_assert_contains(run.out, "\nB: R/O, Space: 241k\n");
    ck_assert_contains(run.out, "\nInvalid Disk Assignment\n");
    ck_assert_contains(run.out, "\nInvalid File Indicator\n");
}
END_TEST

START_TEST(assigns_devices)
{
    outcome_t run = run_script(
        _i, (script_t){.keys = "STAT RDR:=UR2:, PUN: = UP1:,LST:=CRT:\nSTAT DEV:\nSTAT VAL:\n"
                               "STAT LST:=PTR:\nSTAT LST:\nSTAT LST:=CRT:,FOO:\n"});
    ck_assert_contains(run.out, "RDR: is UR2:\nPUN: is UP1:\nLST: is CRT:\n");
    ck_assert_contains(run.out, "\nCON: = TTY: CRT: BAT: UC1:\n");
    ck_assert_contains(run.out, "=PTR:\n\nInvalid Assignment\n");
    ck_assert_contains(run.out, "LST:\n\nBad Delimiter\n");
    ck_assert_contains(run.out, "FOO:\n\nInvalid Assignment\n");
}
END_TEST

/* Disks with 2K blocks have two extents in an entry, or block numbers of 16 bits. */
START_TEST(agrees_with_the_original_on_other_formats)
{
    static const char *const disks[] = {"kaypro4-cpm22.img", "morrow-md3-r23.imd",
                                        "cobra-860k.dsk"};
    const char *disk = corpus_path(text("disks/%s", disks[_i]));
    outcome_t ours = assert_same_as_original(
        (script_t){.keys = "STAT C:*.* $S\nSTAT C:DSK:\nSTAT\n",
                   .options = text("-C '%s'", scratch_copy(disk, disks[_i]))});
    ck_assert_contains(ours.out, "   16: Records/ Block\n");
}
END_TEST

START_TEST(the_free_space_is_right_under_a_banked_cpm_3)
{
    run_shell("", "cobra80 disk new --format ibm-3740 b.imd");
    run_t run = run_shell("", "cobra80 exec --system disk -B b.imd -C '%s' --scratch STAT B:",
                          corpus_path("cpm3/z80pack-cpmsim.dsk"));
    ck_assert_contains(run.out, "Bytes Remaining On B: 241k");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_free_space_is_right_under_a_banked_cpm_3);
    add_test_on_our_systems(tests, lists_files_in_order_with_their_sizes);
    tcase_add_test(tests, shows_the_length_of_the_largest_random_file);
    add_test_on_our_systems(tests, describes_and_protects_drives);
    add_test_on_our_systems(tests, assigns_devices);
    tcase_add_loop_test(tests, agrees_with_the_original_on_other_formats, 0, 3);
}
