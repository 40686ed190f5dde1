/* A hard disk is saved in place. Whatever befalls that, it reads as the old one or the new one. The
 * file is a short one that has to grow, and the new file takes the blocks of the old. */
#include "test/faults/faults.h"

#include <string.h>

static const char put[] = "disk put --force risky/hard.img new/A.TXT";
static unsigned torn;

static void prepare(void)
{
    must_run(
        "mkdir old new pristine && seq 1 3000 >old/A.TXT && seq 2 9000 >new/A.TXT && "
        "cobra80 disk new --format myz80 pristine/hard.img && chmod 600 pristine/hard.img && "
        "cobra80 disk put pristine/hard.img old/A.TXT && truncate -s 49408 pristine/hard.img && "
        "cp -a pristine risky && cp pristine/hard.img old.img");
    must_run(text("cobra80 %s && cp risky/hard.img new.img", put));
}

/* A reader changes nothing, and the next writer finishes the save. */
static bool reads_as_new(void)
{
    const char *seen =
        must_run("cp risky/hard.img left.img && rm -f read.img && "
                 "cobra80 disk convert risky/hard.img read.img && cmp risky/hard.img left.img && "
                 "for age in old new; do cmp -s read.img $age.img && echo $age; done; true");
    ck_assert_msg(*seen, "the image is torn");
    if (run_shell("", "cmp -s left.img read.img").status != 0) {
        torn++;
        ck_assert_contains(must_run("ls -l risky/*journal"), "-rw-------");
    }
    must_run("! cobra80 disk rm risky/hard.img NONE && cmp risky/hard.img read.img");
    ck_assert_lacks(must_run("ls risky"), "journal");
    return strcmp(seen, "new\n") == 0;
}

static void judge_kill(const run_t *run, bool struck)
{
    (void)run;
    ck_assert(reads_as_new() || struck);
}

START_TEST(a_kill_at_any_step_leaves_the_old_disk_or_the_new)
{
    prepare();
    try_each_moment(&(trial_t){"kill", _i, "", put, judge_kill});
    ck_assert_uint_gt(torn, 0);
}
END_TEST

static void judge_failure(const run_t *run, bool struck)
{
    ck_assert(run->status == 0 || (struck && strstr(run->err, "risky/hard.img: ")));
    const char *same = "cobra80 disk get risky/hard.img A.TXT --text -o - | cmp -s - %s/A.TXT";
    ck_assert(run_shell("", same, "new").status == 0 ||
              (run->status != 0 && run_shell("", same, "old").status == 0));
}

START_TEST(a_save_that_fails_says_so_and_leaves_a_whole_file)
{
    static const char *const kinds[] = {"full", "stays-full", "garble", "term"};
    prepare();
    try_each_moment(&(trial_t){kinds[_i], false, "", put, _i == 3 ? judge_kill : judge_failure});
}
END_TEST

START_TEST(a_journal_is_void_for_an_image_that_has_been_replaced)
{
    prepare();
    for (unsigned moment = 0; run_shell("", "test -e risky/*journal").status != 0; moment++) {
        ck_assert_uint_lt(moment, 20);
        run_shell(
            "",
            "cp old.img risky/hard.img && ASAN_OPTIONS=verify_asan_link_order=0 LD_PRELOAD='%s' "
            "FAULT_FOLDER=risky FAULT=kill FAULT_AT=%u cobra80 %s",
            build_path("test/faults/shim.so"), moment, put);
    }
    must_run("cobra80 disk new --format myz80 other.img && seq 5 6000 >A.TXT && cobra80 disk put "
             "other.img A.TXT && "
             "cp other.img risky/hard.img && ! cobra80 disk rm risky/hard.img NONE && cmp "
             "other.img risky/hard.img");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_kill_at_any_step_leaves_the_old_disk_or_the_new, 0, 2);
    tcase_add_loop_test(tests, a_save_that_fails_says_so_and_leaves_a_whole_file, 0, 4);
    tcase_add_test(tests, a_journal_is_void_for_an_image_that_has_been_replaced);
}
