/* Names between `disk get` and `disk put`. */
#include "test/support/support.h"

#include <string.h>
#include <sys/xattr.h>

enum { DIRECTORY = 2 * 26 * 128, NAME_SIZE = 11 };

static const struct {
    char name[NAME_SIZE + 1];
    bool needs_attribute;
} names[] = {
    {"PL/I    TXT", false}, {"CP/M-NETDOC", false}, {"A\\B     C  ", false},
    {"100%25  TXT", false}, {"50%        ", false}, {"\033[2J       ", true},
    {"low     bas", true},  {"READ ME 1ST", true},  {"        HEX", true},
    {"V1.2    DOC", true},  {"*=?,;:  <> ", true},  {"           ", false},
    {"..         ", true},  {"A\0B        ", true},
};

START_TEST(a_name_comes_back_as_it_was)
{
    if (names[_i].needs_attribute && setxattr(scratch_path(""), "user.test", "", 0, 0) != 0) {
        skip_test("a file system with extended attributes");
    }
    run_shell("", "cobra80 disk new --format ibm-3740 a.img; cp a.img b.img; echo x >X;"
                  "cobra80 disk put a.img X");
    buffer_t image = read_file(scratch_path("a.img"));
    ck_assert_mem_eq(image.bytes + DIRECTORY, "\0X ", 3);
    memcpy(image.bytes + DIRECTORY + 1, names[_i].name, NAME_SIZE);
    write_file(scratch_path("a.img"), image.bytes, image.size);
    run_t run = run_shell("", "cobra80 disk get --format ibm-3740 a.img -o out && "
                              "find out -type f -exec cobra80 disk put b.img {} +");
    ck_assert_msg(run.status == 0, "%s", run.err);
    ck_assert_mem_eq(read_file(scratch_path("b.img")).bytes + DIRECTORY + 1, names[_i].name,
                     NAME_SIZE);
}
END_TEST

START_TEST(a_file_that_is_renamed_on_the_host_has_its_new_name)
{
    run_shell("", ": >new.txt");
    setxattr(scratch_path("new.txt"), "user.cobra80.name", "old     txt", NAME_SIZE, 0);
    ck_assert_contains(run_shell("", "cobra80 disk new --format ibm-3740 a.img;"
                                     "cobra80 disk put a.img new.txt; cobra80 disk ls a.img")
                           .out,
                       "NEW.TXT");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_name_comes_back_as_it_was, 0, sizeof names / sizeof *names);
    tcase_add_test(tests, a_file_that_is_renamed_on_the_host_has_its_new_name);
}
