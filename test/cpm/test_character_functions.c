/* Functions 0-12 of our BDOS, as 2.2 and, where the manuals agree, as Personal CP/M. */
#include "test/cpm/rig.h"

#include <string.h>

enum { LINE = 0x200 };

static rig_t *rig;

static const char *read_line(const char *keys, unsigned size)
{
    rig->keys = keys;
    rig->memory[LINE] = size;
    rig_call(rig, F_READ_LINE, LINE);
    return text("%.*s", rig->memory[LINE + 1], &rig->memory[LINE + 2]);
}

START_TEST(function_0_warm_boots)
{
    rig = rig_new(_i, &rig_ibm_3740);
    rig_call(rig, F_BOOT, 0);
    ck_assert_int_eq(rig->outcome, RIG_WARM_BOOTED);
}
END_TEST

START_TEST(function_1_echoes_what_prints)
{
    rig = rig_new(_i, &rig_ibm_3740);
    rig->keys = "a\t\x01\r";
    expect(F_READ_KEY, 0, 'a');
    expect(F_READ_KEY, 0, '\t');
    expect(F_READ_KEY, 0, 1);
    expect(F_READ_KEY, 0, '\r');
    expect_shown("a       \r");
}
END_TEST

START_TEST(functions_2_and_9_expand_tabs_and_pause)
{
    rig = rig_new(_i, &rig_ibm_3740);
    memcpy(&rig->memory[LINE], "b\tc\r\n\td$e", 9);
    rig_call(rig, F_WRITE, 'a');
    rig_call(rig, F_WRITE_STRING, LINE);
    expect_shown("ab      c\r\n        d");

    rig->keys_show = true;
    rig->keys = "\x13q";
    rig_call(rig, F_WRITE, 'x');
    expect(F_KEY_STATUS, 0, 0);
    rig->keys = "\x13\x03";
    rig_call(rig, F_WRITE, 'y');
    ck_assert_int_eq(rig->outcome, RIG_WARM_BOOTED);
    expect_shown("x");
}
END_TEST

START_TEST(functions_3_4_and_5_reach_their_devices)
{
    rig = rig_new(_i, &rig_ibm_3740);
    rig->reader = 0xC1;
    expect(F_READER, 0, 0xC1);
    rig_call(rig, F_PUNCH, 'p');
    rig_call(rig, F_LIST, '\t');
    ck_assert_str_eq(rig_take(&rig->punch), "p");
    ck_assert_str_eq(rig_take(&rig->printer), "\t");
}
END_TEST

START_TEST(function_6_is_raw)
{
    rig = rig_new(_i, &rig_ibm_3740);
    rig->keys_show = true;
    rig->keys = "\x13";
    rig_call(rig, F_DIRECT, '\t');
    expect(F_DIRECT, 0xFF, 0x13);
    expect(F_DIRECT, 0xFF, 0);
    expect_shown("\t");
}
END_TEST

START_TEST(functions_7_and_8_are_the_iobyte)
{
    rig = rig_new(RIG_OURS, &rig_ibm_3740);
    rig_call(rig, F_SET_IOBYTE, 0x95);
    ck_assert_uint_eq(rig->memory[3], 0x95);
    expect(F_GET_IOBYTE, 0, 0x95);
}
END_TEST

static const struct {
    const char *keys, *line, *echo;
} edits[] = {
    {"ab\r", "ab", "ab\r"},
    {"ab\n", "ab", "ab\r"},
    {"abcdefg", "abcde", "abcde\r"},
    {"ab\bc\r", "ac", "ab\b \bc\r"},
    {"ab\177c\r", "ac", "abbc\r"},
    {"\b\177a\r", "a", "a\r"},
    {"\001\b\r", "", "^A\b \b\b \b\r"},
    {"abc\t\b\r", "abc", "abc   \b \b\b \b\b \b\r"},
    {"ab\030c\r", "c", "ab\b \b\b \bc\r"},
    {"ab\025c\r", "c", "ab#\r\n  c\r"},
    {"ab\022c\r", "abc", "ab#\r\n  abc\r"},
    {"a\005b\r", "ab", "a\r\nb\r"},
    {"abc\005d\be\r", "abce", "abc\r\nd#\r\nabce\r"},
    {"a\003\r", "a\003", "a^C\r"},
};

START_TEST(function_10_edits_row_28)
{
    rig = rig_new(RIG_OURS, &rig_ibm_3740);
    rig_call(rig, F_WRITE, 'A');
    rig_call(rig, F_WRITE, '>');
    ck_assert_str_eq(read_line(edits[_i].keys, 5), edits[_i].line);
    expect_shown(text("A>%s", edits[_i].echo));
}
END_TEST

START_TEST(function_10_boots_and_toggles_the_printer)
{
    rig = rig_new(_i, &rig_ibm_3740);
    ck_assert_str_eq(read_line("a\020b\020c\r", 9), "abc");
    ck_assert_str_eq(rig_take(&rig->printer), "b");
    read_line("\003", 9);
    ck_assert_int_eq(rig->outcome, RIG_WARM_BOOTED);
}
END_TEST

START_TEST(function_11_keeps_the_key)
{
    rig = rig_new(_i, &rig_ibm_3740);
    rig->keys_show = true;
    expect(F_KEY_STATUS, 0, 0);
    rig->keys = "k";
    expect(F_KEY_STATUS, 0, _i == RIG_PERSONAL ? 0xFF : 1);
    expect(F_READ_KEY, 0, 'k');
}
END_TEST

START_TEST(function_12_and_unknown_ones)
{
    rig = rig_new(_i, &rig_ibm_3740);
    expect(F_VERSION, 0, _i == RIG_PERSONAL ? 0x28 : 0x22);
    static const unsigned unknown[] = {38, 39, 41, 44, 46, 49, 108, 114, 123, 126, 255};
    for (unsigned i = 0; i < sizeof unknown / sizeof *unknown; i++) {
        expect(unknown[i], 0xFF00, 0);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *const for_both[] = {
        function_0_warm_boots,
        function_1_echoes_what_prints,
        functions_2_and_9_expand_tabs_and_pause,
        functions_3_4_and_5_reach_their_devices,
        function_6_is_raw,
        function_10_boots_and_toggles_the_printer,
        function_11_keeps_the_key,
        function_12_and_unknown_ones,
        NULL,
    };
    rig_add_for_both(tests, for_both);
    tcase_add_test(tests, functions_7_and_8_are_the_iobyte);
    tcase_add_loop_test(tests, function_10_edits_row_28, 0, sizeof edits / sizeof *edits);
}
