/* Whatever befalls the save of a host folder, each file is whole, and no file that the guest kept
 * is lost. Each file of the folder holds a letter, which tells its first name. */
#include "images/format.h"
#include "test/faults/faults.h"

#include <glob.h>
#include <signal.h>
#include <string.h>

enum { KILLED = 128 + SIGKILL, TERMINATED = 128 + SIGTERM, LINE_SIZE = 2, PAGE_SIZE = 256 };

/* The CCP's own commands make no warm boot, so each job is saved all at once, at the end. */
static const struct {
    const char *keys;
    const char *kept;   /* the letters that must be in some file at every moment */
    const char *result; /* as `listing` prints it */
} jobs[] = {
    {"ERA A\nSAVE 0 A\nUSER 3\nSAVE 1 NEW\n", "bc", "A 0\nB b\nC c\n3/NEW 256\n"},
    {"REN T=A\nREN A=B\nREN B=T\n", "abc", "A b\nB a\nC c\n"},
    {"REN D=C\nREN C=B\nREN B=A\n", "abc", "B a\nC b\nD c\n"},
    {"ERA C\nREN C=B\nREN B=A\n", "ab", "B a\nC b\n"},
    {"ERA A\nREN A=B\nSAVE 1 B\n", "bc", "A b\nB 256\nC c\n"},
};
enum { JOBS = sizeof jobs / sizeof *jobs };

static const char guest[] = "--headless risky";
static int job;

static void prepare(int index)
{
    job = index;
    must_run("mkdir pristine && cd pristine && echo a >A && echo b >B && echo c >C");
}

/* A file's letter or, if the guest wrote it, its size. After a failed save it may be padded. */
static const char *describe(const char *path)
{
    buffer_t file = read_file(path);
    const char *bytes = buffer_text(&file);
    if (file.size == LINE_SIZE || file.size == RECORD_SIZE) {
        ck_assert_uint_eq(LINE_SIZE + strspn(bytes + LINE_SIZE, "\x1A"), file.size);
        return text("%.1s", bytes);
    }
    ck_assert_msg(file.size == 0 || file.size == PAGE_SIZE, "%s is torn", path);
    return text("%zu", file.size);
}

/* A hidden file may be deleted, so it does not count. */
static const char *listing(void)
{
    const char *root = scratch_path("risky"), *lines = "";
    glob_t found = {0};
    glob(text("%s/{*,*/*}", root), GLOB_BRACE | GLOB_MARK, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        if (path[strlen(path) - 1] != '/') {
            lines = text("%s%s %s\n", lines, path + strlen(root) + 1, describe(path));
        }
    }
    globfree(&found);
    return lines;
}

static void assert_finished(void)
{
    ck_assert_str_eq(listing(), jobs[job].result);
}

static void assert_nothing_lost_or_torn(void)
{
    const char *files = listing();
    for (const char *letter = jobs[job].kept; *letter; letter++) {
        ck_assert_contains(files, text(" %c\n", *letter));
    }
}

/* Past the last job, they come again on a file system like FAT. */
static void try_job(int index, const char *kind, void (*judge)(const run_t *, bool))
{
    prepare(index % JOBS);
    try_each_moment(&(trial_t){kind, index >= JOBS, jobs[job].keys, guest, judge});
}

static void judge_kill(const run_t *run, bool struck)
{
    ck_assert_int_eq(run->status, struck ? KILLED : 0);
    assert_nothing_lost_or_torn();
    if (!struck) {
        assert_finished();
    }
}

START_TEST(a_kill_at_any_step_loses_no_file)
{
    try_job(_i, "kill", judge_kill);
}
END_TEST

static void judge_termination(const run_t *run, bool struck)
{
    ck_assert_int_eq(run->status, struck ? TERMINATED : 0);
    assert_finished();
}

START_TEST(a_signal_at_any_step_lets_the_save_finish)
{
    try_job(_i, "term", judge_termination);
}
END_TEST

/* The rescued files, laid over the folder, give all that the guest had. */
static void judge_failure(const run_t *run, bool struck)
{
    assert_nothing_lost_or_torn();
    if (run->status != 0) {
        ck_assert(struck && run->status == 1);
        ck_assert_contains(run->err, "risky: not saved: ");
        ck_assert_contains(run->err, "cobra80/unsaved-risky-1 instead");
        must_run("cp -R --remove-destination cobra80/unsaved-risky-1/. risky");
    }
    const char *files = listing();
    for (const char *line = jobs[job].result; *line; line = strchr(line, '\n') + 1) {
        ck_assert_contains(files, text("%.*s\n", (int)strcspn(line, "\n"), line));
    }
}

START_TEST(one_failed_step_loses_nothing)
{
    try_job(_i, "full", judge_failure);
}
END_TEST

START_TEST(a_full_disk_loses_nothing)
{
    try_job(_i, "stays-full", judge_failure);
}
END_TEST

/* A warm boot saves, and then reads the folder again. */
START_TEST(unsaved_changes_outlive_a_warm_boot)
{
    prepare(_i);
    try_each_moment(
        &(trial_t){"stays-full", false, text("%s\3DIR\n", jobs[job].keys), guest, judge_failure});
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_kill_at_any_step_loses_no_file, 0, JOBS + 2);
    tcase_add_loop_test(tests, a_signal_at_any_step_lets_the_save_finish, 0, 2);
    tcase_add_loop_test(tests, one_failed_step_loses_nothing, 0, 3);
    tcase_add_loop_test(tests, a_full_disk_loses_nothing, JOBS, JOBS + 2);
    tcase_add_loop_test(tests, unsaved_changes_outlive_a_warm_boot, 0, 2);
}
