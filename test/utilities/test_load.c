#include "test/utilities/programming.h"

#include <string.h>

#define AT_100 ":03010000010203F6\r\n"
#define CLOSING ":0000000000\r\n"

START_TEST(makes_the_originals_program)
{
    outcome_t run = assert_same_but_for_banners((script_t){
        .keys = "ASM DUMP.ABZ\nLOAD B:DUMP\nLOAD H.XXX\nLOAD EMPTY\nLOAD NO\n",
        .files = (script_file_t[]){{"H.HEX", "junk\r\n" AT_100 ":0101030004F7:00000001FF", 0},
                                   {"EMPTY.HEX", CLOSING, 0},
                                   {0}},
    });
    ck_assert_contains(run.out, "LAST  ADDRESS 0212\nBYTES READ    0113\nRECORDS WRITTEN 03\n");
}
END_TEST

static const struct {
    const char *hex;
    const char *message;
} BAD_FILES[] = {
    {":0301000001020 3F6\r\n", "INVALID HEX DIGIT\nLOAD  ADDRESS 0100\nERROR ADDRESS 0102\n"},
    {AT_100 ":0X", "INVALID HEX DIGIT\n"},
    {":0A0108000102030405060708090A00\r\n",
     "CHECK SUM ERROR \nLOAD  ADDRESS 0108\nERROR ADDRESS 0112\nBYTES READ:\n"
     "0108: 01 02 03 04 05 06 07 08 \n0110: 09 0A \n"},
    {":03000000010203F7\r\n" CLOSING, "ERROR: INVERTED LOAD ADDRESS, LOAD ADDRESS 0000"},
    {":03020000010203F5\r\n" AT_100 CLOSING, "ERROR: INVERTED LOAD ADDRESS, LOAD ADDRESS 0100"},
    {AT_100, "ERROR: DISK READ, LOAD ADDRESS 0103"}, /* last, because the original hangs */
};
enum { BAD_FILE_COUNT = sizeof BAD_FILES / sizeof *BAD_FILES };

static outcome_t load_over_old(setup_t setup, const char *hex)
{
    return run_script(
        setup, (script_t){.keys = "LOAD H\n",
                          .files = (script_file_t[]){{"H.HEX", hex, 0}, {"H.COM", "old", 0}, {0}}});
}

START_TEST(a_bad_file_is_reported_and_leaves_the_old_program)
{
    outcome_t ours = load_over_old(OURS_ON_PLAIN_BOARD, BAD_FILES[_i].hex);
    ck_assert_contains(ours.out, BAD_FILES[_i].message);
    ck_assert_str_eq(outcome_text(&ours, "H.COM"), "old");
    if (_i < BAD_FILE_COUNT - 1) {
        ck_assert_str_eq(ours.out, load_over_old(THEIR_COMMANDS, BAD_FILES[_i].hex).out);
    }
}
END_TEST

START_TEST(gaps_become_zeros)
{
    outcome_t run = load_over_old(OURS_ON_64K_BOARD, AT_100 ":010480000972\r\n" CLOSING);
    const uint8_t wanted[0x400] = {1, 2, 3, [0x380] = 9};
    buffer_t program = outcome_file(&run, "H.COM");
    ck_assert_uint_eq(program.size, sizeof wanted);
    ck_assert_mem_eq(program.bytes, wanted, sizeof wanted);
}
END_TEST

START_TEST(a_full_disk_or_directory_leaves_no_half_program)
{
    script_file_t hex = {"B:H.HEX", AT_100 ":011000000AE5\r\n" CLOSING, 0};
    script_t script = {
        .keys = "LOAD B:H\n",
        .files = _i ? with_entries_left(hex, 1) : (script_file_t[]){hex, filler_leaving(2), {0}},
    };
    const char *message = _i ? "ERROR: NO MORE DIRECTORY SPACE, LOAD" : "ERROR: DISK WRITE, LOAD";
    outcome_t ours = run_script(OURS_ON_PERSONAL, script);
    ck_assert_contains(ours.out, message);
    ck_assert_lacks(ours.directory, "H.COM");
    ck_assert_contains(run_script(THEIR_COMMANDS, script).out, message);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, makes_the_originals_program);
    tcase_add_loop_test(tests, a_bad_file_is_reported_and_leaves_the_old_program, 0,
                        BAD_FILE_COUNT);
    tcase_add_test(tests, gaps_become_zeros);
    tcase_add_loop_test(tests, a_full_disk_or_directory_leaves_no_half_program, 0, 2);
}
