/* The snapshots that the first release saved go on as they did there. */
#include "test/support/support.h"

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

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_version_1_snapshot_prints_what_it_did, 0, 4);
}
