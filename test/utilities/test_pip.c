#include "test/utilities/samples.h"

#include "roms/roms.h"

#include <string.h>

static outcome_t pip(setup_t setup, const char *commands)
{
    return run_script(setup, (script_t){.keys = text("PIP\n%s\n", commands), .files = samples});
}

START_TEST(copies_a_file_larger_than_memory)
{
    const script_file_t files[] = {random_file("B:BIG.DAT", 66 * 1024), {NULL, NULL, 0}};
    outcome_t run =
        run_script(_i, (script_t){.keys = "PIP B:ONE=B:BIG.DAT[V]\nPIP B:TWO=B:BIG.DAT[OV],EOF:\n",
                                  .files = files});
    assert_file_equals(&run, "B:ONE", files[0]);
    buffer_t two = outcome_file(&run, "B:TWO");
    ck_assert_uint_eq(two.size, files[0].size + 128);
    ck_assert_mem_eq(two.bytes, files[0].bytes, files[0].size);
}
END_TEST

START_TEST(options_change_text)
{
    static const struct {
        const char *source, *wanted;
    } cases[] = {
        {"U.TXT,U.TXT[U]", "alpha\r\nbeta\r\nALPHA\r\nBETA\r\n"},
        {"U.TXT[D2]", "al\r\nbe\r\n"},
        {"U.TXT[N],EOF:", "     1: alpha\r\n     2: beta\r\n"},
        {"U.TXT[N2T8P],EOF:", "\f000001  alpha\r\n000002  beta\r\n"},
        {"FF.TXT[FP3],EOF:", "\fabcd\r\nef\r\n\r\n\fgh\r\nij\r\nkl\r\n"},
        {"T.TXT[LSmixed" CTRL_Z "Qcase" CTRL_Z "]", "mixed case\r\n"},
        {"T.TXT[ZSfi" CTRL_Z "]", "fifth\r\nlast"},
        {"GOOD.HEX[I]", ":03010000010203F6\r\n:020103000405F1\r\n\r\n"},
        {"MINE.TXT[G3]", "user three\r\n"},
        {"CON:\naaab" CTRL_Z "B:X=B:X[Saab" CTRL_Z "]", "aab"},
        {"U.TXT[EN],EOF:", "     1: alpha\r\n     2: beta\r\n"},
    };
    const char *commands = "";
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        commands = text("%sB:X=%s\nB:%zu=B:X\n", commands, cases[i].source, i);
    }
    outcome_t run = pip(_i, commands);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        ck_assert_str_eq(outcome_text(&run, text("B:%zu", i)), cases[i].wanted);
    }
}
END_TEST

START_TEST(binary_option_holds_beside_others)
{
    outcome_t run = pip(OURS_ON_64K_BOARD, "B:X=T.TXT[OU]\n");
    buffer_t copy = outcome_file(&run, "B:X");
    ck_assert_contains(buffer_text(&copy), "LAST" CTRL_Z "JUNK");
}
END_TEST

START_TEST(copies_more_files_than_one_search_gathers)
{
    outcome_t run =
        run_script(OURS_ON_64K_BOARD,
                   (script_t){.keys = text("B:\n%sA:PIP A:=F*.*\n", repeated("SAVE 1 F%u\n", 35))});
    for (unsigned i = 0; i < 35; i++) {
        ck_assert_contains(run.directory, text("0A:F%u 2\n", i));
    }
}
END_TEST

START_TEST(a_failed_copy_leaves_the_old_file_and_its_space)
{
    const script_file_t files[] = {
        random_file("B:BIG", 130 * 1024), {"B:OLD", "precious", 0}, {NULL, NULL, 0}};
    outcome_t run = run_script(
        _i, (script_t){.keys = "PIP\nB:OLD=B:BIG\nB:OLD=B:OLD,NONE\nB:OLD=B:OLD[Qz" CTRL_Z "]\n"
                               "B:OLD=B:OLD,\nB:NEW=B:OLD\n\nSTAT B:\n",
                       .files = files});
    ck_assert_contains(run.out, "\nDISK WRITE ERROR: =B:BIG\n");
    ck_assert_contains(run.out, "\nNO FILE: NONE\n");
    ck_assert_contains(run.out, "\nQUIT NOT FOUND: ");
    ck_assert_contains(run.out, "\nCANNOT READ: \n");
    ck_assert_contains(run.out, "Bytes Remaining On B: 109k");
    ck_assert_str_eq(outcome_text(&run, "B:OLD"), "precious");
    ck_assert_str_eq(outcome_text(&run, "B:NEW"), "precious");
    ck_assert_lacks(run.directory, "$$$");
}
END_TEST

START_TEST(files_of_the_temporary_type_are_safe)
{
    outcome_t run = pip(OURS_ON_64K_BOARD, "B:X.$$$=U.TXT\nB:X.TXT=B:X.$$$\nB:X.$$$=B:X.$$$[U]\n");
    ck_assert_str_eq(outcome_text(&run, "B:X.TXT"), "alpha\r\nbeta\r\n");
    ck_assert_str_eq(outcome_text(&run, "B:X.$$$"), "ALPHA\r\nBETA\r\n");
    ck_assert_lacks(run.directory, ".$$0");
}
END_TEST

START_TEST(asks_before_replacing_a_read_only_file)
{
    outcome_t run = run_script(
        _i, (script_t){.keys = "STAT ?.TXT $R/O\nSTAT LF.TXT $R/O\nPIP\nU.TXT=OPEN.HEX\nN"
                               "T.TXT=U.TXT\nyLF.TXT=U.TXT[W]\n\n",
                       .files = samples});
    ck_assert_contains(run.out, "DESTINATION IS R/O, DELETE (Y/N)?N\n**NOT DELETED**\n");
    ck_assert_contains(run.directory, "0A:T.TXT 1\n");
    ck_assert_contains(run.directory, "0A:U.TXT 1 R/O\n");
    ck_assert_str_eq(outcome_text(&run, "T.TXT"), "alpha\r\nbeta\r\n");
    ck_assert_str_eq(outcome_text(&run, "LF.TXT"), "alpha\r\nbeta\r\n");
    ck_assert_lacks(run.directory, "$$$");
}
END_TEST

START_TEST(reaches_the_printer_the_punch_and_the_reader)
{
    outcome_t run = run_script(_i, (script_t){.keys = "PIP\nPRN:=U.TXT\nPUN:=U.TXT\nB:X=RDR:\n\n",
                                              .files = samples,
                                              .reader = "t\341pe"});
    ck_assert_str_eq(buffer_text(&run.list), "\f     1: alpha\r\n     2: beta\r\n");
    ck_assert_uint_eq(run.punch.size, 40 + strlen("alpha\r\nbeta\r\n" CTRL_Z) + 40);
    ck_assert_str_eq(buffer_text(&run.punch) + 40, "alpha\r\nbeta\r\n" CTRL_Z);
    ck_assert_str_eq(outcome_text(&run, "B:X"), "tape");
}
END_TEST

/* INP: counts from A to E, and OUT: prints each character's successor. */
START_TEST(calls_drivers_patched_into_its_first_page)
{
    buffer_t drivers = assemble(" org 103h\n jp input\n jp output\nchar: db '@'\n"
                                "input: ld hl,char\n inc (hl)\n ld a,(hl)\n cp 'F'\n ret nz\n"
                                " ld (hl),1Ah\n ret\n"
                                "output: ld e,c\n inc e\n ld c,2\n call 5\n ld ix,0\n ret\n"
                                " ds 200h-$,76h\n",
                                "drivers.bin");
    const rom_t *program = rom_find("PIP.COM");
    write_file(scratch_path("patched"), program->bytes, program->size);
    buffer_t patched = read_file(scratch_path("patched"));
    memcpy(patched.bytes + 3, drivers.bytes, drivers.size);
    const script_file_t files[] = {{"MYPIP.COM", (const char *)patched.bytes, patched.size},
                                   {NULL, NULL, 0}};
    outcome_t run =
        run_script(OURS_ON_64K_BOARD, (script_t){.keys = "MYPIP OUT:=INP:\n", .files = files});
    ck_assert_contains(run.out, "\nBCDEF\n");
}
END_TEST

/* The program makes the BIOS drop every write but the directory's, and report success. */
START_TEST(verify_notices_lost_writes)
{
    buffer_t program = assemble(" org 100h\n ld hl,(6)\n ld (entry+1),hl\n"
                                " ld hl,(1)\n ld de,40\n add hl,de\n ld e,(hl)\n ld (hl),3\n"
                                " inc hl\n ld d,(hl)\n ld (hl),80h\n ld (real+1),de\n"
                                " ld hl,entry\n ld de,8000h\n ld (6),de\n ld bc,16\n ldir\n ret\n"
                                "entry: jp 0\n ld a,c\n dec a\nreal: jp z,0\n xor a\n ret\n",
                                "lossy.com");
    const script_file_t files[] = {{"LOSSY.COM", (const char *)program.bytes, program.size},
                                   {"B:OLD", "precious", 0},
                                   {NULL, NULL, 0}};
    outcome_t run = run_script(OURS_ON_PLAIN_BOARD,
                               (script_t){.keys = "LOSSY\nPIP B:OLD=PIP.COM[V]\n", .files = files});
    ck_assert_contains(run.out, "\nVERIFY ERROR: =PIP.COM[V]\n");
    ck_assert_str_eq(outcome_text(&run, "B:OLD"), "precious");
}
END_TEST

START_TEST(a_key_aborts_a_copy)
{
    const script_file_t files[] = {{"LONG", repeated("line %u of a long file\r\n", 900), 0},
                                   {"B:OLD", "precious", 0},
                                   {NULL, NULL, 0}};
    outcome_t run = run_script(
        OURS_ON_PLAIN_BOARD,
        (script_t){.keys = "",
                   .files = files,
                   .options = "--seconds 30 --keys 'PIP B:OLD=LONG,LONG,LONG[N]\\r{wait 6}x'"});
    ck_assert_contains(run.out, "x\nABORTED: LONG");
    ck_assert_str_eq(outcome_text(&run, "B:OLD"), "precious");
    ck_assert_lacks(run.directory, "$$$");
}
END_TEST

void add_tests(TCase *tests)
{
    add_test_on_our_systems(tests, copies_a_file_larger_than_memory);
    add_test_on_our_systems(tests, options_change_text);
    tcase_add_test(tests, binary_option_holds_beside_others);
    tcase_add_test(tests, copies_more_files_than_one_search_gathers);
    add_test_on_our_systems(tests, a_failed_copy_leaves_the_old_file_and_its_space);
    tcase_add_test(tests, files_of_the_temporary_type_are_safe);
    add_test_on_our_systems(tests, asks_before_replacing_a_read_only_file);
    add_test_on_our_systems(tests, reaches_the_printer_the_punch_and_the_reader);
    tcase_add_test(tests, verify_notices_lost_writes);
    tcase_add_test(tests, a_key_aborts_a_copy);
    tcase_add_test(tests, calls_drivers_patched_into_its_first_page);
}
