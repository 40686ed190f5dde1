/* Standard streams and devices that are closed, full or blocked. */
#include "test/faults/faults.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIGNALLED = 128 };

/* Each bit of the case's number closes one stream. Both commands give notices. */
START_TEST(a_closed_stream_never_leads_to_a_disk)
{
    const char *closing =
        text("%s %s %s", _i & 1 ? "<&-" : "</dev/null", _i & 2 ? ">&-" : "", _i & 4 ? "2>&-" : "");
    must_run("cobra80 disk new --format ibm-3740 d.img && cp d.img before && echo x >x");
    run_t run = run_shell("", "cobra80 --headless --stats --trace - d.img %s", closing);
    ck_assert_int_eq(run.status, _i > 1);
    ck_assert_int_eq(run_shell("", "cobra80 disk put d.img x missing %s", closing).status, 1);
    must_run("cmp d.img before");
    ck_assert_int_eq(run_shell("", "cobra80 disk put d.img x %s", closing).status, 0);
    must_run("cobra80 disk put before x && cmp d.img before");
}
END_TEST

static const char *const printers[] = {
    "--help",
    "--version",
    "exec --help",
    "disk --help",
    "disk ls --help",
    "disk formats",
    "disk get d.imd -o - PIP.COM",
    "exec STAT",
    "--headless --scratch",
    "--headless --scratch --seconds 20",
    "--headless --scratch --debug",
};
enum { PRINTERS = sizeof printers / sizeof *printers };

START_TEST(output_that_cannot_be_written_is_a_failure)
{
    must_run("cobra80 disk new --format cobra-8 --system d.imd");
    for (int closed = 0; closed < 2; closed++) {
        run_t run = run_shell("", "cobra80 %s %s", printers[_i], closed ? ">&-" : ">/dev/full");
        ck_assert_int_eq(run.status, 1);
        ck_assert_contains(run.err, "standard output");
    }
}
END_TEST

/* It makes a file, and then calls one BDOS function for ever. */
static void make_disk(int function)
{
    assemble(text(" org 100h\n ld de,fcb\n ld c,22\n call 5\n ld de,fcb\n ld c,16\n call 5\n"
                  "more: ld e,'x'\n ld c,%d\n call 5\n jr more\nfcb: db 0,'KEPT       '\n ds 24\n",
                  function),
             "w.com");
    must_run("cobra80 disk new --format ibm-3740 d.imd && cobra80 disk put d.imd w.com");
}

static const struct {
    const char *arguments;
    int function;
} blockers[] = {
    {">pipe", 2},         {">pipe 2>&1", 2},    {"--list pipe", 5},       {"--punch pipe", 4},
    {"--reader pipe", 3}, {"--trace pipe", 12}, {"--trace - 2>pipe", 12}, {"--serial-out pipe", 5},
};
enum { BLOCKERS = sizeof blockers / sizeof *blockers };

/* Nobody reads or writes the pipe's other end. */
START_TEST(disks_are_saved_while_a_stream_is_blocked)
{
    make_disk(blockers[_i].function);
    must_run("mkfifo pipe");
    int other_end = open(scratch_path("pipe"), O_RDWR | O_CLOEXEC);
    running_t program = start_program("one", text("--headless d.imd %s", blockers[_i].arguments));
    type_to(&program, "W\n");
    await_success("cobra80 disk ls d.imd | grep -q KEPT");
    ck_assert_int_eq(waitpid(program.pid, NULL, WNOHANG), 0);
    kill(program.pid, SIGTERM);
    ck_assert_int_eq(await_end(program.pid), SIGNALLED + SIGTERM);
    close(other_end);
}
END_TEST

START_TEST(disks_are_saved_while_the_terminal_is_stalled_or_at_the_menu)
{
    make_disk(_i ? 1 : 2);
    int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    ck_assert(terminal >= 0 && unlockpt(terminal) == 0);
    running_t program =
        start_program("one", text("--headless --speed max --keys 'W\\r~' d.imd <>%s >&0 2>&0",
                                  ptsname(terminal)));
    for (char byte = 0; _i && byte != '~';) {
        ck_assert_int_eq(read(terminal, &byte, 1), 1);
    }
    ck_assert_int_eq(write(terminal, "\x1D", _i), _i);
    await_success("cobra80 disk ls d.imd | grep -q KEPT");
    kill(program.pid, SIGTERM);
    ck_assert_int_eq(await_end(program.pid), SIGNALLED + SIGTERM);
    close(terminal);
}
END_TEST

START_TEST(a_slow_reader_gets_every_byte_at_the_same_emulated_time)
{
    must_run("seq 40000 >big.txt");
    const char *command = "echo TYPE BIG.TXT | cobra80 --headless --scratch --stats . 2>&1";
    const char *direct = must_run(text("%s | cksum", command));
    ck_assert_int_gt(strtol(strchr(direct, ' '), NULL, 10), 200000);
    ck_assert_str_eq(must_run(text("%s | { sleep 0.3; cksum; }", command)), direct);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_closed_stream_never_leads_to_a_disk, 1, 8);
    tcase_add_loop_test(tests, output_that_cannot_be_written_is_a_failure, 0, PRINTERS);
    tcase_add_loop_test(tests, disks_are_saved_while_a_stream_is_blocked, 0, BLOCKERS);
    tcase_add_loop_test(tests, disks_are_saved_while_the_terminal_is_stalled_or_at_the_menu, 0, 2);
    tcase_add_test(tests, a_slow_reader_gets_every_byte_at_the_same_emulated_time);
}
