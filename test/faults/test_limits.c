/* Each limit of docs/safety.md that a host file can pass is refused by name. The large files are
 * sparse terabytes, so a refusal that came after reading them would never come. */
#include "test/faults/faults.h"
#include "tools/session/folder/listing.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
    const char *arguments, *limit;
} cases[] = {
    {"disk info huge", "32 MB"},
    {"--headless huge", "32 MB"},
    {"disk put d.imd huge", "8 MB"},
    {"disk put --text d.imd huge", "8 MB"},
    {"disk info --diskdefs huge d.imd", "4 MB"},
    {"--headless --scratch --tape huge", "16 MB"},
    {"--headless --scratch --rom huge", "16384 bytes"},
    {"--headless --scratch --load-snapshot huge", "160 MB"},
    {"--headless --scratch --debug-script huge", "16 MB"},
    {"exec ./huge.com", "65536 bytes"},
};

START_TEST(a_huge_file_is_refused_unread)
{
    must_run("cobra80 disk new --format ibm-3740 d.imd && truncate -s 1T huge && ln huge huge.com");
    run_t run = run_shell("", "cobra80 %s", cases[_i].arguments);
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "huge");
    ck_assert_contains(run.err, text("larger than %s", cases[_i].limit));
}
END_TEST

START_TEST(an_endless_pipe_is_refused)
{
    run_t run = run_shell("", "yes | cobra80 disk info /dev/stdin");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "larger than 32 MB");
}
END_TEST

START_TEST(too_many_formats_are_refused_with_the_line)
{
    run_t run =
        run_shell("", "seq 5000 | sed 's/.*/diskdef d&\\nseclen 128\\ntracks 77\\nsectrk 26\\n"
                      "blocksize 1024\\nmaxdir 64\\nboottrk 2\\nend/' >defs && "
                      "cobra80 disk formats --diskdefs defs");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "defs: line ");
    ck_assert_contains(run.err, "more than 4096 formats");
}
END_TEST

START_TEST(a_folder_of_too_many_names_is_refused)
{
    enum { LINKS_TO_A_FILE = 1000 };
    must_run("mkdir f");
    int folder = open(scratch_path("f"), O_RDONLY | O_DIRECTORY);
    int failures = 0;
    for (int i = 0; i <= LISTING_MAX_NAMES; i++) {
        char name[16], first[16];
        snprintf(name, sizeof name, ".%d", i);
        snprintf(first, sizeof first, ".%d", i - i % LINKS_TO_A_FILE);
        failures -= i % LINKS_TO_A_FILE ? linkat(folder, first, folder, name, 0)
                                        : mknodat(folder, name, S_IFREG | S_IRUSR, 0);
    }
    ck_assert_int_eq(failures, 0);
    run_t run = run_shell("", "cobra80 --headless f");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "f: the folder has more than 100000 names");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_huge_file_is_refused_unread, 0, sizeof cases / sizeof *cases);
    tcase_add_test(tests, an_endless_pipe_is_refused);
    tcase_add_test(tests, too_many_formats_are_refused_with_the_line);
    tcase_add_test(tests, a_folder_of_too_many_names_is_refused);
}
