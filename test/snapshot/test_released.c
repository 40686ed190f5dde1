/* The snapshots that the first release saved go on as they did there. */
#include "images/hard_disk.h"
#include "test/support/session_rig.h"
#include "test/support/support.h"
#include "tools/session/media.h"
#include "tools/session/snapshot/snapshot.h"

static const char *const names[] = {"plain", "64k", "80k", "folder"};

static void expect_same_output(const char *snapshot, const char *name)
{
    buffer_t expected = read_file(corpus_path(text("released/%s.out", name)));
    run_t run = run_shell(
        "DIR COPY.*\nDIR F*.*\n",
        "cobra80 --headless --scratch --load-snapshot '%s' >out && tr -d '\\r' <out", snapshot);
    ck_assert_msg(run.status == 0, "%s", run.err);
    ck_assert_str_eq(run.out, buffer_text(&expected));
}

START_TEST(a_version_1_snapshot_prints_what_it_did)
{
    expect_same_output(corpus_path(text("released/%s.snap", names[_i])), names[_i]);
}
END_TEST

START_TEST(a_hard_disk_that_was_kept_as_tracks_rejoins_its_file)
{
    run_shell("", "cobra80 disk new --format z80pack-hd h.img");
    session_t *session =
        rig_open_session(text("--scratch --board plain -B %s", scratch_path("h.img")));
    image_t *image = &session->drives[1].file.image;
    disk_t *hard = image->disk;
    image->disk = hard_disk_tracks(hard, &image->format);
    media_connect(session, 1);
    rig_run_to_prompt(session, NULL);
    ck_assert(snapshot_save(session, scratch_path("s.snap"), &(problem_t){""}));
    disk_free(image->disk);
    image->disk = hard;
    media_connect(session, 1);
    rig_close_session(session);
    run_t run = run_shell(
        "SAVE 1 B:Y.COM\n",
        "cobra80 --headless -B h.img --load-snapshot s.snap >/dev/null && cobra80 disk ls h.img");
    ck_assert_contains(run.out, "Y.COM");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_hard_disk_that_was_kept_as_tracks_rejoins_its_file);
    tcase_add_loop_test(tests, a_version_1_snapshot_prints_what_it_did, 0, 4);
}
