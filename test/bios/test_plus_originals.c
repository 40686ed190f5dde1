/* Original CP/M 3 systems at work on our BIOS. */
#include "test/debugger/debugging.h"
#include "test/support/session_rig.h"

#include <string.h>

static const char *const systems[] = {"kaypro-spr.logdisk", "adc-super6.img"}; /* banked, and not */

static const char *plus_disk(const char *name)
{
    return corpus_path(text("cpm3/%s", name));
}

static const char *run_plus(const char *options, const char *keys)
{
    run_t run =
        run_shell(keys, "cobra80 --headless --scratch %s '%s'", options, plus_disk(systems[0]));
    ck_assert_msg(run.status == 0, "%s", run.err);
    return run.out;
}

START_TEST(every_transcript_matches)
{
    const char *folder = corpus_path("cpm3");
    const char *names = run_shell("", "cd '%s' && ls *.keys | sed 's/.keys$//'", folder).out;
    unsigned count = 0;
    for (; *names; names = strchr(names, '\n') + 1, count++) {
        const char *stem = text("%s/%.*s", folder, (int)strcspn(names, "\n"), names);
        run_t run = run_shell("",
                              "cobra80 --headless --scratch --system disk \"$(ls '%s'.* | "
                              "grep -v '\\.keys$\\|\\.out$')\" <'%s.keys' >out && tr -d '\\r' <out",
                              stem, stem);
        ck_assert_msg(run.status == 0 && strstr(run.out, "A>"), "%s: %s", stem, run.err);
        ck_assert_str_eq(strstr(run.out, "A>"),
                         (const char *)read_file(text("%s.out", stem)).bytes);
        ck_assert_lacks(run.err, "cannot");
    }
    ck_assert_uint_ge(count, 11);
}
END_TEST

START_TEST(the_clock_is_chosen_by_the_option_or_the_environment)
{
    ck_assert_contains(run_plus("--clock 1988-05-17T09:30", "DATE\n"), "Tue 05/17/88 09:30:0");
    const char *disk = plus_disk(systems[0]);
    const char *command = "SOURCE_DATE_EPOCH=%s TZ=XXX-9 cobra80 --headless --scratch %s '%s'";
    ck_assert_contains(run_shell("DATE\n", command, "579864600", "", disk).out, "05/17/88 09:30");
    ck_assert_contains(run_shell("DATE\n", command, "0", "", disk).out, "01/01/78 00:00");
    ck_assert_contains(run_shell("DATE\n", command, "0", "--clock 1990-01-01T10:00", disk).out,
                       "01/01/90 10:00");
    ck_assert_contains(run_shell("", command, "soon", "", disk).err, "SOURCE_DATE_EPOCH must be");
    ck_assert_contains(run_plus("", "DATE 12/31/99 23:00:00\n DATE\n"), "Fri 12/31/99 23:00:0");
}
END_TEST

START_TEST(stamps_passwords_and_rsxs_work)
{
    const char *out = run_plus("--clock 1988-05-17T09:30",
                               "ERA HELP.HLP\nINITDIR A:\nY\nSET [CREATE=ON,PROTECT=ON]\n"
                               "PIP X.COM=DATE.COM\nDIR X.COM [FULL]\n"
                               "SET X.COM [PASSWORD=OPEN,PROTECT=READ]\nX\nX;OPEN\n"
                               "PUT CONSOLE TO FILE LOG [SYSTEM,NO ECHO]\nNOSUCH\n"
                               "PUT CONSOLE TO CONSOLE\nTYPE LOG\n");
    ck_assert_contains(out, "22 Dir RW       None");
    ck_assert_contains(strstr(out, "22 Dir RW"), " 05/17/88 09:3");
    ck_assert_contains(out, "Password Error");
    ck_assert_contains(out, "Tue 05/17/88");
    ck_assert(strstr(out, "NOSUCH?") > strstr(out, "TYPE LOG"));
}
END_TEST

START_TEST(device_sends_the_console_to_the_printer_too)
{
    run_t run = run_shell("DEVICE CONOUT:=CRT,LPT\nNOSUCH\n",
                          "cobra80 --headless --scratch --list list '%s' >out && cat list",
                          plus_disk(systems[0]));
    ck_assert_contains(run.out, "NOSUCH?");
}
END_TEST

START_TEST(a_profile_runs_only_when_asked)
{
    const char *command = "cobra80 --headless --scratch %s '%s'";
    const char *disk = plus_disk("kaypro-cpm3.logdisk");
    run_t skipped = run_shell("", command, "", disk);
    ck_assert_contains(skipped.err, "skipped PROFILE.SUB");
    ck_assert_str_eq(skipped.out, "\r\nA>");
    ck_assert_contains(
        run_shell("", "cobra80 --headless --scratch --profile '%s' | tr a-z A-Z", disk).out,
        "SETDEF");
}
END_TEST

START_TEST(our_commands_find_the_extension)
{
    run_t run = run_shell("B:EXIT 7\n",
                          "cobra80 disk new --system --format cobra-8 b.imd &&"
                          "cobra80 --headless --scratch '%s' b.imd",
                          plus_disk(systems[_i]));
    ck_assert_int_eq(run.status, 7);
}
END_TEST

static const char *screen(session_t *session)
{
    buffer_t out = {0};
    terminal_copy_text(computer_terminal(&session->computer),
                       (terminal_span_t){0, TERMINAL_ROWS * TERMINAL_COLUMNS}, &out);
    const char *copy = text("%s", buffer_text(&out));
    buffer_free(&out);
    return copy;
}

/* The second disk's directory is the first's, or it is of another format. */
START_TEST(a_changed_disk_is_noticed_with_no_reset)
{
    problem_t problem;
    run_t made =
        run_shell("",
                  "cp '%s' a.img; cobra80 disk new --format ibm-3740 one.imd;"
                  "cobra80 disk new --format %s two.imd; echo 1 >x.txt; echo 2 >y.txt;"
                  "cobra80 disk put one.imd x.txt y.txt; cobra80 disk put two.imd x.txt y.txt",
                  plus_disk(systems[_i % 2]), _i < 2 ? "ibm-3740" : "kaypro4");
    ck_assert_int_eq(made.status, 0);
    session_t *session = rig_open_session("a.img one.imd");
    rig_run_to_prompt(session, NULL);
    rig_run_to_prompt(session, "B:");
    rig_run_to_prompt(session, "DIR");
    ck_assert(session_insert(session, 1, "two.imd", NULL, &problem));
    rig_run_to_prompt(session, "REN NEW.TXT=X.TXT");
    ck_assert_lacks(screen(session), "Error");
    rig_close_session(session);
    ck_assert_contains(run_shell("", "cobra80 disk ls two.imd").out, "NEW.TXT");
    ck_assert_lacks(run_shell("", "cobra80 disk ls one.imd").out, "NEW.TXT");
}
END_TEST

START_TEST(a_snapshot_goes_on_exactly)
{
    const char *options = "--headless --scratch --clock 1988-05-17T09:30";
    const char *disk = plus_disk(systems[_i]);
    const char *keys = "--keys 'DIR\\rSHOW\\rDIR *.COM\\r'";
    run_t run = run_shell("",
                          "set -e; cobra80 %s %s --seconds 20 --save-snapshot whole '%s';"
                          "cobra80 %s %s --seconds 4 --save-snapshot half '%s';"
                          "cobra80 --headless --scratch --load-snapshot half --seconds 16 "
                          "--save-snapshot rest; cmp whole rest",
                          options, keys, disk, options, keys, disk);
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
}
END_TEST

START_TEST(the_debugger_knows_the_banks_and_the_scb)
{
    const char *out = debug_machine(
        text("--scratch --clock 1988-05-17T09:30 '%s'", plus_disk(systems[0])),
        "until key\nbios\nscb\ndump 1:100 1\npoke 0:8000 55\npoke 1:8000 66\ndump 0:8000 1\ndump "
        "1:8000 "
        "1\n"
        "print {SCB+58}\nwatch 0:8000\nbreak program\nkeys DATE\\r\ncontinue\nwho 100\n"
        "delete\nbreak TIME\ncontinue\nback 2000\nrcontinue\n");
    ck_assert_contains(answer_to(out, "until key"), "Bank 0");
    ck_assert_contains(answer_to(out, "bios"), "The guest waits: it is inside CONIN.");
    ck_assert_contains(answer_to(out, "scb"), "version                      31");
    ck_assert_contains(answer_to(out, "dump 1:100 1"), "1:0100  C3");
    ck_assert_contains(answer_to(out, "dump 0:8000 1"), "0:8000  55");
    ck_assert_contains(answer_to(out, "dump 1:8000 1"), "1:8000  66");
    ck_assert_contains(answer_to(out, "print {SCB+58}"), "= 3790");
    ck_assert_contains(answer_to(out, "continue"), "a program's start");
    ck_assert_contains(answer_to(out, "who 100"), "by the BIOS's READ");
    ck_assert_contains(out, "\nTIME:\n");
}
END_TEST

START_TEST(the_trace_names_the_calls)
{
    run_plus("--trace trace", "DATE\n");
    const char *trace = (const char *)read_file(scratch_path("trace")).bytes;
    static const char *const lines[] = {"BDOS 49 Get/Set System Control Block",
                                        "BDOS 152 Parse Filename",
                                        "BDOS 59 Load Overlay",
                                        "BIOS SELMEM bank 0",
                                        "BIOS SETBNK bank 1",
                                        "BIOS TIME get"};
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        ck_assert_contains(trace, lines[i]);
    }
    ck_assert_lacks(trace, "Unknown");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_transcript_matches);
    tcase_add_test(tests, the_clock_is_chosen_by_the_option_or_the_environment);
    tcase_add_test(tests, stamps_passwords_and_rsxs_work);
    tcase_add_test(tests, device_sends_the_console_to_the_printer_too);
    tcase_add_test(tests, a_profile_runs_only_when_asked);
    tcase_add_loop_test(tests, our_commands_find_the_extension, 0, 2);
    tcase_add_loop_test(tests, a_changed_disk_is_noticed_with_no_reset, 0, 4);
    tcase_add_loop_test(tests, a_snapshot_goes_on_exactly, 0, 2);
    tcase_add_test(tests, the_debugger_knows_the_banks_and_the_scb);
    tcase_add_test(tests, the_trace_names_the_calls);
}
