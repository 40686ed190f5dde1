#include "test/utilities/programming.h"

#include <string.h>

/* Memory that no command has set differs, so each script starts by filling what it will see. */
#define START "DDT\nF100,7FF,0\nIALL.COM\nR\n"

static const char *const SAME_AS_ORIGINAL[] = {
    /* D F H M S */
    START "D\nD\nD105,123\nD\nD108\nD200 201\nD,220\nD10200,203\nD200,100\nF200,210,55\n"
          "F210,200,1\nM100,11F,203\nM100,110,103\nM210,200,300\nD100,230\nH1234,FFF\nH1 2\n"
          "S200\n41\n\n42\n.\nd200,203\nG0\nSAVE 4 OUT.COM\n",
    /* L, over every code */
    START "L\nL\nL100,3FF\nL103,104\nL\nL110\nL110,100\n",
    /* A */
    START
    "A100\nMVI A,5\nlxi h,1234\nFOO\nMVI A,100\nMVI A\nPUSH PSW\nPUSH SP\nLXI SP,1\nRST 7\n"
    "RST 8\nCNZ 5\n MOV  B , C\nSTAX D\nIN 12\nMVI A 7\nNOP 5\nJMP 12345\nINX PSW\nRPE\nCP 1\n"
    "CPI 2\nCPO 3\nSBB M\n.\nL100,128\nA200\nXTHL\n\nL\nD100,12F\n",
    /* X */
    START "X\nXA\n12\nXB\n1234\nXD\n5\nXH\n180\nXS\n700\nXP\n103\nXC\n1\nXZ\n1\nXM\n1\nXE\n1\nXI\n"
          "1\nX\nXZ\n0\nXP\n\nX\nL\nXZ\n2\nXA\n123\nXS\n.\nXQ\nXAB\nX\n",
    /* G T U */
    START
    "A100\nLXI SP,700\nMVI C,2\nMVI E,41\nCALL 5\nLXI B,3\nLXI D,0\nLXI H,120\nXRA A\nCZ 11C\n"
    "JNZ 0\nPCHL\nNOP\nRNZ\nRZ\nNOP\nNOP\nDCR C\nJNZ 120\nSTC\nRST 7\n\nG,113\nT8\nD\nL\nU3\n"
    "T\nU\nX\nG\nX\nT2\nG100,113,107\nG,113,113\nG113,113\nXP\n120\nG,124\nX\n",
    /* I R */
    "DDT S.HEX\nIALL.COM\nR200\nD300,30F\nIS.HEX\nR1000\nD1200,1202\nIBAD.HEX\nR\nINO.COM\nR\nG0\n"
    "DDT NO.COM\n\003DDT ALL.COM\nX\n",
    /* mistakes */
    START "B\n\n?\nH1\nH\nH,2\nH1,\nD1,2,3\nDG\nD 100\nD100,\nL,120\nF1,2\nF200,201,100\nM1,2\nS\n"
          "S100,1\nS200\n4142\nS200\nzz\nT0\nU0\nT1,2\nA\nR1,2\nG1,2,3,4\nG100,,107\nA100\n"
          "JMP 100H\nXA\n",
};

START_TEST(answers_as_the_original_does)
{
    char codes[256 * 3];
    for (unsigned i = 0; i < sizeof codes; i++) {
        codes[i] = (char)(i % 3 ? 0x7E + i % 3 : i / 3);
    }
    assert_same_but_for_banners((script_t){
        .keys = SAME_AS_ORIGINAL[_i],
        .files = (script_file_t[]){{"ALL.COM", codes, sizeof codes},
                                   {"S.HEX", ":03020000010203F5\r\n:00020100FD\r\n", 0},
                                   {"BAD.HEX", ":03010000010203F7\r\n:0000000000\r\n", 0},
                                   {0}},
    });
}
END_TEST

static outcome_t debug(setup_t setup, const char *source, const char *keys)
{
    buffer_t program = assemble(text(" org 100h\n%s", source), "p.com");
    script_file_t files[] = {{"P.COM", (const char *)program.bytes, program.size}, {0}};
    return run_script(setup, (script_t){.keys = text("DDT P.COM\n%s", keys), .files = files});
}

static const char *traced_addresses(const char *out)
{
    const char *addresses = "";
    for (const char *at = out; (at = strstr(at, " P=")); at++) {
        addresses = text("%s%.3s ", addresses, at + 4);
    }
    return addresses;
}

START_TEST(steps_through_the_z80s_instructions)
{
    outcome_t run = debug(
        OURS_ON_PLAIN_BOARD,
        " ld ix,300h\n ld (ix+1),5\n ld a,(ix+1)\n inc (ix+1)\n add a,(ix+1)\n ld (ix+2),a\n"
        " set 0,(ix+2)\n inc ix\n rlc a\n exx\n ex af,af'\n ld (300h),de\n neg\n ld b,2\n"
        "again: nop\n djnz again\n ld b,9\n djnz $\n xor a\n jr nz,$\n jr z,$+3\n halt\n jr $+3\n"
        " halt\n ld iy,there\n jp (iy)\n halt\nthere: call back\n jr $\nback: reti\n",
        "T1E\n");
    ck_assert_str_eq(traced_addresses(run.out),
                     "100 104 108 10B 10E 111 114 118 11A 11C 11D 11E 122 124 126 127 126 127 "
                     "129 12B 12D 12E 130 133 136 13A 13D 142 140 140 ");
}
END_TEST

START_TEST(a_call_to_the_bdos_or_the_bios_is_one_step)
{
    outcome_t run = debug((setup_t)_i,
                          " ld c,2\n ld e,'x'\n call 5\n ld hl,(1)\n ld l,12\n ld c,'y'\n"
                          " call there\n jp 0\nthere: jp (hl)\n",
                          "T20\nSAVE 1 Q.COM\n");
    ck_assert_str_eq(traced_addresses(run.out), "100 102 104 005 107 10A 10C 10E 114 111 000 ");
    ck_assert_contains(run.out, "x\n");
    ck_assert_contains(run.out, "PCHL y\n");
    ck_assert_mem_eq(outcome_file(&run, "Q.COM").bytes, outcome_file(&run, "P.COM").bytes, 128);
}
END_TEST

START_TEST(sits_just_below_the_bdos_and_will_not_load_over_itself)
{
    outcome_t run = debug(OURS_ON_64K_BOARD, " nop\n", "D5,7\nR9900\nR9A00\nH1,1\n");
    ck_assert_contains(run.out, "0005 C3 00 9B ");
    ck_assert_contains(run.out, "-R9900\nNEXT  PC\n9A80 0100\n-R9A00\n?\n-H1,1\n0002 0000\n");
}
END_TEST

START_TEST(input_sets_both_names_and_the_tail)
{
    outcome_t run = debug(OURS_ON_PLAIN_BOARD, " nop\n", "Ib:one.t* two\nD5C,77\nD80,8E\nDFFF8\n");
    ck_assert_contains(run.out, "005C 02 4F 4E 45 .ONE\n");
    ck_assert_contains(run.out, "     T??.");
    ck_assert_contains(run.out, "\n0070 20 20 20 20 20 20 20 20 ");
    ck_assert_contains(run.out, ".TWO\n");
    ck_assert_contains(run.out, "0080 0D 20 42 3A");
    ck_assert_contains(run.out, " B:ONE.T* TWO.\n");
    ck_assert_lacks(run.out, "\n0000 ");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, answers_as_the_original_does, 0,
                        sizeof SAME_AS_ORIGINAL / sizeof *SAME_AS_ORIGINAL);
    tcase_add_test(tests, steps_through_the_z80s_instructions);
    tcase_add_loop_test(tests, a_call_to_the_bdos_or_the_bios_is_one_step, OURS_ON_THEIR_SYSTEM,
                        OURS_ON_PERSONAL + 1);
    tcase_add_test(tests, sits_just_below_the_bdos_and_will_not_load_over_itself);
    tcase_add_test(tests, input_sets_both_names_and_the_tail);
}
