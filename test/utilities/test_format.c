/* FORMAT and CDISK, with the built-in disk in drive A. */
#include "test/support/support.h"

#include <string.h>

static const char *with_disk(const char *options, const char *keys)
{
    run_t run = run_shell(keys, "cobra80 --headless --system builtin %s | tr -d '\\r'", options);
    ck_assert_int_eq(run.status, 0);
    return run.out;
}

static void make_used_disk(const char *format, const char *name)
{
    run_t run = run_shell("",
                          "echo precious >old.txt && cobra80 disk new --format %s %s && "
                          "cobra80 disk put %s old.txt",
                          format, name, name);
    ck_assert_msg(run.status == 0, "%s", run.err);
}

static const struct {
    const char *from, *to, *image, *board;
    unsigned space, records_per_track;
} changes[] = {
    {"cobra-8", "ibm-3740", "b.imd", "64k", 241, 26},
    {"ibm-3740", "cobra-8", "b.img", "plain", 248, 26},
    {"cobra-5", "junior-5", "b.dsk", "plain", 169, 36},
    {"junior-5", "cobra-5", "b.imd", "64k", 198, 40},
    {"cobra-5", "cobra-720", "b.imd", "plain", 698, 36},
    {"cobra-720", "cobra-800", "b.img", "64k", 792, 40},
};

/* What it was, and what to make of it. */
static const char *const two_sided[][2] = {
    {"cobra-720", ""}, {"kaypro4", ""}, {"morrow-md3", ""}, {"cobra-720", "JUNIOR-5"}};

START_TEST(both_sides_are_formatted)
{
    const char *from = two_sided[_i][0], *to = two_sided[_i][1];
    make_used_disk(from, "b.imd");
    run_t filled = run_shell("", "yes precious | head -c 150000 >big.txt &&"
                                 "cobra80 disk put b.imd big.txt && grep -q precious b.imd");
    ck_assert_msg(filled.status == 0, "%s", filled.err);
    ck_assert_contains(
        with_disk("--board plain -B b.imd", text("DIR B:\nFORMAT B: %s\nY\nDIR B:\n", to)),
        "is formatted and verified.\nA>DIR B:\nNO FILE");
    ck_assert_int_eq(run_shell("", "grep -q precious b.imd").status, 1);
    ck_assert(*to || strstr(run_shell("", "cobra80 disk info b.imd").out, from));
}
END_TEST

START_TEST(formats_a_disk_that_then_holds_files)
{
    const char *image = changes[_i].image;
    const char *options = text("--board %s -B %s", changes[_i].board, image);
    make_used_disk(changes[_i].from, image);
    const char *out = with_disk(options, text("DIR B:\nFORMAT B: %s\nY\nSTAT B:\nSTAT B:DSK:\n"
                                              "PIP B:=PIP.COM[V]\n",
                                              changes[_i].to));
    ck_assert_contains(out, "B: is formatted and verified.");
    ck_assert_contains(out, text("Bytes Remaining On B: %uk", changes[_i].space));
    ck_assert_contains(out, text("%u: Sectors/ Track", changes[_i].records_per_track));

    out = with_disk(options, "CDISK B:\nB:PIP CON:=B:OLD.TXT\n");
    ck_assert_contains(out, changes[_i].to);
    ck_assert_contains(out, "NO FILE: B:OLD.TXT");
    ck_assert_int_eq(run_shell("", "cobra80 disk check %s", image).status, 0);
}
END_TEST

START_TEST(a_formatted_disk_boots_with_sys_com)
{
    make_used_disk("cobra-5", "b.imd");
    with_disk("-B b.imd", "FORMAT B:\nYES\nPIP B:=SYS.COM\n");
    run_t run = run_shell("DIR\n", "cobra80 --headless --board 64k b.imd");
    ck_assert_contains(run.out, "A: SYS      COM\r\n");
}
END_TEST

START_TEST(changes_nothing_without_a_yes_and_a_fitting_disk)
{
    make_used_disk("ibm-3740", "b.imd");
    buffer_t before = read_file(scratch_path("b.imd"));
    const char *out = with_disk("-B b.imd", "FORMAT\nFORMAT B:\nN\nFORMAT B: COBRA-8\n\n"
                                            "FORMAT B: COBRA-5\nFORMAT B: KAYPRO2\nFORMAT C:\n"
                                            "FORMAT E:\nFORMAT B\nCDISK B:\n");
    ck_assert_contains(out, "A>FORMAT\nUsage: FORMAT d: [format]\n  ibm-3740");
    ck_assert_contains(out, "as ibm-3740,\nerasing all of it (Y/N)? N\nNothing was changed.");
    ck_assert_contains(out, "as cobra-8,\nerasing all of it (Y/N)? \nNothing was changed.");
    ck_assert_contains(out, "B: holds an 8\" disk");
    ck_assert_contains(out, "KAYPRO2\nUsage: ");
    ck_assert_contains(out, "C: has no disk");
    ck_assert_contains(out, "E:\nUsage: ");
    ck_assert_contains(out, "B\nUsage: ");
    ck_assert_contains(out, "B: 8\"    ibm-3740");
    ck_assert_contains(with_disk("--read-only -B b.imd", "FORMAT B:\n"), "B: is write-protected");
    buffer_t after = read_file(scratch_path("b.imd"));
    ck_assert(after.size == before.size && memcmp(after.bytes, before.bytes, after.size) == 0);
}
END_TEST

START_TEST(cdisk_shows_and_chooses_formats)
{
    make_used_disk("cobra-8", "b.imd");
    make_used_disk("junior-5", "d.imd");
    const char *out = with_disk("--scratch --format ibm-3740 -B b.imd -D d.imd",
                                "CDISK\nDIR B:\nCDISK B: cobra-8\nDIR B:\nCDISK D: COBRA-8\n"
                                "CDISK C: COBRA-8\nCDISK B: X\n");
    ck_assert_contains(out,
                       "A: 8\"    cobra-8\nB: 8\"    ibm-3740\nC: no disk\nD: 5.25\" junior-5\n");
    ck_assert_contains(out, "NO FILE\nA>CDISK B: cobra-8\nB: 8\"    cobra-8\n");
    ck_assert_contains(out, "B: OLD      TXT");
    ck_assert_contains(out, "D: holds a 5.25\" disk");
    ck_assert_contains(out, "C: has no disk");
    ck_assert_contains(out, "Usage: CDISK");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, formats_a_disk_that_then_holds_files, 0,
                        sizeof changes / sizeof *changes);
    tcase_add_loop_test(tests, both_sides_are_formatted, 0, sizeof two_sided / sizeof *two_sided);
    tcase_add_test(tests, a_formatted_disk_boots_with_sys_com);
    tcase_add_test(tests, changes_nothing_without_a_yes_and_a_fitting_disk);
    tcase_add_test(tests, cdisk_shows_and_chooses_formats);
}
