#include "bios/clock.h"
#include "test/support/support.h"

START_TEST(function_105_is_answered_under_a_system_that_lacks_it)
{
    static const char *const systems[] = {"", "--system personal", "--memory max", "--board 64k"};
    /* It saves the four bytes, and A behind them. */
    assemble(" org 100h\n ld de,80h\n ld c,105\n call 5\n ld (84h),a\n"
             " ld de,5Ch\n ld c,22\n call 5\n ld de,5Ch\n ld c,21\n call 5\n"
             " ld de,5Ch\n ld c,16\n jp 5\n",
             "T.COM");
    const char *system =
        _i < 4 ? systems[_i]
               : text("--system disk -B '%s'", corpus_path("disks/kaypro2-cpm22.img"));
    run_t run = run_shell("", "cobra80 exec --clock 1988-05-17T09:30:40 %s T OUT", system);
    ck_assert_msg(run.status == 0, "%s", run.err);
    buffer_t out = read_file(scratch_path("OUT"));
    ck_assert_mem_eq(out.bytes, "\xCE\x0E\x09\x30", 4);
    ck_assert_uint_eq(out.bytes[4] >> 4, 4);
}
END_TEST

START_TEST(only_real_times_are_read)
{
    static const char *const bad[] = {"1977-12-31T23:59",
                                      "2157-01-01T00:00",
                                      "1983-02-29T00:00",
                                      "2100-02-29T00:00",
                                      "1984-13-01T00:00",
                                      "1984-00-01T00:00",
                                      "1984-01-00T00:00",
                                      "1984-01-01T24:00",
                                      "1984-01-01T00:60",
                                      "1984-01-01",
                                      "1984-01-01T00:00:60",
                                      "1984-1-1T00:00:0",
                                      ""};
    int64_t seconds;
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        ck_assert_msg(!bios_clock_parse(bad[i], &seconds), "%s", bad[i]);
    }
    ck_assert(bios_clock_parse("2000-02-29T12:34:56", &seconds));
    ck_assert_int_eq(seconds, 951827696);
}
END_TEST

START_TEST(the_option_refuses_what_is_no_time)
{
    run_t run = run_shell("", "cobra80 --headless --clock 1988-02-30T10:00");
    ck_assert_int_eq(run.status, 2);
    ck_assert_contains(run.err, "not '1988-02-30T10:00'");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, function_105_is_answered_under_a_system_that_lacks_it, 0, 5);
    tcase_add_test(tests, only_real_times_are_read);
    tcase_add_test(tests, the_option_refuses_what_is_no_time);
}
