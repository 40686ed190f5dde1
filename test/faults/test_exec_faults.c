/* The host changes a folder while a program of exec is at work in it. Each program waits for a key
 * at the moment that matters. */
#include "test/faults/faults.h"

#include <signal.h>

static const char opens[] = " ld de,5Ch\n ld c,15\n call 5\n";
static const char waits[] = " ld e,'?'\n ld c,2\n call 5\n ld c,1\n call 5\n";
static const char appends[] = " ld de,5Ch\n ld c,35\n call 5\n ld de,5Ch\n ld c,34\n call 5\n";
static const char closes[] = " ld de,5Ch\n ld c,16\n call 5\n";
static const char remakes[] = " ld de,5Ch\n ld c,19\n call 5\n ld de,5Ch\n ld c,22\n call 5\n";

/* The log ends in the middle of a block, or just at the end of one. */
static void make_log(unsigned size)
{
    must_run(text("seq 9000 | head -c %u >LOG; cp LOG .old", size));
}

static running_t start_waiting(const char *name, const char *source, const char *arguments)
{
    assemble(text(" org 100h\n%s rst 0\n", source), text("%s.COM", name));
    running_t program = start_program(text(".%s", name), text("exec %s %s", name, arguments));
    await_success(text("grep -q '?' .%s.out", name));
    return program;
}

static int let_finish(const running_t *program)
{
    type_to(program, "!");
    return await_end(program->pid);
}

static void assert_appended(const char *name, const char *start, const char *word)
{
    must_run(text("cmp -n $(wc -c <%s) %s %s && tail -c 128 %s | grep -aq %s", start, start, name,
                  name, word));
}

static const struct {
    const char *change;
    bool conflicts;
} changes[] = {
    {"touch LOG", false},
    {"cp LOG .new; mv .new LOG", false},
    {"rm LOG", false},
    {"echo more >>LOG", true},
    {"printf X | dd of=LOG conv=notrunc", true},
    {": >LOG", true},
    {"rm LOG; ln -s .old LOG", true},
};
enum { CHANGES = sizeof changes / sizeof *changes };

START_TEST(a_change_during_an_append_leaves_both_versions_whole)
{
    make_log(_i < CHANGES ? 1280 : 8192);
    running_t program =
        start_waiting("ADD", text("%s%s%s%s", opens, waits, appends, closes), "LOG GUEST");
    must_run(text("%s; [ ! -e LOG ] || cp LOG .host", changes[_i % CHANGES].change));
    bool conflicts = changes[_i % CHANGES].conflicts;
    ck_assert_int_eq(let_finish(&program), conflicts);
    assert_appended(conflicts ? "LOG~1" : "LOG", ".old", "GUEST");
    must_run(conflicts ? "cmp LOG .host && grep -q 'beside it, as LOG~1' .ADD.err"
                       : "! test -e LOG~1");
}
END_TEST

START_TEST(a_change_before_the_open_is_simply_appended_to)
{
    make_log(1280);
    running_t program =
        start_waiting("ADD", text("%s%s%s%s", waits, opens, appends, closes), "LOG GUEST");
    must_run("seq 5 9000 | head -c 5120 >LOG; cp LOG .host");
    ck_assert_int_eq(let_finish(&program), 0);
    assert_appended("LOG", ".host", "GUEST");
}
END_TEST

START_TEST(a_version_that_the_guest_has_not_read_is_not_replaced)
{
    if (_i < 2) {
        make_log(1280);
    }
    running_t program = start_waiting(
        "NEW", text("%s%s%s%s%s", waits, _i % 2 ? opens : "", remakes, appends, closes),
        "LOG GUEST");
    must_run("echo edited >LOG");
    ck_assert_int_eq(let_finish(&program), 1);
    ck_assert_str_eq(must_run("cat LOG; grep -ac GUEST LOG~1"), "edited\n1\n");
}
END_TEST

START_TEST(runs_that_append_at_the_same_moment_lose_no_record)
{
    enum { RUNS = 4 };
    running_t programs[RUNS];
    make_log(1280);
    for (int i = 0; i < RUNS; i++) {
        programs[i] =
            start_waiting(text("ADD%d", i), text("%s%s%s%s", opens, waits, appends, closes),
                          text("LOG RUN%d", i));
    }
    for (int i = 0; i < RUNS; i++) {
        type_to(&programs[i], "!");
    }
    int failures = 0;
    for (int i = 0; i < RUNS; i++) {
        failures += await_end(programs[i].pid);
    }
    ck_assert_int_eq(failures, RUNS - 1);
    ck_assert_str_eq(must_run("cat LOG* | grep -ao 'RUN[0-9]' | sort | xargs"),
                     "RUN0 RUN1 RUN2 RUN3\n");
}
END_TEST

START_TEST(jobs_side_by_side_keep_their_temporary_files_apart)
{
    running_t programs[2];
    const char *source =
        text("%s%s%s%s ld de,5Ch\n ld c,19\n call 5\n", remakes, appends, closes, waits);
    for (int i = 0; i < 2; i++) {
        must_run(
            text("printf 'SAVE 1 BEGUN%d\\r\\nTEMP%d T.$$$$$$\\r\\nSAVE 1 DONE%d\\r\\n' >J%d.SUB",
                 i, i, i, i));
        assemble(text(" org 100h\n%s rst 0\n", source), text("TEMP%d.COM", i));
        programs[i] = start_program(text(".%d", i), text("exec SUBMIT J%d", i));
        await_success(text("grep -q '?' .%d.out && test -f BEGUN%d", i, i));
    }
    must_run("! ls | grep -F '$'");
    ck_assert_int_eq(let_finish(&programs[0]) + let_finish(&programs[1]), 0);
    must_run("test -f DONE0 -a -f DONE1 && ! ls | grep -F '$'");
}
END_TEST

START_TEST(a_job_that_is_ended_by_a_signal_leaves_no_script)
{
    assemble(text(" org 100h\n%s rst 0\n", waits), "WAIT.COM");
    must_run("printf 'SAVE 1 MADE\\r\\nWAIT\\r\\nERA MADE\\r\\n' >J.SUB");
    running_t program = start_program(".job", "exec SUBMIT J");
    await_success("grep -q '?' .job.out");
    kill(program.pid, SIGTERM);
    ck_assert_int_eq(await_end(program.pid), 128 + SIGTERM);
    ck_assert_str_eq(must_run("LC_ALL=C ls"), "J.SUB\nMADE\nWAIT.COM\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_change_during_an_append_leaves_both_versions_whole, 0,
                        2 * CHANGES);
    tcase_add_test(tests, a_change_before_the_open_is_simply_appended_to);
    tcase_add_loop_test(tests, a_version_that_the_guest_has_not_read_is_not_replaced, 0, 4);
    tcase_add_test(tests, runs_that_append_at_the_same_moment_lose_no_record);
    tcase_add_test(tests, jobs_side_by_side_keep_their_temporary_files_apart);
    tcase_add_test(tests, a_job_that_is_ended_by_a_signal_leaves_no_script);
}
