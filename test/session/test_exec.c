#include "test/support/support.h"

#include <string.h>

/* It sends its page zero from 005Ch to the punch. */
static const char page_dumper[] = " org 100h\n ld hl,5Ch\nnext: ld e,(hl)\n ld c,4\n push hl\n"
                                  " call 5\n pop hl\n inc l\n jr nz,next\n rst 0\n";

static const char *const tails[] = {
    "",
    "one",
    "b:two.txt three.*",
    "a*b.c?d  verylongname.type",
    "=prog",
    "x.y=z",
    "p:",
    "a.b.c d",
    "a,b/c[v]",
    "a_b c",
    ".x ;y",
};

START_TEST(the_tail_and_both_fcbs_are_as_the_ccp_makes_them)
{
    assemble(page_dumper, "PAGE.COM");
    const char *tail = tails[_i];
    run_shell(text("PAGE%s%s\n", *tail ? " " : "", tail), "cobra80 --headless --punch .ccp .");
    run_t run =
        run_shell("", "cobra80 exec --punch .exec page %s", *tail ? text("'%s'", tail) : "");
    ck_assert_int_eq(run.status, 0);
    ck_assert_str_eq(text("%s%s", run.out, run.err), "");
    const uint8_t *ours = read_file(scratch_path(".exec")).bytes;
    const uint8_t *ccps = read_file(scratch_path(".ccp")).bytes;
    ck_assert_mem_eq(ours, ccps, 33);
    ck_assert_mem_eq(ours + 0x24, ccps + 0x24, strlen(tail) + 2);
}
END_TEST

static const struct {
    const char *code;
    int status;
} endings[] = {
    {"ret", 0},
    {"ld c,0\n call 5", 0},
    {"ld de,0FF00h\n ld c,108\n call 5\n rst 0", 1},
    {"ld de,0FFFEh\n ld c,108\n call 5\n ret", 1},
    {"ld de,0FEFFh\n ld c,108\n call 5\n ret", 0},
    {"ld de,0FF00h\n ld c,108\n call 5\n ld de,0FFFFh\n ld c,108\n call 5\n ret", 1},
    {"ld de,0FF00h\n ld c,108\n call 5\n ld de,0\n ld c,108\n call 5\n ret", 0},
    {"ld e,9\n ld c,14\n call 5\n ret", 1},
    {"ld c,28\n call 5\n ld de,5Ch\n ld c,22\n call 5\n ret", 1},
    {"ld c,1\n call 5\n ld c,1\n call 5\n jr $", 0},
    {"ld hl,(1)\n ld l,0\n jp (hl)", 0},
    {"jr $", 1},
};
enum { ENDINGS = sizeof endings / sizeof *endings };

START_TEST(the_status_tells_how_the_program_ended)
{
    const char *system = _i / ENDINGS == 0   ? ""
                         : _i / ENDINGS == 1 ? "--system personal"
                                             : text("--system disk -B '%s'",
                                                    corpus_path("disks/dri-cpm22-orig.dsk"));
    const char *code = endings[_i % ENDINGS].code;
    assemble(text(" org 100h\n %s\n", code), "END.COM");
    run_t run = run_shell("k", "cobra80 exec %s %s END.COM X", system,
                          strcmp(code, "jr $") == 0 ? "--seconds 3" : "");
    ck_assert_int_eq(run.status, endings[_i % ENDINGS].status);
}
END_TEST

START_TEST(an_error_of_a_version_1_bdos_is_status_1)
{
    static const char *const cases[][2] = {
        {"cpm13-tapelib.img", "ld e,1\n ld c,14"},
        {"cpm14-disk4.img", "ld e,1\n ld c,14"},
        {"cpm14-disk4.img", "ld e,9\n ld c,14"},
    };
    assemble(text(" org 100h\n %s\n call 5\n ret\n", cases[_i][1]), "END.COM");
    run_t run = run_shell("", "cobra80 exec --scratch -A '%s' END.COM",
                          corpus_path(text("disks/%s", cases[_i][0])));
    ck_assert_contains(run.out, "ERR");
    ck_assert_int_eq(run.status, 1);
}
END_TEST

START_TEST(a_program_is_found_on_the_host_or_among_ours)
{
    run_shell("", "mkdir bin; printf '\\036!\\016\\002\\303\\005\\000' >bin/Bang.com");
    ck_assert_str_eq(run_shell("", "cobra80 exec bin/BANG").out, "!");
    ck_assert_str_eq(run_shell("", "cobra80 exec -C bin c:bang").out, "!");
    ck_assert_contains(run_shell("", "cobra80 exec stat b:pip.com").out, "B:PIP.COM");
    ck_assert_contains(run_shell("", "mkdir stat.com; cobra80 exec stat").out, "R/W");
    ck_assert_contains(run_shell("", "cobra80 exec b:stat").out, "R/W");
    run_t run = run_shell("", "cobra80 exec bang");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "bang: there is no such program");
    run = run_shell("", "head -c 20000 /dev/zero >BIG.COM; cobra80 exec --memory 20 BIG.COM");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "20000 bytes");
}
END_TEST

static void take_files(const char *disk, const char *names)
{
    ck_assert_int_eq(
        run_shell("", "cobra80 disk get '%s' %s -o .", corpus_path(text("disks/%s", disk)), names)
            .status,
        0);
}

static run_t make(const char *makefile)
{
    return run_shell(makefile, "cat >.rules; MAKEFLAGS= make -s -f .rules </dev/null");
}

START_TEST(a_makefile_builds_with_the_original_asm_and_load)
{
    take_files("dri-cpm22-orig.dsk", "ASM.COM LOAD.COM");
    run_shell(" org 100h\r\n lxi d,msg\r\n mvi c,9\r\n jmp 5\r\nmsg: db 'MADE$'\r\n end\r\n",
              "cat >hi.asm");
    run_t run = make("run: HI.COM\n\tcobra80 exec HI.COM >said\n"
                     "HI.COM: HI.HEX\n\tcobra80 exec LOAD.COM hi\n"
                     "HI.HEX: hi.asm\n\tcobra80 exec ASM.COM hi\n");
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
    ck_assert_str_eq((const char *)read_file(scratch_path("said")).bytes, "MADE");
}
END_TEST

static const struct {
    const char *disk, *files, *keys, *made;
} jobs[] = {
    {"morrow-turbo3.imd", "'TURBO.*' LISTER.PAS", "TURBO\nYOCQMLISTER\nCQ", "LISTER.COM"},
    {"dbase2.img", "'DBASE*.*' ACCNTS.DBF",
     "DBASE\n\nUSE ACCNTS\nCOPY TO TWICE\nUSE TWICE\nAPPEND FROM ACCNTS\nDELETE RECORD 2\nPACK\n"
     "QUIT\n",
     "TWICE.DBF"},
};

START_TEST(programs_give_the_same_files_on_a_folder_as_on_a_floppy)
{
    run_t run =
        run_shell(jobs[_i].keys,
                  "set -e; cat >keys; cobra80 disk get '%s' %s -o folder;"
                  "cobra80 disk new --format kaypro4 a.imd; cobra80 disk put a.imd folder/*;"
                  "cobra80 --headless folder <keys; cobra80 --headless a.imd <keys;"
                  "cobra80 disk get a.imd -o floppy; test -s folder/%s; diff -r folder floppy",
                  corpus_path(text("disks/%s", jobs[_i].disk)), jobs[_i].files, jobs[_i].made);
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
}
END_TEST

START_TEST(a_program_that_input_leaves_waiting_is_told_of)
{
    run_t run = run_shell("", "cobra80 exec ED NOTE");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "ED: it was still waiting for a key");
    ck_assert_int_eq(run_shell("B\n", "cobra80 exec ED NOTE").status, 0);
    ck_assert_str_eq(run_shell("E\n", "cobra80 exec ED NOTE").err, "");
}
END_TEST

START_TEST(a_target_made_again_with_the_same_bytes_gets_a_new_time)
{
    run_t run = run_shell("", "echo a >IN; cobra80 exec PIP OUT=IN; touch -d 2001-01-01 OUT;"
                              "touch -d 2002-01-01 IN; cobra80 exec PIP OUT=IN;"
                              "test OUT -nt IN && date -r IN +%%Y");
    ck_assert_str_eq(run.out, "2002\n");
}
END_TEST

START_TEST(xsub_with_no_ccp_fails)
{
    ck_assert_int_eq(run_shell("", "cobra80 exec XSUB").status, 1);
}
END_TEST

START_TEST(a_batch_console_ends_with_its_file)
{
    run_t run = run_shell("STAT LST:=CRT:,RDR:=PTR:,CON:=BAT:\n",
                          "printf 'DIR PIP.*\\r' >job; cobra80 --headless --scratch --reader job");
    ck_assert_int_eq(run.status, 0);
    ck_assert_contains(run.out, "PIP      COM");
    ck_assert_lacks(run.out, "^Z^Z");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_program_that_input_leaves_waiting_is_told_of);
    tcase_add_test(tests, a_target_made_again_with_the_same_bytes_gets_a_new_time);
    tcase_add_test(tests, xsub_with_no_ccp_fails);
    tcase_add_test(tests, a_batch_console_ends_with_its_file);
    tcase_add_loop_test(tests, the_tail_and_both_fcbs_are_as_the_ccp_makes_them, 0,
                        sizeof tails / sizeof *tails);
    tcase_add_loop_test(tests, the_status_tells_how_the_program_ended, 0, 3 * ENDINGS);
    tcase_add_loop_test(tests, an_error_of_a_version_1_bdos_is_status_1, 0, 3);
    tcase_add_test(tests, a_program_is_found_on_the_host_or_among_ours);
    tcase_add_test(tests, a_makefile_builds_with_the_original_asm_and_load);
    tcase_add_loop_test(tests, programs_give_the_same_files_on_a_folder_as_on_a_floppy, 0, 2);
}
