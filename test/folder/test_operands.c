/* What may stand for a disk on the command line, and where the CCP finds its commands. */
#include "test/faults/faults.h"

/* It prints its message, and returns to the CCP. */
static void make_program(const char *name, const char *message)
{
    assemble(text(" org 100h\n ld de,text\n ld c,9\n jp 5\ntext: db '%s$'\n", message), name);
}

START_TEST(a_runcpm_tree_mounts_as_its_drives)
{
    must_run("mkdir -p t/A/0 t/B/0 t/B/1 t/B/A t/F/0 other; : >t/RunCPM.exe; : >other/ELSE;"
             "printf b0 >t/B/0/X; printf b1 >t/B/1/X; printf b10 >t/B/A/X; printf f0 >t/F/0/X");
    run_t run = run_shell("TYPE B:X\nTYPE F:X\nDIR C:\nSAVE 1 NEW\nUSER 1\nTYPE B:X\nUSER 10\n"
                          "TYPE B:X\nUSER 11\nSAVE 1 B:NEW\n",
                          "cobra80 --headless t other");
    const char *const expected[] = {"\nb0\r", "\nf0\r", "C: ELSE", "\nb1\r", "\nb10\r"};
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++) {
        ck_assert_contains(run.out, expected[i]);
    }
    ck_assert_str_eq(must_run("find t -name NEW | sort"), "t/A/0/NEW\nt/B/B/NEW\n");
}
END_TEST

START_TEST(beside_loose_files_a_subfolder_0_is_read_but_gets_nothing_new)
{
    must_run("mkdir -p f/0; : >f/LOOSE; printf inner >f/0/X");
    ck_assert_contains(run_shell("TYPE X\nSAVE 1 NEW\n", "cobra80 --headless f").out, "inner");
    must_run("test -f f/NEW");
}
END_TEST

START_TEST(a_program_is_started_from_its_folder)
{
    static const char *const names[] = {"ZORK1.COM", "games/zork.com", "games/a long name.com",
                                        "games/dir.com"};
    make_program("it", "WEST OF HOUSE");
    must_run(text("mkdir games; : >games/DATA; : >DATA; mv it '%s'", names[_i]));
    run_t run = run_shell("DIR DATA\n", "cobra80 --headless '%s'", names[_i]);
    ck_assert_int_eq(run.status, 0);
    ck_assert_contains(run.out, "WEST OF HOUSE");
    ck_assert_contains(run.out, "A: DATA");
    ck_assert_str_eq(must_run("find . -iname '*.com' | grep -c ."), "1\n");
}
END_TEST

START_TEST(a_zip_of_files_mounts_and_is_never_changed)
{
    make_program("hi.com", "FROM THE ZIP");
    must_run("mkdir -p kit/3 kit/docs; mv hi.com kit; printf 'read me\\r\\n' >kit/docs/read.me;"
             "printf three >kit/3/T; : >kit/far-too-long; zip -qr kit.zip kit; cp kit.zip before");
    run_t run = run_shell("HI\nPIP COPY=READ.ME\nERA READ.ME\n\003TYPE COPY\nTYPE READ.ME\n"
                          "USER 3\nTYPE T\n",
                          "cobra80 --headless kit.zip");
    ck_assert_int_eq(run.status, 0);
    const char *const expected[] = {"FROM THE ZIP", "\nread me", "READ.ME?", "\nthree"};
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++) {
        ck_assert_contains(run.out, expected[i]);
    }
    ck_assert_contains(run.err, "stays in memory");
    ck_assert_contains(run.err, "far-too-long");
    ck_assert_str_eq(must_run("cmp kit.zip before && cobra80 exec -B kit.zip HI"), "FROM THE ZIP");
    ck_assert_str_eq(must_run("tar czf kit.tgz kit && cobra80 exec -B kit.tgz HI"), "FROM THE ZIP");
}
END_TEST

static const char *const machines[] = {"f", "--system builtin a.imd", "--system personal a.imd",
                                       "--board 64k --system builtin a.imd"};

START_TEST(an_empty_program_is_refused)
{
    run_t run = run_shell("", ": >e.com; cobra80 --headless e.com");
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, "e.com: the file is empty");
}
END_TEST

START_TEST(commands_come_from_the_path_and_from_our_own_on_any_drive)
{
    make_program("hi.com", "FROM THE PATH");
    make_program("dump.com", "NOT OURS");
    must_run("mkdir f tools more; mv hi.com tools; mv dump.com more; printf 'HI\\r\\n' >f/J.SUB;"
             "cobra80 disk new --format cobra-8 a.imd; cobra80 disk put a.imd f/J.SUB");
    run_t run =
        run_shell("PIP K.SUB=J.SUB\nSUBMIT K\nDUMP\nA:STAT\nNOSUCH\nDIR\n",
                  "COBRA80_PATH=none::more cobra80 --headless --path tools %s", machines[_i]);
    ck_assert_contains(run.out, "A>HI\r\nFROM THE PATH");
    ck_assert_contains(run.out, "NOT OURS");
    ck_assert_contains(run.out, "A:STAT?");
    ck_assert_contains(run.out, "NOSUCH?");
    ck_assert_lacks(run.out, " COM");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_empty_program_is_refused);
    tcase_add_test(tests, a_runcpm_tree_mounts_as_its_drives);
    tcase_add_test(tests, beside_loose_files_a_subfolder_0_is_read_but_gets_nothing_new);
    tcase_add_loop_test(tests, a_program_is_started_from_its_folder, 0, 4);
    tcase_add_test(tests, a_zip_of_files_mounts_and_is_never_changed);
    tcase_add_loop_test(tests, commands_come_from_the_path_and_from_our_own_on_any_drive, 0, 4);
}
