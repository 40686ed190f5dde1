/* Whatever befalls a save, the image is the old one or the new one, and the changes are not lost
 * while the program lives. The image is reached through a link, and has permissions of its own. */
#include "test/faults/faults.h"

#include <signal.h>
#include <string.h>
#include <sys/stat.h>

enum { MODE = 0640, KILLED = 128 + SIGKILL, TERMINATED = 128 + SIGTERM };

/* With the folder as drive A, the image changes only once, so there is only one new image. */
static const char guest_keys[] = "ERA B:OLD.TXT\n";
static const char guest[] = "--headless --system builtin empty -B risky/link";
static const char put[] = "disk put risky/link new.txt";

static const struct {
    const char *file, *arguments;
    bool plain;
} cases[] = {
    {"disk.imd", guest, false},
    {"disk.img", guest, true},
    {"disk.dsk", guest, false},
    {"disk.imd", put, true},
};
enum { CASES = sizeof cases / sizeof *cases, GUEST_CASES = 2 };

static buffer_t old_image, new_image;

static void prepare(int index)
{
    const char *file = cases[index].file;
    must_run(
        text("mkdir empty pristine && echo old >old.txt && echo new >new.txt && cd pristine && "
             "cobra80 disk new --format ibm-3740 %s && cobra80 disk put %s ../old.txt && "
             "chmod %o %s && ln -s %s link && cp -a . ../risky",
             file, file, MODE, file, file));
    old_image = read_file(scratch_path("risky/link"));
    ck_assert_int_eq(run_shell(guest_keys, "cobra80 %s", cases[index].arguments).status, 0);
    new_image = read_file(scratch_path("risky/link"));
    must_run("! cmp -s risky/link pristine/link");
}

static bool is_same(buffer_t a, buffer_t b)
{
    return a.size == b.size && memcmp(a.bytes, b.bytes, a.size) == 0;
}

static bool image_is_new(void)
{
    const char *path = scratch_path("risky/link");
    struct stat link, file;
    ck_assert(lstat(path, &link) == 0 && S_ISLNK(link.st_mode) && stat(path, &file) == 0);
    ck_assert_uint_eq(file.st_mode & ALLPERMS, MODE);
    buffer_t image = read_file(path);
    ck_assert_msg(is_same(image, old_image) || is_same(image, new_image), "the image is torn");
    return is_same(image, new_image);
}

static void assert_no_litter(void)
{
    ck_assert_lacks(must_run("ls -A risky"), ".cobra80");
}

static void try_case(int index, const char *kind, void (*judge)(const run_t *, bool))
{
    prepare(index);
    try_each_moment(
        &(trial_t){kind, cases[index].plain, guest_keys, cases[index].arguments, judge});
}

static void judge_kill(const run_t *run, bool struck)
{
    ck_assert_int_eq(run->status, struck ? KILLED : 0);
    ck_assert(image_is_new() || struck);
    /* No lock outlives it. */
    must_run("cobra80 disk put --force risky/link new.txt");
}

START_TEST(a_kill_at_any_step_leaves_a_whole_image)
{
    try_case(_i, "kill", judge_kill);
}
END_TEST

static unsigned looks_at_old, looks_at_new;

static void look_at_image(void)
{
    static struct stat seen;
    static bool is_new;
    struct stat now = {0};
    stat(scratch_path("risky/link"), &now);
    if (now.st_ino != seen.st_ino || now.st_size != seen.st_size || now.st_mode != seen.st_mode ||
        memcmp(&now.st_ctim, &seen.st_ctim, sizeof now.st_ctim) != 0) {
        is_new = image_is_new();
        seen = now;
    }
    ++*(is_new ? &looks_at_new : &looks_at_old);
}

START_TEST(the_image_is_whole_at_every_system_call)
{
    prepare(_i);
    watch_each_system_call(guest_keys, cases[_i].arguments, look_at_image);
    ck_assert(looks_at_old > 0 && looks_at_new > 0);
}
END_TEST

static void judge_termination(const run_t *run, bool struck)
{
    ck_assert_int_eq(run->status, struck ? TERMINATED : 0);
    ck_assert(image_is_new());
    assert_no_litter();
}

START_TEST(a_signal_at_any_step_lets_the_save_finish)
{
    try_case(_i, "term", judge_termination);
}
END_TEST

static void judge_guests_failure(const run_t *run, bool struck)
{
    assert_no_litter();
    if (image_is_new()) {
        ck_assert_msg(run->status == 0 || strstr(run->err, "not saved"), "%s", run->err);
        return;
    }
    ck_assert(struck);
    ck_assert_int_eq(run->status, 1);
    ck_assert_contains(run->err, "risky/link: not saved: ");
    ck_assert(strstr(run->err, "No space left") || strstr(run->err, "did not read back"));
    ck_assert_contains(run->err, "cobra80/unsaved-link-1.imd instead");
    ck_assert_contains(must_run("cobra80 disk ls --deleted cobra80/unsaved-link-1.imd"), "OLD");
}

static const char *const failures[] = {"full", "stays-full", "garble"};
enum { FAILURES = sizeof failures / sizeof *failures };

START_TEST(the_changes_of_a_failed_save_are_rescued)
{
    try_case(_i % GUEST_CASES, failures[_i / GUEST_CASES], judge_guests_failure);
}
END_TEST

static void judge_commands_failure(const run_t *run, bool struck)
{
    assert_no_litter();
    ck_assert_int_eq(run->status, image_is_new() ? 0 : 1);
    ck_assert(run->status == 0 || (struck && strstr(run->err, "risky/link: ")));
}

START_TEST(a_disk_command_that_cannot_save_says_so)
{
    try_case(CASES - 1, failures[_i], judge_commands_failure);
}
END_TEST

static void judge_conversion(const run_t *run, bool struck)
{
    (void)struck;
    ck_assert(!image_is_new());
    must_run(text("cmp risky/copy.dsk copy.dsk || { [ %d != 0 ] && [ ! -e risky/copy.dsk ]; }",
                  run->status));
}

START_TEST(a_new_image_appears_whole_or_not_at_all)
{
    prepare(0);
    must_run("cobra80 disk convert pristine/link copy.dsk");
    try_each_moment(&(trial_t){_i % 2 ? "kill" : "stays-full", _i / 2, "",
                               "disk convert risky/link risky/copy.dsk", judge_conversion});
}
END_TEST

START_TEST(with_no_room_anywhere_the_loss_is_told)
{
    prepare(0);
    run_t run = run_shell(guest_keys,
                          "cp -a pristine/. risky && (ulimit -f 1; TMPDIR=. cobra80 %s 2>&1; "
                          "echo status $?) | cat",
                          guest);
    ck_assert_contains(run.out, "could not be saved anywhere");
    ck_assert_contains(run.out, "status 1");
    ck_assert(!image_is_new());
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_kill_at_any_step_leaves_a_whole_image, 0, CASES);
    tcase_add_loop_test(tests, the_image_is_whole_at_every_system_call, 0, CASES);
    tcase_add_loop_test(tests, a_signal_at_any_step_lets_the_save_finish, 0, GUEST_CASES);
    tcase_add_loop_test(tests, the_changes_of_a_failed_save_are_rescued, 0, FAILURES * GUEST_CASES);
    tcase_add_loop_test(tests, a_disk_command_that_cannot_save_says_so, 0, FAILURES);
    tcase_add_loop_test(tests, a_new_image_appears_whole_or_not_at_all, 0, 4);
    tcase_add_test(tests, with_no_room_anywhere_the_loss_is_told);
}
