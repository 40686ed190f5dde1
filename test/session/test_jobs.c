/* exec with SUBMIT jobs and the CCP's own commands, under each kind of system. */
#include "test/support/support.h"

#include <string.h>

static const char *const disks[] = {NULL, NULL, "disks/dri-cpm22-orig.dsk",
                                    "cpm3/z80pack-cpmsim.dsk", "cpm3/adc-super6.img"};
enum { SYSTEMS = sizeof disks / sizeof *disks, FIRST_PLUS = 3 };

static run_t exec(int system, const char *input, const char *command)
{
    const char *option = disks[system] ? text("--system disk -B '%s'",
                                              scratch_copy(corpus_path(disks[system]), ".os"))
                         : system == 1 ? "--system personal"
                                       : "";
    return run_shell(input, "cobra80 exec %s %s", option, command);
}

static void write_text(const char *name, const char *contents)
{
    write_file(scratch_path(name), contents, strlen(contents));
}

static const char *files(void)
{
    return run_shell("", "LC_ALL=C ls | xargs").out;
}

START_TEST(the_ccps_commands_print_only_their_own_output)
{
    write_text("OLD", "A>\r\nNO FILE\r\nWHAT?\r\n");
    run_t run = exec(_i, "", "type old");
    ck_assert_str_eq(run.out, "A>\r\nNO FILE\r\nWHAT?\r\n");
    ck_assert_int_eq(run.status, 0);
    run = exec(_i, "", "REN NEW=OLD");
    ck_assert_str_eq(text("%d%s%s", run.status, run.out, files()), "0NEW\n");
    run = exec(_i, "", "DIR");
    ck_assert_contains(run.out, "A: NEW");
    ck_assert_lacks(run.out, ">");
    ck_assert_int_eq(exec(_i, "", "TYPE OLD").status, 1);
    ck_assert_int_eq(exec(_i, "", "ERA OLD").status, 1);
    ck_assert_int_eq(exec(_i, "", "ERA '*.*'").status, 1);
    ck_assert_int_eq(exec(_i, "Y\n", "ERA '*.*'").status, 0);
    ck_assert_str_eq(files(), "\n");
}
END_TEST

START_TEST(a_job_runs_to_its_end)
{
    write_text("IN", "text\r\n");
    write_text("J.SUB", "ERA NOSUCH.BAK\r\nPIP $1=IN\r\nDIR NOSUCH\r\nREN LAST=IN\r\n");
    run_t run = exec(_i, "", "SUBMIT J COPY");
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
    ck_assert(run.out[run.out_size - 1] == '\n');
    ck_assert_str_eq(files(), "COPY J.SUB LAST\n");
}
END_TEST

static const char *const failures[] = {"NOSUCH", "REN A=B", "CODE", "WAIT", "BADDISK", "OOPS"};
enum { FAILURES = sizeof failures / sizeof *failures };

START_TEST(a_job_stops_at_its_first_failure)
{
    static const char *const programs[FAILURES] = {
        NULL,
        NULL,
        "ld de,0FF00h\n ld c,108\n jp 5",
        "ld c,1\n call 5\n ld c,1\n jp 5",
        "ld e,9\n ld c,14\n jp 5",
        "ld de,text\n ld c,9\n jp 5\ntext: db '2 errors$'",
    };
    const char *name = failures[_i % FAILURES];
    if (programs[_i % FAILURES]) {
        assemble(text(" org 100h\n %s\n", programs[_i % FAILURES]), text("%s.COM", name));
    }
    write_text("FIRST", "");
    write_text("LAST", "");
    write_text("J.SUB", text("ERA FIRST\r\n%s\r\nERA LAST\r\n", name));
    run_t run = exec(_i / FAILURES, "k", "--fail-on '[0-9] errors' SUBMIT J");
    ck_assert_int_eq(run.status, 1);
    ck_assert_lacks(files(), "FIRST");
    ck_assert_contains(files(), "LAST");
    ck_assert_lacks(files(), "$");
}
END_TEST

/* Each loses the job's last line, without a complaint that the CCP makes in its usual form. */
static const char *const losses[] = {"USER 1", "SUBMIT K", "CANCEL", "ERA *.SUB", "SAVE\t1 TAB"};
enum { LOSSES = sizeof losses / sizeof *losses };

START_TEST(a_job_that_loses_a_command_has_failed)
{
    assemble(" org 100h\n ld de,fcb\n ld c,19\n jp 5\nfcb: db 1,'$$$     SUB'\n ds 24\n",
             "CANCEL.COM");
    write_text("K.SUB", "SAVE 1 INNER\r\n");
    write_text("J.SUB", text("%s\r\nSAVE 1 LAST\r\n", losses[_i % LOSSES]));
    run_t run = exec(_i / LOSSES, "", "SUBMIT J");
    ck_assert_msg(run.status == 1, "%s%s", run.out, run.err);
    ck_assert_contains(run.err, "any commands that were left have not run");
    ck_assert_lacks(files(), "LAST");
    ck_assert_lacks(files(), "$");
}
END_TEST

START_TEST(a_job_may_end_by_starting_another)
{
    write_text("K.SUB", "SAVE 1 INNER\r\n");
    write_text("J.SUB", "SAVE 1 FIRST\r\nSUBMIT K\r\n");
    ck_assert_int_eq(exec(_i, "", "SUBMIT J").status, 0);
    ck_assert_str_eq(files(), "FIRST INNER J.SUB K.SUB\n");
}
END_TEST

START_TEST(cp_m_3_gives_its_return_code)
{
    static const char *const codes[] = {"0FF00h", "0FFFEh", "0FEFFh", "0"};
    assemble(text(" org 100h\n ld de,text\n ld c,9\n call 5\n ld de,%s\n ld c,108\n jp 5\ntext: db "
                  "'HI$'\n",
                  codes[_i]),
             "a name.com");
    run_t run = exec(FIRST_PLUS + _i % 2, "", "'a name.com'");
    ck_assert_str_eq(run.out, "HI");
    ck_assert_int_eq(run.status, _i < 2);
    ck_assert_str_eq(files(), "a name.com\n");
}
END_TEST

START_TEST(xsub_feeds_a_program_its_lines)
{
    write_text("J.SUB", "XSUB\r\nPIP\r\nOUT=J.SUB\r\n\r\nREN DONE=OUT\r\n");
    run_t run = exec(0, "", "SUBMIT J");
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
    ck_assert_str_eq(files(), "DONE J.SUB\n");
}
END_TEST

START_TEST(a_script_from_before_is_neither_run_nor_erased)
{
    run_t run = run_shell(
        "", "set -e; : >KEEP; printf '\\010ERA KEEP\\0' >'$$$.SUB'; cobra80 exec DIR; ls >&2;"
            "cobra80 disk new --format kaypro4 .a.imd; cobra80 disk put .a.imd *;"
            "cobra80 exec --system builtin -A .a.imd DIR; cobra80 disk ls .a.imd | grep -c "
            "'KEEP\\|SUB'");
    ck_assert_contains(run.err, "$$$.SUB\nKEEP\n");
    ck_assert_contains(run.out, "\n2\n");
}
END_TEST

START_TEST(a_failed_job_leaves_no_script_on_a_floppy)
{
    write_text("J.SUB", "SAVE 1 MADE\r\nWAIT\r\nERA J.SUB\r\n");
    assemble(" org 100h\n ld c,1\n jp 5\n", "WAIT.COM");
    run_t run =
        run_shell("", "cobra80 disk new --format kaypro4 a.imd; cobra80 disk put a.imd [JW]*;"
                      "cobra80 exec -A a.imd SUBMIT J");
    ck_assert_int_eq(run.status, 1);
    const char *listing = run_shell("", "cobra80 disk ls a.imd").out;
    ck_assert_contains(listing, "MADE");
    ck_assert_contains(listing, "J.SUB");
    ck_assert_lacks(listing, "$");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_ccps_commands_print_only_their_own_output, 0, SYSTEMS);
    tcase_add_loop_test(tests, a_job_runs_to_its_end, 0, SYSTEMS);
    tcase_add_loop_test(tests, a_job_stops_at_its_first_failure, 0, (SYSTEMS - 1) * FAILURES);
    tcase_add_loop_test(tests, a_job_that_loses_a_command_has_failed, 0, FIRST_PLUS * LOSSES);
    tcase_add_loop_test(tests, a_job_may_end_by_starting_another, 0, FIRST_PLUS);
    tcase_add_loop_test(tests, cp_m_3_gives_its_return_code, 0, 4);
    tcase_add_test(tests, xsub_feeds_a_program_its_lines);
    tcase_add_test(tests, a_script_from_before_is_neither_run_nor_erased);
    tcase_add_test(tests, a_failed_job_leaves_no_script_on_a_floppy);
}
