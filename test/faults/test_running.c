/* What reaches an image while the program runs, when it is signalled, and when it may not write. */
#include "test/faults/faults.h"
#include "test/window/desktop.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

enum { SIGNALLED = 128, SIGNALS = 4 };
static const int signals[SIGNALS] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};

/* Writes a count to the first sector of the last track, through the BIOS, as a deferred write. */
static const char writer[] = " org 100h\n"
                             "again: ld hl,(count)\n inc hl\n ld (count),hl\n"
                             " ld c,0\n ld a,27\n call bios\n ld bc,76\n ld a,30\n call bios\n"
                             " ld bc,1\n ld a,33\n call bios\n ld bc,mark\n ld a,36\n call bios\n"
                             " ld c,%d\n ld a,42\n call bios\n"
                             " ld de,done\n ld c,9\n call 5\n"
                             "%s\n"
                             "bios: ld hl,(1)\n ld l,a\n jp (hl)\n"
                             "done: db 'written',13,10,'$'\n"
                             "mark: db 'MARK'\ncount: dw 0\n";

static void make_disk(bool deferred, const char *ending)
{
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    assemble(text(writer, !deferred, ending), "w.com");
    must_run("cobra80 disk new --format ibm-3740 d.img && cobra80 disk put d.img w.com");
}

#define IS_MARKED "tail -c 3328 d.img | grep -qa MARK"

static bool is_running(pid_t pid)
{
    return waitpid(pid, NULL, WNOHANG) == 0;
}

START_TEST(an_idle_drive_is_saved_while_the_program_runs)
{
    make_disk(_i, _i < 2 ? " ld c,1\n call 5\n rst 0" : " jr $");
    running_t program = start_program("one", "--headless --speed 3.5 d.img");
    type_to(&program, "W\n");
    await_success(IS_MARKED);
    ck_assert(is_running(program.pid));
}
END_TEST

START_TEST(a_drive_that_never_rests_is_saved_too)
{
    make_disk(false, " jr again");
    running_t program = start_program("one", "--headless --speed 3.5 d.img");
    type_to(&program, "W\n");
    await_success(IS_MARKED);
    ck_assert(is_running(program.pid));
}
END_TEST

START_TEST(a_signal_saves_a_piped_run)
{
    make_disk(true, _i < SIGNALS ? " jr $" : " ld c,1\n call 5\n rst 0");
    running_t program = start_program("one", "--headless d.img");
    type_to(&program, "W\n");
    await_success("grep -q written one.out");
    kill(program.pid, signals[_i % SIGNALS]);
    ck_assert_int_eq(await_end(program.pid), SIGNALLED + signals[_i % SIGNALS]);
    must_run(IS_MARKED);
}
END_TEST

/* As in `cobra80 | less`, with the reader away. */
START_TEST(a_signal_saves_when_nobody_reads_the_output)
{
    make_disk(true, "more: ld de,done\n ld c,9\n call 5\n jr more");
    must_run("mkfifo pipe");
    int reader = open(scratch_path("pipe"), O_RDWR | O_NONBLOCK | O_CLOEXEC);
    /* --stats has one more line to write after the signal. */
    running_t program = start_program("one", "--headless --stats d.img >pipe 2>&1");
    type_to(&program, "W\n");
    await_success(text("[ $(awk '/^wchar/ { print $2 }' /proc/%d/io) -gt 30000 ] && "
                       "grep -q 'State:.S' /proc/%d/status",
                       program.pid, program.pid));
    while (write(reader, "x", 1) == 1) {
    }
    if (_i == 0) {
        kill(program.pid, SIGTERM);
    } else {
        close(reader);
    }
    ck_assert_int_eq(await_end(program.pid), _i == 0 ? SIGNALLED + SIGTERM : 1);
    must_run(IS_MARKED);
}
END_TEST

static void await_on_terminal(int terminal, const char *wanted)
{
    buffer_t seen = {0};
    while (!strstr(buffer_text(&seen), wanted)) {
        char byte = 0;
        ck_assert_int_eq(read(terminal, &byte, 1), 1);
        buffer_append_byte(&seen, (uint8_t)byte);
    }
    buffer_free(&seen);
}

/* The last case closes the terminal instead. */
START_TEST(a_signal_saves_and_restores_the_terminal)
{
    make_disk(true, " jr $");
    int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct termios before = {0}, during = {0}, after = {0};
    ck_assert(terminal >= 0 && unlockpt(terminal) == 0 && tcgetattr(terminal, &before) == 0);
    setenv("TERM", "xterm", 1);
    running_t program =
        start_program("one", text("--headless --keys 'W\\r' d.img <>%s >&0", ptsname(terminal)));
    await_on_terminal(terminal, "written");
    ck_assert(tcgetattr(terminal, &during) == 0 && during.c_lflag != before.c_lflag);
    if (_i == SIGNALS) {
        close(terminal);
        await_end(program.pid);
    } else {
        kill(program.pid, signals[_i]);
        ck_assert_int_eq(await_end(program.pid), SIGNALLED + signals[_i]);
        ck_assert(tcgetattr(terminal, &after) == 0);
        ck_assert(after.c_lflag == before.c_lflag && after.c_iflag == before.c_iflag &&
                  after.c_oflag == before.c_oflag);
    }
    must_run(IS_MARKED);
}
END_TEST

START_TEST(a_signal_saves_a_window)
{
    make_disk(true, " jr $");
    desktop_start(NULL, "--keys 'W\\r' d.img");
    desktop_await(true, "written");
    desktop_signal(signals[_i]);
    ck_assert_int_eq(desktop_finish(), SIGNALLED + signals[_i]);
    must_run(IS_MARKED);
}
END_TEST

START_TEST(the_second_emulator_on_an_image_cannot_write)
{
    must_run("cobra80 disk new --format ibm-3740 d.imd && ln -s d.imd link && echo x >x");
    running_t first = start_program("one", "--headless d.imd");
    await_success("grep -q 'A>' one.out");
    /* The second round comes after the first emulator has replaced the file. */
    for (int round = 0; round < 2; round++) {
        run_t second = run_shell("SAVE 1 SECOND\n\n", "cobra80 --headless link");
        ck_assert_contains(second.err, "another cobra80; the disk is write-protected");
        ck_assert_contains(run_shell("", "cobra80 disk put d.imd x").err, "another cobra80");
        type_to(&first, text("SAVE 1 FIRST%d\n", round));
        await_success(text("cobra80 disk ls d.imd | grep -q FIRST%d", round));
    }
    close(first.input);
    ck_assert_int_eq(await_end(first.pid), 0);
    ck_assert_lacks(must_run("cobra80 disk ls d.imd"), "SECOND");
    must_run("cobra80 disk put d.imd x");
}
END_TEST

START_TEST(nothing_in_a_read_only_folder_is_written)
{
    const char *disk = _i ? "f" : "f/d.imd";
    must_run("mkdir f && cobra80 disk new --format ibm-3740 f/d.imd && cp -a f was && chmod 555 f");
    run_t run = run_shell("SAVE 1 NEW\n\n", "cobra80 --headless %s", disk);
    ck_assert_contains(run.err, "folder is read-only");
    ck_assert_int_eq(run.status, 0);
    must_run("diff -r f was");
}
END_TEST

START_TEST(a_failed_save_is_tried_again)
{
    must_run("mkdir f && cobra80 disk new --format ibm-3740 f/d.imd");
    running_t program = start_program("one", "--headless f/d.imd");
    await_success("grep -q 'A>' one.out");
    must_run("chmod 555 f");
    type_to(&program, "SAVE 1 NEW\n");
    await_success("grep -q 'not saved: its folder is read-only' one.err");
    must_run("chmod 755 f");
    await_success("sleep 0.4; cobra80 disk ls f/d.imd | grep -q NEW");
    close(program.input);
    ck_assert_int_eq(await_end(program.pid), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_idle_drive_is_saved_while_the_program_runs, 0, 3);
    tcase_add_test(tests, a_drive_that_never_rests_is_saved_too);
    tcase_add_loop_test(tests, a_signal_saves_a_piped_run, 0, 2 * SIGNALS);
    tcase_add_loop_test(tests, a_signal_saves_when_nobody_reads_the_output, 0, 2);
    tcase_add_loop_test(tests, a_signal_saves_and_restores_the_terminal, 0, SIGNALS + 1);
    tcase_add_loop_test(tests, a_signal_saves_a_window, 0, SIGNALS);
    tcase_add_test(tests, the_second_emulator_on_an_image_cannot_write);
    tcase_add_loop_test(tests, nothing_in_a_read_only_folder_is_written, 0, 2);
    tcase_add_test(tests, a_failed_save_is_tried_again);
}
