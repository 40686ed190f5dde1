/* Folders that hold more than their disk does. */
#include "test/faults/faults.h"

static const char many_files[] = "seq -f 'f%g.c' 1100 | xargs truncate -s 1";

static const char *system_option(int number)
{
    static const char *const disks[] = {"disks/dri-cpm22-orig.dsk", "cpm3/z80pack-cpmsim.dsk"};
    return number == 0 ? ""
           : number == 1
               ? "--system personal"
               : text("--system disk -C '%s'", scratch_copy(corpus_path(disks[number - 2]), ".os"));
}
enum { SYSTEMS = 4 };

START_TEST(a_file_that_is_named_is_there_among_too_many)
{
    must_run(text("%s; seq 3000 | head -c 9984 >in.dat; seq 900 >Out.dat", many_files));
    run_t run = run_shell("", "cobra80 exec %s PIP 'OUT.DAT=IN.DAT[O]'", system_option(_i));
    ck_assert_int_eq(run.status, 0);
    ck_assert_str_eq(must_run("cmp in.dat Out.dat && ls | wc -l"), "1102\n");
}
END_TEST

START_TEST(a_large_bystander_makes_way_for_the_output)
{
    must_run("truncate -s 8100K FILLER; seq 30000 | head -c 128000 >IN");
    must_run(text("cobra80 exec %s PIP 'OUT=IN[O]'", system_option(_i)));
    ck_assert_str_eq(must_run("cmp IN OUT && wc -c <FILLER"), "8294400\n");
}
END_TEST

START_TEST(a_file_too_large_to_open_is_replaced_only_on_purpose)
{
    /* It makes its file afresh if it cannot open it, as one that appends does. */
    assemble(" org 100h\n ld de,5Ch\n ld c,15\n call 5\n inc a\n ret nz\n ld de,5Ch\n ld c,19\n"
             " call 5\n ld de,5Ch\n ld c,22\n jp 5\n",
             "ADD.COM");
    must_run("truncate -s 9M out log; cobra80 exec SAVE 1 OUT && ! cobra80 exec ADD LOG");
    ck_assert_str_eq(must_run("stat -c '%n %s' out log"), "out 256\nlog 9437184\n");
}
END_TEST

START_TEST(what_cannot_fit_is_a_failure_with_its_cause)
{
    static const char *const cases[][3] = {
        {"truncate -s 9M IN", "PIP OUT=IN", "IN: there is no room for it"},
        {"truncate -s 8150K IN", "PIP 'OUT=IN[O]'", "no room"},
        {many_files, "ERA '*.C'", "no room for all the files that match"},
    };
    must_run(cases[_i][0]);
    run_t run = run_shell("", "cobra80 exec %s", cases[_i][1]);
    ck_assert_int_eq(run.status, 1);
    ck_assert_contains(run.err, cases[_i][2]);
}
END_TEST

START_TEST(a_pattern_finds_all_its_files)
{
    must_run(text("%s; mkdir out; for n in 1 2 3; do seq 999 >s$n.asm; done", many_files));
    must_run("cobra80 exec -C out PIP 'C:=*.ASM' && cobra80 exec ERA '*.ASM'");
    ck_assert_str_eq(must_run("ls out; ls | grep -c ."), "S1.ASM\nS2.ASM\nS3.ASM\n1101\n");
}
END_TEST

/* It opens its file and reads a record, opens FA.C to FE.C and reads from each, and then prints the
 * start of the first file's second record. */
static const char juggler[] =
    " org 100h\n ld de,5Ch\n call take\n ld a,'A'\nnext: ld (fcb+2),a\n ld de,fcb\n call take\n"
    " ld a,(fcb+2)\n inc a\n cp 'F'\n jr nz,next\n ld de,5Ch\n ld c,20\n call 5\n ld a,'$'\n"
    " ld (86h),a\n ld de,80h\n ld c,9\n jp 5\ntake: ld hl,32\n add hl,de\n ld (hl),0\n push de\n"
    " ld c,15\n call 5\n pop de\n ld c,20\n jp 5\nfcb: db 0,'F?      C  '\n ds 24\n";

START_TEST(an_open_file_that_made_way_comes_back)
{
    assemble(juggler, "JUGGLE.COM");
    must_run("printf '%128ssecond' '' >FIRST; truncate -s 3M FIRST FA.C FB.C FC.C FD.C FE.C");
    ck_assert_str_eq(must_run(text("cobra80 exec %s JUGGLE FIRST", system_option(_i))), "second");
}
END_TEST

START_TEST(a_file_that_had_no_room_is_there_at_the_prompt_too)
{
    must_run(text("mkdir f; cd f; %s; echo found it >last.txt", many_files));
    run_t run = run_shell("TYPE LAST.TXT\nREN NEW.TXT=LAST.TXT\n", "cobra80 --headless f");
    ck_assert_contains(run.out, "found it");
    ck_assert_str_eq(must_run("cat f/NEW.TXT; ls f | grep -c ."), "found it\n1101\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_file_that_is_named_is_there_among_too_many, 0, SYSTEMS);
    tcase_add_loop_test(tests, a_large_bystander_makes_way_for_the_output, 0, SYSTEMS);
    tcase_add_test(tests, a_file_too_large_to_open_is_replaced_only_on_purpose);
    tcase_add_loop_test(tests, what_cannot_fit_is_a_failure_with_its_cause, 0, 3);
    tcase_add_test(tests, a_pattern_finds_all_its_files);
    tcase_add_loop_test(tests, an_open_file_that_made_way_comes_back, 0, SYSTEMS);
    tcase_add_test(tests, a_file_that_had_no_room_is_there_at_the_prompt_too);
}
