#include "roms/roms.h"
#include "test/utilities/programming.h"

#include <string.h>

static const char LANGUAGE[] =
    "; a comment\n* another\n10 * and with a number\n20\torg\t100h\n"
    "start:\tmvi a,5 ! mov b,c ! lxi h,start ; ends here ! nop\n"
    "long$name$of$many$letters equ 1234h\nLongNameOfManyLetterz: EQU 1\n"
    "count set 5\n dw count\ncount set count+1\n dw count,longnameofmanyletters,later\n"
    " db 'Hello; there!',0dh,'it''s','','a'+1,'a' or 80h ;comment\n"
    " dw 'a','ab','''',$,$,mov,a,psw,sp,m,jmp\n jmp $\n"
    " dw 10,10d,0ah,12o,12q,1010b,1bh,1dh,1$000,1111$0000b,70000\n"
    " dw 7/2,7 mod 4,1/0,5 mod 0,300*300,0ffffh/8001h,1 shl 15,1 shl 16,8000h shr 15\n"
    " dw -1,+1,-1/2,not 1+1,not -1,1 and not 0,1 or 2 and 4,1 xor 3 or 2,8-2-2,2 shl 1+1\n"
    " dw (1+2)*(3+((4))),2*+3\n ds 10\nalone\nalso:\n\n nop ! ds 2 ! db 7\n nop ! five equ 5\n"
    " if 2\n db 1\nskipped: any thing\n endif\n if five ! db 2\n endif\n if 0 ! nop ! endif\n"
    "later org 200h\n db 1\n org 201h\n db 2\n org 180h\n db 3 ;"
    "a line that is longer than the listing has room for, which is 120 columns in all, of which "
    "sixteen are the margin\n end start\n never read\n";

static script_t assembly_of(const char *source)
{
    static script_file_t files[2];
    files[0] = (script_file_t){"T.ASM", with_crlf(source), 0};
    return (script_t){.keys = "ASM T\n", .files = files};
}

START_TEST(the_whole_language_gives_the_originals_files)
{
    outcome_t run = assert_same_but_for_banners(assembly_of(LANGUAGE));
    ck_assert_contains(run.out, "1.0\n0181\n");
}
END_TEST

/* DDT lists every instruction, in a table of its own; ASM must turn that back into the bytes. */
START_TEST(every_instruction_has_the_originals_code)
{
    char codes[256 * 3] = {0};
    for (unsigned i = 0; i < 256; i++) {
        codes[3 * i] = (char)i;
    }
    outcome_t listed =
        run_script(OURS_ON_PLAIN_BOARD,
                   (script_t){.keys = "DDT ALL.COM\nL100,3FF\n",
                              .files = (script_file_t[]){{"ALL.COM", codes, sizeof codes}, {0}}});
    buffer_t source = {0};
    for (const char *at = listed.out; (at = strstr(at, "\n  0")); at++) {
        const char *line = text("%.*s", (int)strcspn(at + 8, "\n"), at + 8);
        if (strstr(line, "?\?=")) {
            buffer_printf(&source, " db 0%sh\n", line + 6);
        } else {
            buffer_printf(&source, "%s\n", line);
        }
    }
    script_t script = assembly_of(text(" org 100h\n%s", buffer_text(&source)));
    buffer_free(&source);
    script.keys = "ASM T.AAZ\nLOAD T\n";
    outcome_t run = _i ? assert_same_but_for_banners(script) : run_script(OURS_ON_PERSONAL, script);
    ck_assert_mem_eq(outcome_file(&run, "T.COM").bytes, codes, sizeof codes);
}
END_TEST

START_TEST(the_originals_sources_assemble_alike_in_at_most_twice_the_time)
{
    static const char *const names[] = {"DUMP", "CBIOS", "BIOS"};
    script_t script = {.keys = text("ASM %s\n", names[_i])};
    outcome_t theirs = run_script(THEIR_COMMANDS, script);
    outcome_t ours = run_script(OURS_ON_THEIR_SYSTEM, script);
    ck_assert_contains(outcome_text(&ours, text("%s.HEX", names[_i])), ":10");
    assert_same_files(&theirs, &ours);
    ck_assert_uint_gt(ours.tstates, 0);
    ck_assert_uint_le(ours.tstates, 2 * theirs.tstates);
}
END_TEST

/* Each line starts with its error letter. */
static const char *const FAULTS[] = {
    "Ptwice: nop",
    " twice: nop",
    "U jmp nowhere",
    "U dw 1 eq 1",
    "V mvi a,256",
    "V cpi -1",
    "V mov a,8",
    "V rst 8",
    "V dw 12b",
    "V dw 19q",
    "D db 256",
    "D db 'ab'+1",
    "R lxi a,5",
    "R ldax h",
    "R pop c",
    "L foo bar",
    "E db 1+",
    "E db (1",
    "E db 1)",
    "E dw 'abc'",
    "E dw 2*-3",
    "E dw 1 2",
    "E dw org",
    "E add",
    "E dw 1 shl 17",
    "E db 1,,2",
    "O db 'open",
    "N title 'x'",
    "N macro",
    "S nop 5",
    "S equ 5",
    "S jmp 1,2",
    "Sb equ 5",
    "S @",
    "Pearly equ late",
    " late equ 3",
    "E dw (((((((((((((1)))))))))))))",
    "U if nowhere",
    "  endif",
    "C mvi a",
};

START_TEST(each_error_gets_the_originals_letter)
{
    const char *source = "";
    for (size_t i = 0; i < sizeof FAULTS / sizeof *FAULTS; i++) {
        source = text("%s%s\n", source, FAULTS[i] + 1);
    }
    outcome_t run = run_script(_i ? THEIR_COMMANDS : OURS_ON_PLAIN_BOARD,
                               assembly_of(text("%s end\n", source)));
    const char *line = outcome_text(&run, "T.PRN") + strlen("\r\n\r\n");
    for (size_t i = 0; i < sizeof FAULTS / sizeof *FAULTS; i++) {
        ck_assert_msg(*line == *FAULTS[i], "'%c' for %s", *line, FAULTS[i]);
        line = strchr(line, '\n') + 1;
    }
    ck_assert_contains(run.out, "\nU0002 C30000     jmp nowhere\n");
}
END_TEST

START_TEST(the_drive_letters_work_as_the_originals)
{
    const char *source = with_crlf(" org 100h\n jmp x\n end\n");
    assert_same_but_for_banners((script_t){
        .keys = "ASM T.AZX\nASM U.ABZ\nASM V.BAB\nASM B:W\nASM T.AZZ\nASM T.AB\nASM *\nDIR B:\n",
        .files = (script_file_t[]){{"T.ASM", source, 0},
                                   {"U.ASM", source, 0},
                                   {"B:V.ASM", source, 0},
                                   {"B:W.ASM", source, 0},
                                   {0}},
    });
}
END_TEST

START_TEST(the_originals_faults_are_mended)
{
    outcome_t run = run_script(
        OURS_ON_64K_BOARD,
        (script_t){
            .keys = "ASM T\n",
            .files = (script_file_t[]){
                {"T.ASM", "n set 2\n db 1 ! db n\r if n-1\r\n db 3\n endif\nx dw x", 0}, {0}}});
    ck_assert_str_eq(outcome_text(&run, "T.HEX"), ":050000000102030300F2\r\n:0000000000\r\n");
}
END_TEST

START_TEST(a_missing_source_or_a_bad_drive_touches_nothing)
{
    outcome_t run = run_script(OURS_ON_PLAIN_BOARD,
                               (script_t){.keys = "ASM T\nASM T.ASM\n",
                                          .files = (script_file_t[]){{"T.HEX", "old", 0}, {0}}});
    ck_assert_contains(run.out, "\nNO SOURCE FILE PRESENT\n");
    ck_assert_contains(run.out, "\nSOURCE FILE NAME ERROR\n");
    ck_assert_str_eq(outcome_text(&run, "T.HEX"), "old");
}
END_TEST

START_TEST(a_full_disk_or_directory_gets_the_originals_message)
{
    script_t script = assembly_of(LANGUAGE);
    script_file_t source = script.files[0];
    script.keys = "ASM T.ABB\n";
    script.files =
        _i ? with_entries_left(source, 0) : (script_file_t[]){source, filler_leaving(1), {0}};
    const char *message = _i ? "\nNO DIRECTORY SPACE\n" : "\nOUTPUT FILE WRITE ERROR\nEND OF ASS";
    ck_assert_contains(run_script(OURS_ON_PLAIN_BOARD, script).out, message);
    ck_assert_contains(run_script(THEIR_COMMANDS, script).out, message);
}
END_TEST

START_TEST(too_many_symbols_are_reported)
{
    buffer_t source = {0};
    for (unsigned i = 0; i < 700; i++) {
        buffer_printf(&source, "s%059u\n", i);
    }
    script_t script = assembly_of(buffer_text(&source));
    buffer_free(&source);
    ck_assert_contains(run_script(OURS_ON_64K_BOARD, script).out,
                       "\nSYMBOL TABLE OVERFLOW\nEND OF ASSEMBLY\n\nA>");
}
END_TEST

START_TEST(exec_fails_when_a_line_has_an_error)
{
    const rom_t *program = rom_find("ASM.COM");
    write_file(scratch_path("asm.com"), program->bytes, program->size);
    run_t run = run_shell(_i ? " jmp nowhere\n" : " nop\n", "cat >t.asm; cobra80 exec asm.com t");
    ck_assert_contains(run.out, "END OF ASSEMBLY");
    ck_assert_int_eq(run.status, _i);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, exec_fails_when_a_line_has_an_error, 0, 2);
    tcase_add_test(tests, the_whole_language_gives_the_originals_files);
    tcase_add_loop_test(tests, every_instruction_has_the_originals_code, 0, 2);
    tcase_add_loop_test(tests, the_originals_sources_assemble_alike_in_at_most_twice_the_time, 0,
                        3);
    tcase_add_loop_test(tests, each_error_gets_the_originals_letter, 0, 2);
    tcase_add_test(tests, the_drive_letters_work_as_the_originals);
    tcase_add_test(tests, the_originals_faults_are_mended);
    tcase_add_test(tests, a_missing_source_or_a_bad_drive_touches_nothing);
    tcase_add_loop_test(tests, a_full_disk_or_directory_gets_the_originals_message, 0, 2);
    tcase_add_test(tests, too_many_symbols_are_reported);
}
