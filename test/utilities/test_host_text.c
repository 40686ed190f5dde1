/* Text as a host's editor saves it must give what a clean file gives. */
#include "test/utilities/harness.h"

#include <string.h>

static const char SOURCE[] = "\torg 100h\nstart:\tret\n\n\tdw start\n\tend\n";
static const char HEX[] = ":01010000C935\n:0000000000\n";

static const struct {
    const char *file, *lines, *keys, *result, *sign;
} uses[] = {
    {"X.ASM", SOURCE, "ASM X\n", "X.PRN", "0100 C9"},
    {"X.HEX", HEX, "LOAD X\n", "X.COM", "\xC9"},
    {"X.HEX", HEX, "PIP Y.HEX=X.HEX[H]\n", "Y.HEX", "35\r\n"},
    {"X.HEX", HEX, "DDT X.HEX\nD100,100\nG0\n", NULL, "0100 C9"},
    {"X.SUB", "PIP CON:=X.SUB\nDIR X.*\n", "SUBMIT X\n", NULL, "A: X        SUB"},
    {"X.TXT", SOURCE, "TYPE X.TXT\n", NULL, "start:"},
    {"X.TXT", SOURCE, "PIP Y.TXT=X.TXT[N],X.TXT\n", "Y.TXT", "end\r\n\torg"},
    {"X.TXT", SOURCE, "ED X.TXT\n2A\n#T\nE\n", "X.TXT", "\r\n\tend\r\n"},
    {"X.LIB", SOURCE, "ED Y.TXT\nrx\nE\n", "Y.TXT", "\r\n\tend\r\n"},
};

static const char *with_crs(const char *lines)
{
    const char *all = "";
    for (; *lines; lines = strchr(lines, '\n') + 1) {
        all = text("%s%.*s\r\n", all, (int)strcspn(lines, "\n"), lines);
    }
    return all;
}

static outcome_t use_on(int use, const char *contents)
{
    const script_file_t files[] = {{uses[use].file, contents, 0}, {0}};
    return run_script(OURS_ON_PLAIN_BOARD, (script_t){.keys = uses[use].keys, .files = files});
}

START_TEST(a_byte_order_mark_and_lf_alone_change_nothing)
{
    const char *clean = with_crs(uses[_i].lines), *result = uses[_i].result;
    outcome_t wanted = use_on(_i, clean);
    const char *wanted_result = result ? outcome_text(&wanted, result) : wanted.out;
    ck_assert_contains(wanted_result, uses[_i].sign);
    const char *variants[] = {uses[_i].lines, text("\xEF\xBB\xBF%s", uses[_i].lines),
                              text("\xEF\xBB\xBF%s", clean)};
    for (size_t i = 0; i < sizeof variants / sizeof *variants; i++) {
        outcome_t got = use_on(_i, variants[i]);
        ck_assert_str_eq(buffer_text(&got.console), buffer_text(&wanted.console));
        ck_assert_str_eq(result ? outcome_text(&got, result) : got.out, wanted_result);
    }
}
END_TEST

START_TEST(copies_that_are_not_of_text_stay_exact)
{
    const char *bytes = "\xEF\xBB\xBF"
                        "a\nb\n";
    const script_file_t files[] = {{"X.TXT", bytes, 0}, {"M.BAS", "1 A\n\rB\r\nC\nD", 0}, {0}};
    outcome_t run = run_script(
        OURS_ON_PLAIN_BOARD,
        (script_t){.keys = "PIP Y=X.TXT\nPIP Z=X.TXT[OE]\nPIP N=M.BAS[E]\n", .files = files});
    ck_assert_str_eq(outcome_text(&run, "Y"), bytes);
    ck_assert_str_eq(outcome_text(&run, "Z"), bytes);
    ck_assert_str_eq(outcome_text(&run, "N"), files[1].bytes);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_byte_order_mark_and_lf_alone_change_nothing, 0,
                        sizeof uses / sizeof *uses);
    tcase_add_test(tests, copies_that_are_not_of_text_stay_exact);
}
