/* --memory max, under which programs must not notice that the BDOS is in another bank. */
#include "test/support/support.h"

#include <string.h>

static run_t run_program(const char *source, const char *input)
{
    assemble(text(" org 100h\n%s", source), "P.COM");
    return run_shell(input, "cobra80 exec --memory max P");
}

/* Its stack, FCB, DMA buffer and text all lie where the BDOS usually is. */
START_TEST(a_program_has_all_the_memory_up_to_the_entry)
{
    run_t run = run_program(
        "fcb equ 0F000h\ndma equ 0F100h\nline equ 0F200h\n"
        " ld hl,(6)\n ld l,0\n ld sp,hl\n ld a,h\n cp 0FBh\n jp c,0\n"
        " ld de,-1001h\n add hl,de\n ld b,h\n ld c,l\n ld hl,1000h\n ld de,1001h\n ld (hl),76h\n "
        "ldir\n"
        " ld hl,name\n ld de,fcb\n ld bc,36\n ldir\n"
        " ld de,fcb\n ld c,22\n call 5\n"
        " ld de,line\n ld a,20\n ld (de),a\n ld c,10\n call 5\n"
        " ld de,line+2\n ld c,26\n call 5\n ld de,fcb\n ld c,21\n call 5\n"
        " ld de,fcb\n ld c,16\n call 5\n"
        " ld de,dma\n ld c,26\n call 5\n ld de,fcb\n ld c,33\n call 5\n"
        " ld de,dma\n ld c,9\n call 5\n"
        " ld de,fcb\n ld c,17\n call 5\n"
        " rrca\n rrca\n rrca\n ld e,a\n ld d,0F1h\n inc de\n ld a,(de)\n ld e,a\n ld c,2\n call 5\n"
        " ld e,0D5h\n ld c,8\n call 5\n ld a,(3)\n cp 0D5h\n jp nz,0\n"
        " ld e,'!'\n ld c,2\n call 5\n jp 0\n"
        "name: db 0,'OUT     TXT'\n ds 24\n",
        "typed$\n");
    ck_assert_str_eq(run.out, "typed$\rtypedO!");
    ck_assert_int_eq(run.status, 0);
    ck_assert_mem_eq(read_file(scratch_path("OUT.TXT")).bytes, "typed$vvv", 9);
}
END_TEST

START_TEST(a_patched_jump_hears_the_bdos)
{
    run_t run = run_program(" ld hl,(1)\n ld l,13\n ld e,(hl)\n inc hl\n ld d,(hl)\n ld (on+1),de\n"
                            " ld de,patch\n ld (hl),d\n dec hl\n ld (hl),e\n"
                            " ld de,word\n ld c,9\n call 5\n ld de,word\n ld c,9\n jp 5\n"
                            "patch: inc c\non: jp 0\nword: db 'HAL$'\n",
                            "");
    ck_assert_str_eq(run.out, "IBMIBM");
}
END_TEST

START_TEST(an_error_reaches_the_programs_handler_and_then_the_bdoss)
{
    run_t run =
        run_program(" ld hl,(6)\n ld l,11\n ld e,(hl)\n inc hl\n ld d,(hl)\n ld (on+1),de\n"
                    " ld de,handler\n ld (hl),d\n dec hl\n ld (hl),e\n"
                    " ld e,12\n ld c,14\n jp 5\n"
                    "handler: ld hl,(1)\n ld l,12\n ld c,'*'\n call go\non: jp 0\ngo: jp (hl)\n",
                    "");
    ck_assert_str_eq(run.out, "*\r\nBdos Err On M: Select");
    ck_assert_int_eq(run.status, 1);
}
END_TEST

START_TEST(our_commands_do_as_they_do_in_the_usual_memory)
{
    static const char keys[] = "DIR\nSTAT\nSTAT DSK:\nPIP B:=*.ASM[V]\nB:\nSTAT *.*\nASM RANDOM\n"
                               "LOAD RANDOM\nREN R.COM=RANDOM.COM\nDUMP R.COM\nA:\nSUBMIT B:J\n"
                               "\003USER 3\nSAVE 3 X\nDIR\nERA X\nUSER 0\nTYPE B:J.SUB\nQ:\n";
    const char *outs[2];
    for (unsigned i = 0; i < 2; i++) {
        run_t run = run_shell(
            keys,
            "set -e; cat >keys; rm -f ?.imd; cobra80 disk new --system --format cobra-8 a.imd;"
            "cobra80 disk new --format kaypro4 b.imd;"
            "printf 'XSUB\\r\\nPIP\\r\\nCON:=B:J.SUB\\r\\n' >J.SUB;"
            "cobra80 disk put b.imd J.SUB;"
            "cobra80 --headless --system builtin --memory %s a.imd b.imd <keys",
            i == 0 ? "64" : "max");
        ck_assert_msg(run.status == 0, "%s", run.err);
        outs[i] = run.out;
    }
    ck_assert_contains(outs[0], "*CON:=B:J.SUB");
    ck_assert_str_eq(outs[1], outs[0]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_program_has_all_the_memory_up_to_the_entry);
    tcase_add_test(tests, a_patched_jump_hears_the_bdos);
    tcase_add_test(tests, an_error_reaches_the_programs_handler_and_then_the_bdoss);
    tcase_add_test(tests, our_commands_do_as_they_do_in_the_usual_memory);
}
