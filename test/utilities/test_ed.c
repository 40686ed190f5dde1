#include "test/utilities/programming.h"

#include <string.h>

#define Z "\032"
#define POEM "one fish\r\ntwo Fish\r\nred\tfish\r\nblue \001fish\r\nlast\r\n"

static const script_file_t FILES[] = {
    {"F.TXT", POEM, 0},
    {"F.BAK", "older\r\n", 0},
    {"L.LIB", "lib one\r\nlib two\r\n", 0},
    {"BARE.TXT", "one\r\ntwo", 0},
    {0},
};

static const char *const SAME_AS_ORIGINAL[] = {
    /* moving, typing, line numbers and ranges */
    "ED F.TXT\n#A\n#T\n2\n\n-\n0\n5C0T\nT\n0TT\n-T\n-2T\n-B\nT\n-T\n-3C\n\n\nB\n-V\n2T\n\nV\n3:\n"
    "2::4T\n:1T\n4:T\n:4T\n9:T\n0:T\n1::2\n:2\n#\n-#\nb2\n2::3K\nB#T\n70000L\n2Z\nE\n",
    /* bad commands */
    "ED F.TXT\n#A\n+L\nY\nBTY\nE1\n1E\nBE\n T\n--t\n2it\n-a\n-w\n-f\n-r\n-z\n" Z "\nb2m2mt\nE\n",
    /* the flow of text, and starting again */
    "ED F.TXT\n2A\n#T\nA\n0A\nW\nT\n0W\nB#T\n#W\nA\nH\n#A#T\nK\nO\nNO\nY#A#T\n2x\nQ\nxq\ny",
    /* deleting */
    "ED F.TXT\n#a\n5d0lt\n4c-2d0lt\n2c0kt\n2:3c-k\nb#t\n0d0c\n2:2k\n-b-3d\nb#t\n#d\nE\n",
    /* searching and replacing */
    "ED F.TXT\n#a\nffish\n0t\nFfish\nfFish\n0tt\nb2ffish" Z "0tt\nb9ffish\n0tt\nbsfish" Z "cat" Z
    "0lt\n#sfish" Z "Dog\nbfcat\014two" Z "0tt\nbjtwo" Z "-X-" Z "sh" Z "0lt\nbjone" Z "Q" Z
    "zzz\nbjred" Z "!" Z "\014\nbsblue\ngrey\nbSlast" Z "x\n0fo" Z "b#t\nbnlast\n0lt\nnzz\ne\n",
    /* inserting, with its editing keys */
    "ED F.TXT\n#a\niabc\niAbc" Z "\nIabc" Z "T\nia\014b" Z "\n0li\nxY\tz\n\001\014q\nab\bc\177d\n"
    "q\tw\b\be\n\bkill\030new\nk2\025n2\022\005x\n" Z "b#t\n-v\ni\nfoo\nba" Z "v\nI\nUp\n" Z "e\n",
    /* upper case */
    "ED F.TXT\nu\n2a\niabc\ni\ndef\n" Z "rl\nsone" Z "uno\n-u\na\nRL\nrl\nb#t\nU\ne\n",
    /* block moves and libraries */
    "ED F.TXT\n#a\n2x\nx\n-br\nrl\nb#x#x\nr\nb#t\n0x\nr\nrno\n3:-1x\n2x\nh\n#arl" Z "r\nb#t\ne\n",
    /* macros and pages */
    "ED F.TXT\n#a\nbmfo" Z "0tt\nb2mfo" Z "0tt\nb3mlt\nb2m\nbmsfish" Z "x" Z "\nb9m#xr" Z
    "\nb0p\np\n2p\n-p\nb3mia" Z "\ne\n",
    /* new files, a last line with no end, and two drives */
    "ED NEW\ni\nhi\n" Z "e\nED N.TXT\nq\nyED BARE.TXT\n#a#t\n-b0t\nb\n\ne\nED F.TXT B:\n#ak\nh\n"
    "#a#t\nk\nh\n#ak\ne\nA:\nED\n",
    /* a system file */
    "ED L.LIB\n#a\nf12345678901234567890123456789012345678901234567890"
    "12345678901234567890123456789012345678901234567890\ne\nSTAT F.TXT $SYS\nED F.TXT\n",
};

START_TEST(edits_as_the_original_does)
{
    assert_same_as_original((script_t){.keys = SAME_AS_ORIGINAL[_i], .files = FILES});
}
END_TEST

static const char *numbered_lines(unsigned first, unsigned last, const char *word)
{
    buffer_t lines = {0};
    for (unsigned i = first; i <= last; i++) {
        buffer_printf(&lines, "line %u of the %s\r\n", i, word);
    }
    const char *kept = text("%s", buffer_text(&lines));
    buffer_free(&lines);
    return kept;
}

START_TEST(a_file_larger_than_memory_comes_out_as_the_original_makes_it)
{
    script_t script = {
        .keys = "ED B:BIG\n#a\n#w\nnline 500 " Z "0lk\n2nline 7" Z "ix" Z "\nh\nmnof the" Z
                "-3diTHE" Z "\ne\n",
        .files = (script_file_t[]){{"B:BIG", numbered_lines(1, 800, "file"), 0}, {0}},
    };
    outcome_t theirs = run_script(THEIR_COMMANDS, script);
    outcome_t ours = run_script(OURS_ON_THEIR_SYSTEM, script);
    ck_assert_contains(ours.out, "BREAK \">\" AT A");
    ck_assert_contains(outcome_text(&ours, "B:BIG"), "line 7x01 of THE file");
    assert_same_files(&theirs, &ours);
}
END_TEST

START_TEST(a_full_buffer_loses_nothing)
{
    const char *lines = numbered_lines(1, 2000, "file");
    outcome_t run =
        run_script(OURS_ON_64K_BOARD,
                   (script_t){.keys = "ED B:BIG\n#a\n0v\nbsline" Z
                                      "longer\nix\nrl\n#w\nnline 1990 " Z "0lt\ne\n",
                              .files = (script_file_t[]){{"B:BIG", lines, 0}, FILES[2], {0}}});
    ck_assert_contains(run.out, "*0v\n     /3");
    ck_assert_contains(run.out, "longer\n\nBREAK \">\"");
    ck_assert_contains(run.out, " 1990:  line 1990 of the file\n");
    ck_assert(strcmp(outcome_text(&run, "B:BIG"), lines) == 0);
}
END_TEST

static outcome_t edit(const char *keys)
{
    return run_script(OURS_ON_PLAIN_BOARD, (script_t){.keys = keys, .files = FILES});
}

START_TEST(a_read_only_file_is_left_alone_and_the_changes_are_kept)
{
    outcome_t run = edit("STAT F.TXT $R/O\nED F.TXT\n#ak\ne\n");
    ck_assert_contains(run.out, "** FILE IS READ/ONLY **");
    ck_assert_str_eq(outcome_text(&run, "F.TXT"), POEM);
    ck_assert_str_eq(outcome_text(&run, "F.BAK"), "older\r\n");
    ck_assert_str_eq(outcome_text(&run, "F.$$$"), strstr(POEM, "two"));
}
END_TEST

START_TEST(names_that_would_destroy_a_file_do_not)
{
    outcome_t run = edit("PIP B:F.TXT=L.LIB\nED F.TXT B:\nED *.TXT\nPIP X.$$$=L.LIB\nED X.$$$\n"
                         "ED F.BAK\n#ainewer\ne\n");
    ck_assert_contains(run.out, "B:\n\nFILE EXISTS\n");
    ck_assert_str_eq(outcome_text(&run, "F.TXT"), POEM);
    ck_assert_str_eq(outcome_text(&run, "B:F.TXT"), FILES[2].bytes);
    ck_assert_str_eq(outcome_text(&run, "X.$$$"), FILES[2].bytes);
    ck_assert_str_eq(outcome_text(&run, "F.BAK"), "newer\r\nolder\r\n");
}
END_TEST

START_TEST(a_full_disk_or_directory_leaves_the_file)
{
    script_file_t file = {"B:F.TXT", POEM, 0};
    script_t script = {
        .keys = "ED B:F.TXT\n#ak\ne\n",
        .files = _i ? with_entries_left(file, 1) : (script_file_t[]){file, filler_leaving(1), {0}},
    };
    outcome_t run = run_script(OURS_ON_PERSONAL, script);
    ck_assert_contains(run.out, "\nDISK OR DIRECTORY FULL\n");
    ck_assert_str_eq(outcome_text(&run, "B:F.TXT"), POEM);
}
END_TEST

START_TEST(the_originals_faults_are_mended)
{
    outcome_t run = edit("ED F.TXT\n#a\n-9c\nmsfish" Z "cod\nb2jo" Z "-" Z "\014\nbs\014" Z
                         "+\nb3c2t\n-bra:l.lib\ne\n");
    ck_assert_contains(run.out, "\n    2:  red     cod\n");
    ck_assert_str_eq(outcome_text(&run, "F.TXT"),
                     "o-+two-\r\nred\tcod\r\nblue \001cod\r\nlast\r\nlib one\r\nlib two\r\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, edits_as_the_original_does, 0,
                        sizeof SAME_AS_ORIGINAL / sizeof *SAME_AS_ORIGINAL);
    tcase_add_test(tests, a_file_larger_than_memory_comes_out_as_the_original_makes_it);
    tcase_add_test(tests, a_full_buffer_loses_nothing);
    tcase_add_test(tests, a_read_only_file_is_left_alone_and_the_changes_are_kept);
    tcase_add_test(tests, names_that_would_destroy_a_file_do_not);
    tcase_add_loop_test(tests, a_full_disk_or_directory_leaves_the_file, 0, 2);
    tcase_add_test(tests, the_originals_faults_are_mended);
}
