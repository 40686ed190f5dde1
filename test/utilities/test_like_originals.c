/* The same keys through Digital Research's STAT, PIP, SUBMIT, XSUB and DUMP, and through ours. */
#include "test/utilities/samples.h"

static const char *const scripts[] = {
    /* STAT */
    "STAT\nSTAT B:\nSTAT\nSTAT VAL:\nSTAT DEV:\nSTAT USR:\nSTAT DSK:\nSTAT B:DSK:\n"
    "STAT DEV:,USR:\nSTAT *.*\nSTAT D*.* $S\nSTAT A:?.TXT\nSTAT NONE\nSTAT A: $S\n"
    "STAT B:=R/O\nSTAT\nSTAT B:=R/W\nSTAT B:=\nSTAT A: = R/O\nSTAT\n",

    "STAT *.TXT $R/O\nSTAT U.TXT $SYS\nSTAT *.TXT\nSTAT T.TXT $R/W\nSTAT *.HEX $SYS\n"
    "STAT BAD.HEX $DIR\nSTAT *.* $S\nSTAT *.TXT $FOO\nSTAT T.TXT R/O\nSTAT T.TXT $\n"
    "STAT NONE $R/O\nSTAT A: T.TXT\n",

    "STAT LST:=UL1:,PUN:=UP2:\nSTAT DEV:\nSTAT RDR: = UR1: , LST: = CRT:,\nSTAT DEV:\n"
    "STAT CON:=CRT:,RDR:=TTY:,PUN:=TTY:,LST:=LPT:,DEV:\nSTAT CON:=PTR:\nSTAT CON:\n"
    "STAT CON: CRT:\nSTAT CON:=\nSTAT CON:=CRT\nSTAT CON:=CRT: LST:=CRT:\nSTAT FOO:=TTY:\n",

    /* PIP's forms */
    "PIP B:A=T.TXT\nPIP B:=U.TXT\nPIP B:T.TXT=A:\nPIP B:=A:*.HEX\nPIP B:=EM*.*\nPIP COPY=B:A\n"
    "PIP B:B=T.TXT,U.TXT\nPIP B:B=B:B,B:B\nPIP B:C=BIN.COM,U.TXT\nPIP B:D.COM=T.TXT,U.TXT\n"
    "PIP B:E=EMPTY.TXT,EMPTY.TXT\nPIP B:F=FULL.TXT,FULL.TXT\nPIP B:G=U.*\n"
    "PIP\n b:h = u.txt , t.txt \nB:I_U.TXT\nB:J=A: U.TXT\nB:K=BIOS.ASM,DUMP.ASM\n\n",

    /* PIP's options */
    "PIP\nB:B=T.TXT[B]\nB:D=T.TXT[D5]\nB:D1=LF.TXT[D]\nB:E=T.TXT[E]\nB:E2=U.TXT[EU],U.TXT[E]\n"
    "B:F=T.TXT[F]\nB:L=T.TXT[L]\nB:U=T.TXT[U]\nB:UL=T.TXT[UL]\nB:U2=BIN.COM[U]\nB:Z=T.TXT[Z]\n"
    "B:O=T.TXT[O],U.TXT\nB:O2=T.TXT[O]\nB:V=BIOS.ASM[V]\nB:V2=BIOS.ASM[V],DUMP.ASM\n"
    "B:T=T.TXT[T]\nB:T5=T.TXT[T5]\nB:TD=T.TXT[T8 D10]\nB:X=U.TXT[T0P0N0D0]\n"
    "B:G=MINE.TXT[G3]\nA:=*.*[G3]\n\n",

    "PIP\nB:N=T.TXT[N]\nB:N2=T.TXT[N2]\nB:N3=T.TXT[N2T4]\nB:N4=LF.TXT[N]\nB:N5=T.TXT[ND12]\n"
    "B:N6=T.TXT[N],U.TXT[N],U.TXT\nB:N7=U.TXT,U.TXT[N]\nB:N8=DUMP.ASM[NT8P]\nB:N9=FULL.TXT[N]\n"
    "B:P=T.TXT[P2]\nB:P2=T.TXT[FP2N]\nB:P3=FF.TXT[NP2]\nB:P4=LF.TXT[P2]\nB:P5=U.TXT[P],U.TXT[P3]\n"
    "B:S=T.TXT[Stwo" CTRL_Z "Qline" CTRL_Z "]\nB:S2=T.TXT[SMixed" CTRL_Z "]\n"
    "B:Q=U.TXT[UQA" CTRL_Z "],U.TXT\nB:Q2=U.TXT[Qbe" CTRL_Z "N]\nB:X=U.TXT[Szz" CTRL_Z "]\n"
    "B:X=U.TXT[Qzz" CTRL_Z "]\n\nPIP B:S3=T.TXT[SCASE" CTRL_Z "]\n",

    "PIP\nB:A=GOOD.HEX[H]\nB:B=GOOD.HEX[I]\nB:C=GOOD.HEX[I],GOOD.HEX[H]\nB:D=GOOD.HEX[HN]\n"
    "B:E=BAD.HEX[H]\n\n\nB:F=BAD.HEX[I]\n" CTRL_Z "B:G=OPEN.HEX[H]\n" CTRL_Z "\n",

    "STAT U.TXT $SYS\nSTAT T.TXT $R/O\nPIP B:=U.TXT\nPIP B:=U.*\nPIP B:X=T.TXT,U.TXT\n"
    "PIP B:=*.TXT\nPIP B:=U.*[R]\nPIP B:V=U.TXT[R]\nPIP B:T.TXT=LF.TXT\nNPIP B:T2=B:T.TXT\n"
    "PIP B:=T.*\nYSTAT B:L*.* $R/O\nPIP B:LF.TXT=T.TXT[W]\nPIP B:U.TXT=T.TXT\n",

    /* PIP's devices */
    "STAT LST:=LPT:,PUN:=PTP:,RDR:=PTR:\nPIP\nLST:=U.TXT\nPRN:=T.TXT\nPRN:=FF.TXT[P2T3],U.TXT\n"
    "LPT:=U.TXT[U]\nUL1:=U.TXT\nPUN:=NUL:,U.TXT,EOF:,NUL:\nPTP:=U.TXT\nUP1:=U.TXT\nUP2:=U.TXT\n"
    "CON:=U.TXT[N]\nCON:=BIN.COM\nCRT:=T.TXT\nB:A=NUL:,U.TXT,EOF:\nB:B=CON:\nhello\nthere" CTRL_Z
    "B:C=CRT:[E],U.TXT\nab" CTRL_Z "B:D=RDR:[B]\nB:E=PTR:[E]\nB:F=UR1:\nB:G=UR2:\n"
    "B:H=INP:\nOUT:=U.TXT\n\n",

    /* PIP's errors */
    "PIP\nB:X=NONE\nB:=NONE.*\nB:=NONE\nB:X=U.TXT,NONE\nB:*.*=U.TXT\nA:=U.TXT\nU.TXT=A:\nB:=A:\n"
    "B:X\n=X\nX=\nB:X=U.TXT,\nB:X=U.TXT U.TXT\nB:X=U.TXT[5]\nB:X=U.TXT[U,N]\nB:X=U.TXT[U][N]\n"
    "B:X=U.TXT[G32]\nB:X=U.TXT[G3]\nB:X=LST:\nRDR:=U.TXT\nNUL:=U.TXT\nFOO:=U.TXT\nB:X=FOO:\n"
    "B:X=BAT:\nB:X=OUT:\nINP:=U.TXT\nB:X=PRN:\nB:TOOLONGNAME=U.TXT\nB:X.LONG=U.TXT\n"
    "B:=U.TXT,T.TXT\nB:X=U.TXT,B:\nB:X=U.TXT,*.TXT\nCON:=*.TXT\nB:Y[U]=U.TXT\n  \n\n"
    "PIP B:X=NONE\n",

    /* DUMP */
    "DUMP T.TXT\nDUMP DUMP.ASM\nDUMP EMPTY.TXT\nDUMP U.*\nDUMP NONE\nDUMP\n",
};

START_TEST(scripts_give_the_same_results)
{
    assert_same_as_original(
        (script_t){.keys = scripts[_i],
                   .files = samples,
                   .reader = "ab\023cd\r\n" CTRL_Z "g\341h" CTRL_Z "i" CTRL_Z "j" CTRL_Z});
}
END_TEST

START_TEST(submit_and_xsub_give_the_same_results)
{
    const script_file_t files[] = {
        {"ARGS.SUB", "dir $1.*\r\nSTAT $2.COM $$S\r\nDIR $0.SUB $3\r\nSUBMIT NEXT $1\r\n", 0},
        {"NEXT.SUB", "XSUB\r\nXSUB\r\nPIP\r\nB:=$1.ASM\r\nB:=NONE\r\nDIR\r\n", 0},
        {"WARM.SUB", "XSUB\r\nPIP B:A=WARM.SUB\r\nB:\r\nA:PIP\r\nC=A\r\nCON:=C\r\n", 0},
        {"DOLLAR.SUB", "DIR\r\nDIR\r\n$X\r\n", 0},
        {"CARET.SUB", "DIR\r\nDIR ^1\r\n", 0},
        {"LONG.SUB", text("%s\r\n", repeated("x", 126)), 0},
        {"NOTHING.SUB", "", 0},
        {NULL, NULL, 0},
    };
    outcome_t ours = assert_same_as_original((script_t){
        .keys = "SUBMIT ARGS DUMP MOVCPM\n\nSUBMIT WARM\n\nA:\nSUBMIT DOLLAR\nSUBMIT CARET\n"
                "SUBMIT LONG\nSUBMIT NONE\nSUBMIT\nSUBMIT NOTHING\nB:\nA:SUBMIT A:ARGS ONE TWO\n",
        .files = files});
    ck_assert_contains(ours.out, "(xsub active)");
    ck_assert_contains(ours.directory, "0B:$$$.SUB 4\n");
}
END_TEST

START_TEST(full_disks_give_the_same_messages)
{
    const script_file_t files[] = {
        random_file("B:BIG", 130 * 1024), {"S.SUB", "DIR\r\n", 0}, {NULL, NULL, 0}};
    outcome_t ours = assert_same_as_original(
        (script_t){.keys = text("PIP B:COPY=B:BIG\nERA B:*.*\nY\nB:\n%sA:PIP X=A:S.SUB\n"
                                "A:SUBMIT A:S\n",
                                repeated("SAVE 0 F%u\n", 64)),
                   .files = files});
    ck_assert_contains(ours.out, "DISK WRITE ERROR");
    ck_assert_contains(ours.out, "NO DIRECTORY SPACE");
    ck_assert_contains(ours.out, "Directory Full");
}
END_TEST

START_TEST(a_100k_copy_takes_at_most_twice_as_long)
{
    static const char *const commands[] = {"PIP B:=BIG.COM\n", "PIP B:=BIG.COM[V]\n",
                                           "PIP B:=BIG.COM[Z]\n"};
    const script_file_t files[] = {random_file("BIG.COM", 100 * 1024), {NULL, NULL, 0}};
    script_t script = {.keys = commands[_i], .files = files};
    outcome_t theirs = run_script(THEIR_COMMANDS, script);
    outcome_t ours = run_script(OURS_ON_THEIR_SYSTEM, script);
    ck_assert_contains(ours.directory, "0B:BIG.COM 800\n");
    assert_same_files(&theirs, &ours);
    ck_assert_uint_gt(ours.tstates, 0);
    ck_assert_uint_le(ours.tstates, 2 * theirs.tstates);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, scripts_give_the_same_results, 0, sizeof scripts / sizeof *scripts);
    tcase_add_test(tests, submit_and_xsub_give_the_same_results);
    tcase_add_test(tests, full_disks_give_the_same_messages);
    tcase_add_loop_test(tests, a_100k_copy_takes_at_most_twice_as_long, 0, 3);
}
