#include "test/images/sample_disks.h"
#include "tools/session/files.h"

#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static bool replace(const char *name, const char *contents, problem_t *problem)
{
    return host_file_replace(scratch_path(name), (const uint8_t *)contents, strlen(contents),
                             problem);
}

START_TEST(links_and_permissions_are_kept_and_nothing_is_left_behind)
{
    run_shell("", "mkdir -p a/b && echo old >a/b/real && chmod 640 a/b/real && "
                  "ln -s b/real a/near && ln -s \"$PWD/a/near\" a/far && ln -s b/new a/broken");
    ck_assert(replace("a/far", "one", NULL));
    ck_assert(replace("a/broken", "two", NULL));
    run_t run = run_shell("", "cat a/b/real a/b/new; stat -c %%a a/b/real; "
                              "find a -mindepth 1 -printf '%%y:%%f\\n' | sort | xargs");
    ck_assert_str_eq(run.out, "onetwo640\nd:b f:new f:real l:broken l:far l:near\n");
}
END_TEST

START_TEST(what_must_not_be_replaced_is_refused_with_the_reason)
{
    static const char *const cases[][2] = {
        {"locked", "the file is read-only"}, {"shut/file", "its folder is read-only"},
        {"shut", "it is a folder"},          {"pipe", "not an ordinary file"},
        {"loop", "symbolic links"},          {"nowhere/file", "No such file"},
    };
    run_shell("", "mkdir shut; echo old | tee locked >shut/file; chmod a-w locked shut; "
                  "mkfifo pipe; ln -s loop loop");
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        problem_t problem;
        ck_assert(!replace(cases[i][0], "new", &problem));
        ck_assert_contains(problem.text, cases[i][1]);
    }
    ck_assert_str_eq(run_shell("", "chmod u+w shut; cat locked shut/file").out, "old\nold\n");
}
END_TEST

START_TEST(a_write_that_runs_out_of_room_leaves_the_old_file)
{
    run_shell("", "mkdir only; echo old >only/file");
    buffer_t large = sample_noise(1, 300000);
    const char *path = scratch_path("only/file");
    struct rlimit before;
    problem_t problem;
    getrlimit(RLIMIT_FSIZE, &before);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){200000, before.rlim_max});
    bool saved = host_file_replace(path, large.bytes, large.size, &problem);
    setrlimit(RLIMIT_FSIZE, &before);
    ck_assert(!saved);
    ck_assert_contains(problem.text, "it cannot be written");
    ck_assert_str_eq(run_shell("", "ls -A only; cat only/file").out, "file\nold\n");
}
END_TEST

/* Tells of each save. Bounded, so that it ends even if nobody kills it. */
_Noreturn static void save_in_turn(const char *path, const buffer_t versions[2], int told)
{
    for (unsigned i = 0; i < 1000; i++) {
        if (!host_file_replace(path, versions[i % 2].bytes, versions[i % 2].size, NULL) ||
            write(told, "", 1) != 1) {
            break;
        }
    }
    _exit(0);
}

START_TEST(a_kill_leaves_the_old_file_or_the_new)
{
    buffer_t versions[] = {sample_noise(1, 200000), sample_noise(2, 150000)};
    const char *path = scratch_path("file");
    uint64_t seed = 1;
    for (int round = 0; round < 20; round++) {
        int saves[2];
        char byte;
        write_file(path, "neither", 7);
        ck_assert_int_eq(pipe(saves), 0);
        pid_t child = fork();
        ck_assert_int_ge(child, 0);
        if (child == 0) {
            save_in_turn(path, versions, saves[1]);
        }
        close(saves[1]);
        ck_assert_int_eq(read(saves[0], &byte, 1), 1);
        usleep(random_below(&seed, 6000));
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
        close(saves[0]);
        buffer_t now = read_file(path);
        assert_same_bytes(now, versions[now.size == versions[1].size]);
    }
}
END_TEST

START_TEST(reading_refuses_what_is_no_file_and_never_hangs)
{
    static const char *const cases[][2] = {{"folder", "it is a folder"},
                                           {"device", "it is a device"},
                                           {"large", "larger than 1 MB"},
                                           {"absent", "No such file"}};
    run_shell("", "mkdir folder; mkfifo pipe; ln -s /dev/zero device; truncate -s 40M large");
    buffer_t bytes = {0};
    problem_t problem;
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        ck_assert(!host_file_read(scratch_path(cases[i][0]), 1 << 20, &bytes, &problem));
        ck_assert_contains(problem.text, cases[i][1]);
    }
    ck_assert(host_file_read(scratch_path("pipe"), 1 << 20, &bytes, &problem));
    ck_assert_uint_eq(bytes.size, 0);
    buffer_free(&bytes);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, links_and_permissions_are_kept_and_nothing_is_left_behind);
    tcase_add_test(tests, what_must_not_be_replaced_is_refused_with_the_reason);
    tcase_add_test(tests, a_write_that_runs_out_of_room_leaves_the_old_file);
    tcase_add_test(tests, a_kill_leaves_the_old_file_or_the_new);
    tcase_add_test(tests, reading_refuses_what_is_no_file_and_never_hangs);
}
