/* A run that is cut by a snapshot ends as an uncut one does. */
#include "bios/snapshot.h"
#include "test/support/session_rig.h"
#include "tools/session/snapshot/snapshot.h"

#include <string.h>

#define KEYS "SAVE\\x209\\x20X.COM\\rDIR\\x20X.*\\r"

enum { SECONDS = 24, STEP = 500 };

static const tstates_t end = (tstates_t)SECONDS * MACHINE_HZ;

static bool is_inside_a_sector(const session_t *session, bool writing)
{
    const fdc_t *fdc = &session->computer.machine.fdc;
    return (fdc->phase == FDC_PHASE_BYTE_DUE || fdc->phase == FDC_PHASE_REQUEST) &&
           fdc->transfer.to_cpu != writing && fdc->transfer.position > 40 &&
           fdc->transfer.position + 40 < fdc->transfer.length;
}

static tstates_t run_into_a_sector(session_t *session, bool writing)
{
    while (!is_inside_a_sector(session, writing) && computer_now(&session->computer) < end) {
        session_run(session, computer_now(&session->computer) + STEP);
    }
    ck_assert(is_inside_a_sector(session, writing));
    return computer_now(&session->computer);
}

static void save(session_t *session, const char *path)
{
    problem_t problem;
    ck_assert_msg(snapshot_save(session, path, &problem), "%s", problem.text);
}

START_TEST(a_cut_inside_a_sector_changes_nothing)
{
    const char *arguments =
        text("--scratch --keys " KEYS " %s", rig_disk_for_board(_i / 2, "a.imd"));
    session_t *uncut = rig_open_session(arguments);
    session_run(uncut, end);
    session_t *cut = rig_open_session(arguments);
    run_into_a_sector(cut, _i % 2);
    save(cut, "cut.snap");
    session_run(cut, end);
    rig_expect_state(cut, rig_session_state(uncut));

    /* Into the machine that has gone on, and into one of another board. */
    session_t *other =
        rig_open_session(_i / 2 == BOARD_PLAIN ? "--scratch" : "--scratch --memory 32");
    session_run(other, MACHINE_HZ / 2);
    session_t *takers[] = {cut, other};
    for (unsigned i = 0; i < 2; i++) {
        ck_assert(snapshot_load(takers[i], "cut.snap", NULL));
        ck_assert(is_inside_a_sector(takers[i], _i % 2));
        session_run(takers[i], end);
        rig_expect_state(takers[i], rig_session_state(uncut));
        rig_close_session(takers[i]);
    }
    rig_close_session(uncut);
}
END_TEST

static buffer_t computer_in(const char *name)
{
    static snapshot_t snapshot;
    buffer_t file = read_file(scratch_path(name));
    buffer_t state = {0};
    memset(&snapshot, 0, sizeof snapshot);
    ck_assert(snapshot_unpack(file.bytes, file.size, &state, NULL));
    ck_assert(snapshot_read_state(&snapshot, state.bytes, state.size, NULL));
    buffer_t computer = snapshot.computer;
    snapshot.computer = state;
    snapshot_free(&snapshot);
    return computer;
}

static run_t run_for(tstates_t time, const char *arguments)
{
    run_t run = run_shell("", "cobra80 --headless --stats --seconds %.9f %s",
                          ((double)time + 0.25) / MACHINE_HZ, arguments);
    ck_assert_msg(run.status == 0, "%s", run.err);
    return run;
}

/* The first run ends in a write, which it finishes for the file's sake; the second goes on. */
START_TEST(nor_through_the_command_line_with_the_image_file)
{
    const char *disk = rig_disk_for_board(_i, "a.imd");
    run_shell("", "cp a.imd first.imd");
    session_t *scout = rig_open_session(text("--scratch --keys " KEYS " %s", disk));
    tstates_t cut = run_into_a_sector(scout, true);
    rig_close_session(scout);

    run_t whole = run_for(end, text("--keys '" KEYS "' --save-snapshot whole.snap %s", disk));
    run_shell("", "mv a.imd whole.imd; cp first.imd a.imd");
    run_t first = run_for(cut - 1, text("--keys '" KEYS "' --save-snapshot cut.snap %s", disk));
    run_t rest =
        run_for(end - (cut - 1), "--load-snapshot cut.snap --save-snapshot end.snap a.imd");

    ck_assert_contains(whole.out, "X        COM");
    ck_assert_str_eq(text("%s%s", first.out, rest.out), whole.out);
    ck_assert_contains(whole.err, rest.err);
    ck_assert_int_eq(run_shell("", "cmp a.imd whole.imd").status, 0);
    buffer_t expected = computer_in("whole.snap");
    buffer_t got = computer_in("end.snap");
    ck_assert(got.size == expected.size && memcmp(got.bytes, expected.bytes, got.size) == 0);
    buffer_free(&expected);
    buffer_free(&got);
}
END_TEST

START_TEST(every_moment_of_a_run_can_be_saved_and_loaded)
{
    const char *arguments = text("--scratch --keys " KEYS " %s", rig_disk_for_board(_i, "a.imd"));
    session_t *uncut = rig_open_session(arguments);
    session_t *cut = rig_open_session(arguments);
    uint64_t seed = 7;
    for (tstates_t time = 0; time < end; time += random_below(&seed, 4 * MACHINE_HZ)) {
        session_run(cut, time);
        save(cut, "cut.snap");
        ck_assert(snapshot_load(cut, "cut.snap", NULL));
    }
    session_run(cut, end);
    session_run(uncut, end);
    rig_expect_state(cut, rig_session_state(uncut));
    rig_close_session(cut);
    rig_close_session(uncut);
}
END_TEST

/* It counts its polls, so the key must come at the very same one. */
static const char poller[] =
    " org 100h\n ld hl,0\n"
    "poll: inc hl\n push hl\n ld c,11\n call 5\n pop hl\n or a\n jr z,poll\n"
    " ld a,l\n and 63\n add a,48\n ld e,a\n ld c,2\n call 5\n rst 0\n";

START_TEST(a_program_that_exec_runs_goes_on_and_gets_its_key_on_time)
{
    assemble(poller, "POLL.COM");
    run_t whole = run_shell("x", "cobra80 exec --stats POLL.COM");
    run_shell("", "cobra80 exec --seconds 1 --save-snapshot cut.snap POLL.COM; rm POLL.COM");
    run_t rest = run_shell("x", "cobra80 --headless --stats --scratch --load-snapshot cut.snap");
    ck_assert_int_eq(rest.status, 0);
    ck_assert_uint_gt(whole.out_size, 0);
    ck_assert_str_eq(rest.out, whole.out);
    ck_assert_str_eq(rest.err, whole.err);
}
END_TEST

START_TEST(the_tape_comes_back)
{
    static const uint8_t tape[] = {3, 0, 0xFF, 0x42, 0xBD};
    write_file(scratch_path("a.tap"), tape, sizeof tape);
    rig_close_session(rig_open_session("--scratch --tape a.tap --save-snapshot a.snap"));
    session_t *session = rig_open_session("--load-snapshot a.snap");
    ck_assert_uint_eq(session->computer.machine.tape.size, sizeof tape);
    ck_assert_mem_eq(session->computer.machine.tape.bytes, tape, sizeof tape);
    rig_close_session(session);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_cut_inside_a_sector_changes_nothing, 0, 6);
    tcase_add_loop_test(tests, nor_through_the_command_line_with_the_image_file, 0, 3);
    tcase_add_loop_test(tests, every_moment_of_a_run_can_be_saved_and_loaded, 0, 3);
    tcase_add_test(tests, a_program_that_exec_runs_goes_on_and_gets_its_key_on_time);
    tcase_add_test(tests, the_tape_comes_back);
}
