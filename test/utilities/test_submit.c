#include "test/utilities/samples.h"

static outcome_t submit(setup_t setup, const char *commands, const char *keys)
{
    const script_file_t files[] = {
        {"JOB.SUB", commands, 0}, {"U.TXT", "alpha\r\nbeta\r\n", 0}, {NULL, NULL, 0}};
    return run_script(setup, (script_t){.keys = keys, .files = files});
}

START_TEST(substitutes_arguments_and_control_characters)
{
    outcome_t run =
        submit(_i, "pip b:$2=$1[UQLP^z]$3\r\nSTAT B:$2 $$R/O\r\n", "SUBMIT JOB U.TXT X\n");
    ck_assert_str_eq(outcome_text(&run, "B:X"), "ALP\r\n");
    ck_assert_contains(run.directory, "0B:X 1 R/O\n");
    ck_assert_lacks(run.directory, "$$$");
}
END_TEST

START_TEST(takes_any_line_ends_and_blank_lines)
{
    outcome_t run = submit(OURS_ON_64K_BOARD,
                           "SAVE 0 B:A\r\n\r\nSAVE 0 B:B\nSAVE 0 B:C\rSAVE 0 B:D", "SUBMIT JOB\n");
    ck_assert_contains(run.directory, "0B:A 0\n0B:B 0\n0B:C 0\n0B:D 0\n");
}
END_TEST

START_TEST(takes_as_many_lines_as_the_ccp_can)
{
    const char *lines = text("SAVE 0 B:FIRST\r\n%sSAVE 0 B:LAST\r\n", repeated("USER 0\r\n", 126));
    outcome_t run = submit(OURS_ON_PLAIN_BOARD, lines, "SUBMIT JOB\n");
    ck_assert_contains(run.directory, "0B:FIRST 0\n0B:LAST 0\n");
    run = submit(OURS_ON_PLAIN_BOARD, text("%sDIR\r\n", lines), "SUBMIT JOB\n");
    ck_assert_contains(run.out, "Error On Line 129 Command Buffer Overflow");
    ck_assert_lacks(run.directory, "FIRST");
}
END_TEST

START_TEST(runs_nothing_of_a_faulty_file)
{
    outcome_t run = submit(OURS_ON_64K_BOARD, "SAVE 0 B:X\r\n$Q\r\n", "SUBMIT JOB\nSUBMIT NONE\n");
    ck_assert_contains(run.out, "Error On Line 002 Parameter Error");
    ck_assert_contains(run.out, "Error On Line 001 No 'SUB' File Present");
    ck_assert_lacks(run.directory, "B:X");
}
END_TEST

START_TEST(leaves_no_half_job_on_a_full_disk)
{
    const script_file_t files[] = {
        random_file("B:BIG", 240 * 1024), {"JOB.SUB", repeated("DIR\r\n", 9), 0}, {NULL, NULL, 0}};
    outcome_t run =
        run_script(OURS_ON_64K_BOARD, (script_t){.keys = "B:\nA:SUBMIT A:JOB\n", .files = files});
    ck_assert_contains(run.out, "Disk Write Error");
    ck_assert_lacks(run.directory, "$$$");
}
END_TEST

START_TEST(an_error_in_pip_ends_the_job)
{
    outcome_t run = submit(_i, "PIP B:=NONE\r\nSAVE 0 B:X\r\n", "SUBMIT JOB\n");
    ck_assert_contains(run.out, "NO FILE: =NONE");
    ck_assert_lacks(run.directory, "B:X");
}
END_TEST

START_TEST(xsub_feeds_programs_across_warm_boots_and_then_leaves)
{
    outcome_t run = submit(_i, "XSUB\r\nPIP\r\nB:A=U.TXT\r\n\r\nXSUB\r\nPIP\r\nB:$1=B:A[U]\r\n",
                           "SUBMIT JOB B\nB:C=B:B\n\nSUBMIT JOB D\n\n");
    ck_assert_contains(run.out,
                       "*B:A=U.TXT\n\n*\n\n\n(xsub active)\nA>XSUB\nXsub Already Present\n");
    ck_assert_contains(run.out, "*B:C=B:B\n*\n\nA>SUBMIT JOB D\n\nA>XSUB\n\nA>PIP");
    ck_assert_str_eq(outcome_text(&run, "B:C"), "ALPHA\r\nBETA\r\n");
    ck_assert_str_eq(outcome_text(&run, "B:D"), "ALPHA\r\nBETA\r\n");
    ck_assert_lacks(run.directory, "$$$");
}
END_TEST

/* The program fills all the memory that page zero offers, reads a line into a buffer of three
 * characters, and writes that buffer through a DMA address that it set before. */
START_TEST(xsub_keeps_to_the_callers_buffer_and_dma_address)
{
    buffer_t program = assemble(" org 100h\n ld sp,free\n ld hl,(6)\n ld l,0\n"
                                "fill: dec hl\n ld (hl),76h\n ld a,h\n cp high free\n jr nz,fill\n"
                                " ld de,line\n ld c,26\n call 5\n ld de,line\n ld c,10\n call 5\n"
                                " ld de,5Ch\n ld c,22\n call 5\n ld de,5Ch\n ld c,21\n call 5\n"
                                " ld de,5Ch\n ld c,16\n call 5\n ld c,0\n jp 5\n"
                                "line: db 3,'.....',1Ah\nfree equ 300h\n",
                                "line.com");
    const script_file_t files[] = {{"LINE.COM", (const char *)program.bytes, program.size},
                                   {"JOB.SUB", "XSUB\r\nLINE B:X\r\nABCDEF\r\nSAVE 0 B:Y\r\n", 0},
                                   {NULL, NULL, 0}};
    outcome_t run = run_script(_i, (script_t){.keys = "SUBMIT JOB\n", .files = files});
    ck_assert_str_eq(outcome_text(&run, "B:X"), "\3\3ABC.");
    ck_assert_contains(run.directory, "0B:Y 0\n");
}
END_TEST

void add_tests(TCase *tests)
{
    add_test_on_our_systems(tests, substitutes_arguments_and_control_characters);
    tcase_add_test(tests, takes_any_line_ends_and_blank_lines);
    tcase_add_test(tests, takes_as_many_lines_as_the_ccp_can);
    tcase_add_test(tests, runs_nothing_of_a_faulty_file);
    tcase_add_test(tests, leaves_no_half_job_on_a_full_disk);
    add_test_on_our_systems(tests, an_error_in_pip_ends_the_job);
    add_test_on_our_systems(tests, xsub_feeds_programs_across_warm_boots_and_then_leaves);
    add_test_on_our_systems(tests, xsub_keeps_to_the_callers_buffer_and_dma_address);
}
