/* What a snapshot does, and never does, to the user's files. */
#include "bios/snapshot.h"
#include "test/support/session_rig.h"
#include "tools/session/snapshot/snapshot.h"

#include <string.h>

#define COBRA80 "cobra80 --headless --system builtin "

static void shell(const char *command)
{
    run_t run = run_shell("", "%s", command);
    ck_assert_msg(run.status == 0, "%s: %s%s", command, run.out, run.err);
}

static void make_snapshot(const char *image)
{
    shell(text("cobra80 disk new --format kaypro2 %s", image));
    ck_assert_int_eq(run_shell("SAVE 1 OLD\n", COBRA80 "--save-snapshot a.snap %s", image).status,
                     0);
}

static const char *const images[] = {"a.imd", "a.dsk", "a.img"};

START_TEST(an_unchanged_image_is_gone_on_with_even_under_another_name)
{
    make_snapshot(images[_i]);
    shell(text("mv %s moved-%s", images[_i], images[_i]));
    run_t run = run_shell("SAVE 1 NEW\n",
                          COBRA80 "--load-snapshot a.snap --format kaypro2 moved-%s", images[_i]);
    ck_assert_str_eq(run.err, "");
    run = run_shell("", "cobra80 disk ls --format kaypro2 moved-%s", images[_i]);
    ck_assert_contains(run.out, "OLD");
    ck_assert_contains(run.out, "NEW");
}
END_TEST

START_TEST(a_changed_image_is_left_alone)
{
    make_snapshot("a.imd");
    shell("echo later >later; cobra80 disk put a.imd later; cp a.imd before.imd");
    run_t run = run_shell("SAVE 1 NEW\nDIR\n", COBRA80 "--load-snapshot a.snap a.imd");
    ck_assert_int_eq(run.status, 0);
    ck_assert_contains(run.out, "A: OLD          : NEW");
    ck_assert_lacks(run.out, "LATER");
    ck_assert_contains(run.err, "a.imd: it has changed since the snapshot");
    ck_assert_contains(run.err, "A: is the snapshot's own copy of a.imd");
    ck_assert_contains(run.err, "Save as");
    ck_assert_contains(run.err, "end with this run");
    shell("cmp a.imd before.imd");
}
END_TEST

START_TEST(no_file_is_written_that_the_user_did_not_name)
{
    shell("mkdir folder; echo text >folder/keep.txt; cobra80 disk new --format kaypro2 b.imd");
    run_shell("", "cobra80 --headless --save-snapshot a.snap -B b.imd -C folder");
    const char *sums = "find . -type f ! -name '.*' ! -name 'std*' | sort | xargs cksum";
    const char *before = run_shell("", "%s", sums).out;
    ck_assert_contains(before, "./cobra80/");
    run_t run = run_shell("SAVE 1 A:X\nSAVE 1 B:X\nSAVE 1 C:X\nERA C:KEEP.TXT\nDIR C:\n",
                          "cobra80 --headless --load-snapshot a.snap");
    ck_assert_contains(run.out, "C: X ");
    ck_assert_contains(run.err, "C: is the snapshot's own copy of folder");
    ck_assert_str_eq(run_shell("", "%s", sums).out, before);
}
END_TEST

START_TEST(a_protected_image_stays_protected)
{
    make_snapshot("a.imd");
    shell(text("cp a.imd before.imd; %s", _i ? "chmod a-w a.imd" : ":"));
    run_t run = run_shell("SAVE 1 NEW\n", COBRA80 "--load-snapshot a.snap %s a.imd",
                          _i ? "" : "--read-only");
    ck_assert_contains(run.err, "A: a.imd is write-protected");
    shell("cmp a.imd before.imd");
}
END_TEST

START_TEST(scratch_changes_never_reach_the_image)
{
    shell("cobra80 disk new --format kaypro2 a.imd; cp a.imd before.imd");
    run_shell("SAVE 1 OLD\n", COBRA80 "--scratch --save-snapshot a.snap a.imd");
    run_t run = run_shell("SAVE 1 NEW\nDIR\n", COBRA80 "--load-snapshot a.snap a.imd");
    ck_assert_contains(run.out, "A: OLD");
    shell("cmp a.imd before.imd");
}
END_TEST

START_TEST(a_copy_asks_to_be_kept_and_can_be)
{
    make_snapshot("a.imd");
    problem_t problem;
    session_t *session = rig_open_session("--load-snapshot a.snap");
    ck_assert(session_save(session));
    rig_run_to_prompt(session, "SAVE 1 NEW");
    ck_assert(!session_save(session));
    ck_assert_contains(session_drive_status(session, 0).save_failure, "snapshot's copy");
    ck_assert(!session_eject(session, 0, false, &problem));
    ck_assert(!session_save_as(session, 0, "a.imd", &problem));
    ck_assert_msg(session_save_as(session, 0, _i ? "kept.img" : "kept.imd", &problem), "%s",
                  problem.text);
    ck_assert(session_save(session));
    rig_run_to_prompt(session, "SAVE 1 NEWER");
    rig_close_session(session);
    ck_assert_lacks(rig_notices(), "end with this run");
    run_t run = run_shell("", "cobra80 disk ls --format kaypro2 kept.*");
    ck_assert_contains(run.out, "OLD");
    ck_assert_contains(run.out, "NEWER");
}
END_TEST

START_TEST(loading_saves_what_was_in_the_drives_first)
{
    make_snapshot("a.imd");
    session_t *session = rig_open_session("a.imd");
    rig_run_to_prompt(session, "SAVE 1 LATER");
    ck_assert(snapshot_load(session, "a.snap", NULL));
    rig_run_to_prompt(session, "ERA OLD");
    rig_close_session(session);
    run_t run = run_shell("", "cobra80 disk ls a.imd");
    ck_assert_contains(run.out, "OLD");
    ck_assert_contains(run.out, "LATER");
}
END_TEST

START_TEST(changes_that_cannot_be_saved_stop_a_load)
{
    make_snapshot("a.imd");
    problem_t problem;
    session_t *session = rig_open_session("a.imd");
    rig_run_to_prompt(session, "SAVE 1 LATER");
    shell("mv a.imd gone.imd");
    buffer_t before = rig_session_state(session);
    ck_assert(!snapshot_load(session, "a.snap", &problem));
    ck_assert_contains(problem.text, "a.snap: the changes to a.imd cannot be saved");
    rig_expect_state(session, before);
    shell("mv gone.imd a.imd");
    rig_close_session(session);
}
END_TEST

static void make_folder_snapshot(void)
{
    shell("mkdir f; echo one >f/m.txt; echo two >f/z.txt; echo gone >f/a.txt");
    run_shell("ERA A.TXT\nSAVE 20 B.BIN\n", COBRA80 "--save-snapshot a.snap f");
}

START_TEST(an_unchanged_folder_is_gone_on_with)
{
    make_folder_snapshot();
    shell("echo extra >f/extra.txt; touch -d 2001-01-01 f/m.txt; cp -p f/m.txt f/B.BIN .");
    run_t run = run_shell("TYPE Z.TXT\nERA Z.TXT\nSAVE 1 NEW\n\003TYPE EXTRA.TXT\n",
                          COBRA80 "--load-snapshot a.snap f");
    ck_assert_str_eq(run.err, "");
    ck_assert_contains(run.out, "two");
    ck_assert_contains(run.out, "\nextra");
    ck_assert_str_eq(run_shell("", "LC_ALL=C ls f").out, "B.BIN\nNEW\nextra.txt\nm.txt\n");
    shell("cmp m.txt f/m.txt && cmp B.BIN f/B.BIN && test ! f/m.txt -nt m.txt");
}
END_TEST

static const char *const folder_changes[] = {"echo ONE >f/m.txt", "rm f/m.txt",
                                             "chmod a-w f/m.txt"};

START_TEST(a_changed_folder_is_left_alone)
{
    make_folder_snapshot();
    shell(text("%s; cp -r f before", folder_changes[_i]));
    run_t run = run_shell("\003TYPE M.TXT\nERA *.TXT\nSAVE 1 NEW\n",
                          COBRA80 "--load-snapshot a.snap --save-snapshot b.snap f");
    ck_assert_contains(run.out, "one");
    ck_assert_contains(run.err, "f: it has changed since the snapshot");
    session_t *session = rig_open_session("--load-snapshot b.snap");
    problem_t problem;
    ck_assert(session_save_as(session, 0, "kept", &problem));
    rig_close_session(session);
    ck_assert_str_eq(run_shell("", "ls kept").out, "B.BIN\nNEW\n");
    shell("diff -r f before");
}
END_TEST

START_TEST(a_file_that_is_being_written_in_a_folder_is_finished)
{
    shell("mkdir f g; seq 20000 >f/from.txt; cp f/from.txt g");
    const char *keys = "--keys 'B:PIP TO.TXT=FROM.TXT\\r'";
    shell(text(COBRA80 "%s --seconds 60 g", keys));
    session_t *session =
        rig_open_session("--keys B:PIP\\x20TO.TXT=FROM.TXT\\r --save-snapshot a.snap f");
    while (mount_revision(&session->drives[0]) < 300) {
        session_run(session, computer_now(&session->computer) + MACHINE_FRAME_TSTATES);
    }
    rig_close_session(session);
    shell("test ! -e f/TO.TXT");
    ck_assert_str_eq(run_shell("", COBRA80 "--load-snapshot a.snap f").err, "");
    shell("test -s f/TO.TXT && diff -r f g");
}
END_TEST

START_TEST(a_snapshot_replaces_only_a_snapshot)
{
    make_snapshot("a.imd");
    shell("cp a.imd before.imd; " COBRA80 "--save-snapshot a.snap a.imd");
    run_t run = run_shell("", COBRA80 "--save-snapshot a.imd");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "a.imd: it is not a snapshot");
    shell("cmp a.imd before.imd");
    run = run_shell("DIR\n", COBRA80 "--scratch --save-snapshot nowhere/a.snap");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "nowhere/a.snap: ");
    ck_assert_str_eq(run.out, "");
}
END_TEST

static const char *const bad_files[][2] = {
    {":", "No such file"},
    {": >bad.snap", "the file is empty"},
    {"cp a.imd bad.snap", "it is not a cobra80 snapshot"},
    {"head -c 20 a.snap >bad.snap", "the snapshot is cut short, inside its header"},
    {"head -c 999 a.snap >bad.snap", "the snapshot is cut short: it has 999 of"},
    {"cat a.snap a.snap >bad.snap", "the snapshot is damaged: it has"},
    {"cp a.snap bad.snap; printf oops | dd of=bad.snap bs=1 seek=999 conv=notrunc",
     "the snapshot is damaged: its checksum"},
    {"cp a.snap bad.snap; printf '\\177' | dd of=bad.snap bs=1 seek=12 conv=notrunc",
     "the snapshot is of version 127"},
};

START_TEST(a_bad_snapshot_is_refused_with_its_name_and_the_cause)
{
    make_snapshot("a.imd");
    shell(bad_files[_i][0]);
    run_t run = run_shell("", COBRA80 "--load-snapshot bad.snap --save-snapshot new.snap");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, text("cobra80: bad.snap: %s", bad_files[_i][1]));
    shell("test ! -e new.snap");
}
END_TEST

static void write_state(const buffer_t *state)
{
    buffer_t file = {0};
    ck_assert(snapshot_pack(state, &file, NULL));
    write_file("bad.snap", file.bytes, file.size);
    buffer_free(&file);
}

/* The checksum is right, so only the ranges stand between the file and the machine. */
START_TEST(an_unsound_state_leaves_the_machine_as_it_was)
{
    make_snapshot("a.imd");
    buffer_t file = read_file(scratch_path("a.snap"));
    buffer_t state = {0};
    ck_assert(snapshot_unpack(file.bytes, file.size, &state, NULL));
    session_t *session = rig_open_session("a.imd");
    rig_run_to_prompt(session, "DIR");
    const size_t sizes[] = {state.size + 1, state.size - 1, state.size - 20000, state.size / 2, 1};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        write_state(&(buffer_t){.bytes = state.bytes, .size = sizes[i]});
        problem_t problem;
        buffer_t before = rig_session_state(session);
        ck_assert(!snapshot_load(session, "bad.snap", &problem));
        ck_assert_contains(problem.text, "bad.snap: the snapshot holds a state that no");
        rig_expect_state(session, before);
    }
    rig_run_to_prompt(session, "SAVE 1 STILL");
    rig_close_session(session);
    ck_assert_contains(run_shell("", "cobra80 disk ls a.imd").out, "STILL");
    buffer_free(&state);
}
END_TEST

START_TEST(one_key_saves_under_a_new_name_and_one_loads_the_last)
{
    session_t *session = rig_open_session("--scratch");
    snapshot_quick_load(session);
    ck_assert_contains(rig_notices(), "no snapshot");
    snapshot_quick_save(session);
    rig_run_to_prompt(session, "DIR");
    snapshot_quick_save(session);
    buffer_t saved = rig_session_state(session);
    rig_close_session(session);
    session = rig_open_session("--scratch");
    snapshot_quick_load(session);
    ck_assert_contains(rig_notices(), "cobra80-002.snap is loaded");
    rig_expect_state(session, saved);
    rig_close_session(session);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_unchanged_image_is_gone_on_with_even_under_another_name, 0, 3);
    tcase_add_test(tests, a_changed_image_is_left_alone);
    tcase_add_test(tests, no_file_is_written_that_the_user_did_not_name);
    tcase_add_loop_test(tests, a_protected_image_stays_protected, 0, 2);
    tcase_add_test(tests, scratch_changes_never_reach_the_image);
    tcase_add_loop_test(tests, a_copy_asks_to_be_kept_and_can_be, 0, 2);
    tcase_add_test(tests, loading_saves_what_was_in_the_drives_first);
    tcase_add_test(tests, changes_that_cannot_be_saved_stop_a_load);
    tcase_add_test(tests, an_unchanged_folder_is_gone_on_with);
    tcase_add_loop_test(tests, a_changed_folder_is_left_alone, 0, 3);
    tcase_add_test(tests, a_file_that_is_being_written_in_a_folder_is_finished);
    tcase_add_test(tests, a_snapshot_replaces_only_a_snapshot);
    tcase_add_loop_test(tests, a_bad_snapshot_is_refused_with_its_name_and_the_cause, 0,
                        sizeof bad_files / sizeof *bad_files);
    tcase_add_test(tests, an_unsound_state_leaves_the_machine_as_it_was);
    tcase_add_test(tests, one_key_saves_under_a_new_name_and_one_loads_the_last);
}
