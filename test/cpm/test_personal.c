/* The functions that Personal CP/M adds or changes. Its errors are in test_errors.c. */
#include "test/cpm/rig.h"

#include <string.h>

enum { BLOCK = 0x200, STRING = 0x300, RAW = 0x10, ASK = 0xFFFF };

static rig_t *rig;

static void start(void)
{
    rig = rig_new(RIG_PERSONAL, &rig_ibm_3740);
    rig_add_extension(rig);
}

static void put_block(const char *string, unsigned length)
{
    memcpy(&rig->memory[STRING], string, strlen(string));
    rig_set_word(rig, BLOCK, STRING);
    rig_set_word(rig, BLOCK + 2, length);
}

static void echo_to_printer(void)
{
    rig->keys = "\020\r";
    rig->memory[BLOCK] = 1;
    rig_call(rig, F_READ_LINE, BLOCK);
    rig_take(&rig->console);
    rig_take(&rig->printer);
}

static unsigned screen_function(unsigned number)
{
    memcpy(&rig->memory[BLOCK], (uint8_t[]){number, 0x4F, 0x17}, 3);
    return rig_call(rig, F_SCREEN, BLOCK);
}

START_TEST(function_6_gives_the_status_and_loses_no_key)
{
    start();
    rig->keys_show = true;
    expect(F_DIRECT, 0xFE, 0);
    rig->keys = "ab";
    expect(F_DIRECT, 0xFE, 0xFF);
    rig_call(rig, F_WRITE, 'x');
    expect(F_DIRECT, 0xFF, 'a');
    expect(F_DIRECT, 0xFF, 'b');
}
END_TEST

START_TEST(functions_7_and_8_give_the_auxiliary_status)
{
    start();
    rig->extension_result = _i ? 0xFF : 0;
    expect(F_READER_STATUS, 0, rig->extension_result);
    ck_assert_contains(rig_take(&rig->log), "extension 2");
    expect(F_PUNCH_STATUS, 0x55, rig->extension_result);
    ck_assert_contains(rig_take(&rig->log), "extension 3");
    ck_assert_uint_eq(rig->memory[3], 0);
}
END_TEST

START_TEST(function_10_takes_control_x_as_control_u)
{
    start();
    rig->keys = "ab\030c\r";
    rig->memory[BLOCK] = 9;
    rig_call(rig, F_READ_LINE, BLOCK);
    expect_shown("ab#\r\nc\r");
    ck_assert_mem_eq(&rig->memory[BLOCK + 1], "\001c", 2);
}
END_TEST

START_TEST(success_is_0_wherever_the_entry_is)
{
    start();
    rig_put_file(rig, "FIRST", "", 0);
    rig_fcb(rig, FCB, "SECOND");
    expect(F_MAKE, FCB, 0);
    expect(F_WRITE_NEXT, FCB, 0);
    expect(F_CLOSE, FCB, 0);
    expect(F_OPEN, FCB, 0);
    expect(F_SEARCH_FIRST, FCB, 1);
    ck_assert_uint_eq(rig_entry(rig, 0, 1)[S1], 0);
}
END_TEST

START_TEST(system_files_of_user_0_are_shared_for_reading)
{
    static uint8_t contents[130 * RECORD] = {[129 * RECORD] = 'z'};
    start();
    rig_put_file(rig, "SHARED.T\xD8T", contents, sizeof contents);
    rig_put_file(rig, "PRIVATE.TXT", "text", 4);
    rig_call(rig, F_USER, 5);
    rig_call(rig, F_ERROR_MODE, 0xFF);
    rig_fcb(rig, FCB, "PRIVATE.TXT");
    expect(F_OPEN, FCB, FAILED);

    rig_fcb(rig, FCB, "SHARED.TXT");
    expect(F_SEARCH_FIRST, FCB, FAILED);
    expect(F_OPEN, FCB, 0);
    for (unsigned i = 0; i < 130; i++) {
        expect(F_READ_NEXT, FCB, 0);
    }
    ck_assert_uint_eq(rig->memory[DMA], 'z');
    expect(F_READ_RANDOM, FCB, 0);
    expect(F_WRITE_NEXT, FCB, 0x3FF);
    expect(F_WRITE_RANDOM, FCB, 0x3FF);
    expect(F_CLOSE, FCB, 0);
    expect(F_DELETE, FCB, FAILED);

    rig_put_file(rig, "SHARED.TXT", "mine", 4);
    expect(F_OPEN, FCB, 0);
    expect(F_READ_RANDOM, FCB, 0);
    ck_assert_uint_eq(rig->memory[DMA], 'm');
    expect(F_WRITE_RANDOM, FCB, 0);
}
END_TEST

START_TEST(function_48_flushes)
{
    start();
    expect(F_FLUSH, 0, 0);
    ck_assert_contains(rig_take(&rig->log), "extension 1");
    rig->extension_result = 1;
    rig_call(rig, F_ERROR_MODE, 0xFF);
    expect(F_FLUSH, 0, 0x1FF);
}
END_TEST

START_TEST(function_109_makes_output_raw)
{
    start();
    echo_to_printer();
    expect(F_CONSOLE_MODE, ASK, 0);
    rig_call(rig, F_CONSOLE_MODE, 0x100 | RAW);
    expect(F_CONSOLE_MODE, ASK, 0x100 | RAW);
    rig->keys_show = true;
    rig->keys = "\x13";
    put_block("a\t$", 3);
    rig_call(rig, F_WRITE, '\t');
    rig_call(rig, F_WRITE_STRING, STRING);
    rig_call(rig, F_WRITE_BLOCK, BLOCK);
    expect_shown("\ta\ta\t$");
    ck_assert_str_eq(rig_take(&rig->printer), "");
    ck_assert_str_eq(rig->keys, "\x13");
}
END_TEST

START_TEST(function_110_changes_the_delimiter)
{
    start();
    expect(F_DELIMITER, ASK, '$');
    rig_call(rig, F_DELIMITER, 0xFF00 | '#');
    expect(F_DELIMITER, ASK, '#');
    put_block("5$#x", 0);
    rig_call(rig, F_WRITE_STRING, STRING);
    expect_shown("5$");
}
END_TEST

START_TEST(function_111_writes_a_block)
{
    start();
    echo_to_printer();
    put_block("\n$\tbc", 4);
    rig_call(rig, F_WRITE_BLOCK, BLOCK);
    put_block("x", 0);
    rig_call(rig, F_WRITE_BLOCK, BLOCK);
    expect_shown("\n$       b");
    ck_assert_str_eq(rig_take(&rig->printer), "\n$       b");
}
END_TEST

START_TEST(function_112_lists_a_block)
{
    start();
    const char *long_line = text("\t%0299d", 7);
    put_block(long_line, 300);
    rig_call(rig, F_LIST_BLOCK, BLOCK);
    ck_assert_str_eq(rig_take(&rig->printer), long_line);
    expect_shown("");
}
END_TEST

START_TEST(function_113_describes_and_drives_the_screen)
{
    start();
    ck_assert_mem_eq(&rig->memory[screen_function(0)], "\xFF\xFF\x81\x0F", 4);
    ck_assert_mem_eq(&rig->memory[screen_function(1)], "\0\0\0", 4);
    ck_assert_uint_eq(screen_function(2), 79 << 8 | 23);
    ck_assert_str_eq((char *)&rig->memory[screen_function(3)], "\x1B/K");
    ck_assert_uint_eq(screen_function(11), 0);
    ck_assert_str_eq(rig_take(&rig->log), "extension 8 E=11 HL=174F\n");
}
END_TEST

START_TEST(functions_124_and_125_are_not_implemented)
{
    start();
    expect(F_COPY_BYTES, BLOCK, FAILED);
    expect(F_ALTER_BYTES, BLOCK, FAILED);
}
END_TEST

START_TEST(a_standard_bios_is_enough)
{
    rig = rig_new(RIG_PERSONAL, &rig_ibm_3740);
    expect(F_READER_STATUS, 0, 0xFF);
    expect(F_PUNCH_STATUS, 0, 0xFF);
    expect(F_FLUSH, 0, 0);
    ck_assert_mem_eq(&rig->memory[screen_function(0)], "\0\0\0", 4);
    ck_assert_uint_eq(screen_function(12), FAILED);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, function_6_gives_the_status_and_loses_no_key);
    tcase_add_loop_test(tests, functions_7_and_8_give_the_auxiliary_status, 0, 2);
    tcase_add_test(tests, function_10_takes_control_x_as_control_u);
    tcase_add_test(tests, success_is_0_wherever_the_entry_is);
    tcase_add_test(tests, system_files_of_user_0_are_shared_for_reading);
    tcase_add_test(tests, function_48_flushes);
    tcase_add_test(tests, function_109_makes_output_raw);
    tcase_add_test(tests, function_110_changes_the_delimiter);
    tcase_add_test(tests, function_111_writes_a_block);
    tcase_add_test(tests, function_112_lists_a_block);
    tcase_add_test(tests, function_113_describes_and_drives_the_screen);
    tcase_add_test(tests, functions_124_and_125_are_not_implemented);
    tcase_add_test(tests, a_standard_bios_is_enough);
}
