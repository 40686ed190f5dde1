/* exec in a Makefile: tool folders, host paths, line ends, letter case and failures. */
#include "test/faults/faults.h"

#include <stdlib.h>
#include <string.h>

static void write_text(const char *name, const char *contents)
{
    write_file(scratch_path(name), contents, strlen(contents));
}

static const char fingerprint[] = "stat -c '%n %i %s %y %z %a' tools tools/*";

/* It prints its command tail. */
static void make_echo(void)
{
    assemble(" org 100h\n ld hl,81h\nnext: ld a,(hl)\n or a\n ret z\n ld e,a\n ld c,2\n push hl\n"
             " call 5\n pop hl\n inc hl\n jr next\n",
             "ECHO.COM");
}

START_TEST(a_tool_finds_its_files_and_never_changes_them)
{
    /* It appends its command tail to LOG.DAT, and erases OLD.DAT once it has opened it. */
    assemble(" org 100h\n ld de,log\n ld c,15\n call 5\n ld de,log\n ld c,35\n call 5\n ld de,log\n"
             " ld c,34\n call 5\n ld de,log\n ld c,16\n call 5\n ld de,old\n ld c,15\n call 5\n"
             " ld de,old\n ld c,19\n jp 5\nlog: db 0,'LOG     DAT'\n ds 24\n"
             "old: db 0,'OLD     DAT'\n ds 24\n",
             "tool.com");
    must_run("mkdir tools work; mv tool.com tools; printf log >tools/Log.dat; : >tools/OLD.DAT;"
             "printf tools >tools/lib.h; printf tools >tools/both.h; printf work >work/both.h;"
             "chmod a-w tools/*");
    const char *before = must_run(fingerprint);
    must_run("cd work; cobra80 exec --path ../tools TOOL ADDED; export COBRA80_PATH=../tools;"
             "cobra80 exec PIP OUT=LIB.H,BOTH.H; cobra80 exec PIP ../tools/lib.h=BOTH.H");
    ck_assert_str_eq(must_run(fingerprint), before);
    ck_assert_str_eq(
        must_run("cd work; ls; head -c 9 OUT; head -c 3 LOG.DAT; grep -ac ADDED LOG.DAT"),
        "LIB.H\nLOG.DAT\nOUT\nboth.h\ntoolsworklog1\n");
    run_t run = run_shell("", "cobra80 exec --path nosuch DIR");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "nosuch: --path needs a folder");
}
END_TEST

static const char *const tails[][2] = {
    {"src/main.c", " MAIN.C"},
    {"\"$PWD/src/main.c\" -oout/main.com", " MAIN.C -OMAIN.COM"},
    {"out/prog,src/prog=src/main/L", " PROG,PROG1=MAIN/L"},
    {"main.c=src/main.c[v]", " MAIN.C=MAIN1.C[V]"},
    {"'src/a long (2).name.text'", " ALONG2NA.TEX"},
    {"a-long-name.txt", " ALONGNAM.TXT"},
    {"out/a-b.rel=src/a-b.for a-b.txt", " AB.REL=AB.FOR A-B.TXT"},
    {"src/N/E /P:100 nosuch/file.c b:x/y", " SRC/N/E /P:100 NOSUCH/FILE.C B:X/Y"},
};

START_TEST(a_host_path_becomes_a_name_and_a_switch_stays)
{
    make_echo();
    must_run("mkdir src out; touch src/main.c 'src/a long (2).name.text' a-long-name.txt");
    ck_assert_str_eq(must_run(text("cobra80 exec ECHO %s", tails[_i][0])), tails[_i][1]);
}
END_TEST

START_TEST(a_host_path_reaches_its_file)
{
    must_run(
        "mkdir src out work; printf one >src/x.txt; printf two >work/x.txt; ln -s x.txt src/link;"
        "printf ' org 100h\\r\\n ret\\r\\n' >src/Long-Program.asm");
    must_run("cd work; cobra80 exec PIP ../out/the-result.text=../src/x.txt,x.txt,../src/link &&"
             "cobra80 exec ASM ../src/Long-Program && cobra80 exec REN ../out/moved.txt=x.txt");
    ck_assert_str_eq(must_run("head -c 9 out/the*; cat out/moved.txt; echo; ls work src | xargs"),
                     "onetwoonetwo\nsrc: Long-Program.HEX Long-Program.PRN Long-Program.asm link "
                     "x.txt work:\n");
    must_run("cobra80 disk new --format kaypro4 a.imd; cobra80 exec -A a.imd PIP A:=src/x.txt;"
             "cobra80 disk ls a.imd | grep X.TXT");
}
END_TEST

START_TEST(a_result_for_a_folder_that_is_not_there_is_a_failure)
{
    must_run("printf one >a; printf two >b; cobra80 exec PIP I/O.ASM=a; test -f I%2FO.ASM");
    run_t run = run_shell("", "cobra80 exec %s", _i ? "REN out/x.txt=b" : "PIP out/x.txt=b");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "out/: the result does not reach it");
}
END_TEST

START_TEST(text_is_converted_both_ways_and_nothing_else_is)
{
    must_run("printf '\\357\\273\\277one\\ntwo\\r\\n' >a.txt; printf 'x\\0\\n\\032y' >binary.txt;"
             "printf '%126s\\n' '' >full.txt; touch -d 2001-01-01 *");
    must_run(
        "for job in RAW=A.TXT[O] B.TXT=A.TXT,A.TXT C.TXT=BINARY.TXT[O] FULL=FULL.TXT[O]; do "
        "cobra80 exec --text '*.txt' PIP $job; done; cp RAW D; cobra80 exec --text '*.TXT' REN "
        "D.TXT=D");
    ck_assert_str_eq(must_run("head -c 11 RAW; cat B.TXT D.TXT"),
                     "one\r\ntwo\r\n\032one\ntwo\none\ntwo\none\ntwo\n");
    ck_assert_str_eq(must_run("cmp -n 5 binary.txt C.TXT && wc -c <FULL; date -r a.txt +%Y"),
                     "256\n2001\n");
}
END_TEST

START_TEST(a_rewind_gives_a_converted_file_its_own_name_mode_and_bytes)
{
    static const char look[] = "stat -c '%n %a' f/*; cksum f/*";
    must_run("mkdir f; cd f; printf 'a\\nb\\n' >lf.txt; printf 'a\\r\\nb\\n' >Mixed.txt;"
             "printf '\\357\\273\\277a\\r\\n' >mark.txt; chmod 700 *");
    const char *before = must_run(look);
    run_t run =
        run_shell("keys ERA *.TXT\\rDIR\\r\\x03\ncontinue\ngoto 100000\npoke 5000 1\nquit\n",
                  "cobra80 --headless --text '*.txt' --debug f 2>&1");
    ck_assert_contains(run.out, "NO FILE");
    ck_assert_str_eq(must_run(look), before);
}
END_TEST

START_TEST(one_notice_tells_of_line_feeds_alone)
{
    must_run("printf 'a\\n' >lf.mac; cp lf.mac lf2.mac; printf 'a\\r\\n' >crlf.mac");
    run_t run = run_shell("DUMP CRLF.MAC\nDUMP LF.MAC\nDUMP LF2.MAC\n", "cobra80 --headless .");
    ck_assert_str_eq(run.err, "cobra80: lf.mac: its lines end in LF alone, and most CP/M programs "
                              "need CR LF; --text '*.mac' converts it\n");
    ck_assert_str_eq(run_shell("", "cobra80 exec --text '*.mac' DUMP LF.MAC").err, "");
    ck_assert_str_eq(run_shell("", "cobra80 exec PIP OUT=LF.MAC").err, "");
}
END_TEST

START_TEST(new_files_can_get_lower_case_names)
{
    must_run(": >IN.TXT; : >OLD.TXT; for to in NEW.TXT OLD.TXT; do "
             "cobra80 exec --lower-case PIP $to=IN.TXT; done");
    ck_assert_str_eq(must_run("ls"), "IN.TXT\nOLD.TXT\nnew.txt\n");
}
END_TEST

START_TEST(a_printed_text_can_be_a_failure)
{
    static const struct {
        const char *options, *printed;
        int status;
    } cases[] = {
        {"--fail-on X --fail-on 'BAD THING'", "a bad thing happened", 1},
        {"--fail-on '[0-9] FATAL'", "12 fatal", 1},
        {"--fail-on '[0-9] FATAL'", "no fatal", 0},
        {"--fail-on '[1-9A-C ]X'", "0x dx", 0},
        {"--fail-on '[1-9A-C ]X'", "0x bx", 1},
        {"--fail-on '[V]'", "v", 0},
        {"--fail-on '[V]'", "'[v]'", 1},
        {"--fail-on bad", "bad", 0},
        {"--fail-on ''", "", 2},
    };
    make_echo();
    run_t run = run_shell("", "cobra80 exec %s ECHO %s", cases[_i].options, cases[_i].printed);
    ck_assert_int_eq(run.status, cases[_i].status);
    ck_assert_int_eq(strstr(run.err, "--fail-on") != NULL, run.status != 0);
}
END_TEST

/* The one in docs/exec.md. */
static const char fortran_makefile[] =
    "CPM = cobra80 exec --path ../tools --lower-case --text '*.for'\n"
    "all: a.com b.com c.com d.com\n"
    ".DELETE_ON_ERROR:\n.SECONDARY:\n"
    "%.rel: %.for\n\t$(CPM) --fail-on 'Fatal Error' F80 =$*\n"
    "%.com: %.rel\n\t$(CPM) --fail-on '* [0-9]' LINK-80 $*,$*/N/E\n";

static void write_fortran(char name, const char *statement)
{
    write_text(
        text("work/%c.for", name),
        text("      %s\n      WRITE(1,10) I\n10    FORMAT(' ANSWER',I3)\n      END\n", statement));
}

START_TEST(a_makefile_builds_fortran_from_a_tool_folder)
{
    unsetenv("MAKEFLAGS");
    must_run(
        text("mkdir work; cobra80 disk get '%s' -o tools", corpus_path("disks/bascom-f80.img")));
    const char *before = must_run(fingerprint);
    write_text("work/Makefile", fortran_makefile);
    for (int i = 0; i < 4; i++) {
        write_fortran((char)('a' + i), text("I=6*%d", 7 + i));
    }
    must_run("cd work; make -j4 && make -q");
    ck_assert_contains(must_run("cd work; cobra80 exec a.com"), "ANSWER 42");
    ck_assert_contains(must_run("cd work; cobra80 exec d.com"), "ANSWER 60");
    must_run("cd work; touch -d 2001-01-01 b.rel b.com; ! make -q && make -j4 && make -q");
    ck_assert_str_eq(must_run("ls work | xargs"),
                     "Makefile a.com a.for a.rel b.com b.for b.rel c.com "
                     "c.for c.rel d.com d.for d.rel\n");
    write_fortran('c', "I=)6*");
    write_fortran('d', "CALL NOSUCH");
    must_run("cd work; touch -d 2001-01-01 [cd].rel; ! make c.com && ! make c.com && ! make d.com");
    ck_assert_str_eq(must_run(fingerprint), before);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_tool_finds_its_files_and_never_changes_them);
    tcase_add_loop_test(tests, a_host_path_becomes_a_name_and_a_switch_stays, 0,
                        sizeof tails / sizeof *tails);
    tcase_add_test(tests, a_host_path_reaches_its_file);
    tcase_add_loop_test(tests, a_result_for_a_folder_that_is_not_there_is_a_failure, 0, 2);
    tcase_add_test(tests, text_is_converted_both_ways_and_nothing_else_is);
    tcase_add_test(tests, a_rewind_gives_a_converted_file_its_own_name_mode_and_bytes);
    tcase_add_test(tests, one_notice_tells_of_line_feeds_alone);
    tcase_add_test(tests, new_files_can_get_lower_case_names);
    tcase_add_loop_test(tests, a_printed_text_can_be_a_failure, 0, 9);
    tcase_add_test(tests, a_makefile_builds_fortran_from_a_tool_folder);
}
