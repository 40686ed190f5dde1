#include "test/debugger/debugging.h"

#include "tools/debugger/debugger.h"

#include <string.h>

static const char sample[] = " org 100h\n"
                             "start: ld hl,count\n ld b,3\n"
                             "again: inc (hl)\n djnz again\n"
                             "greet: call say\n db 'Hello',13,10,0\n"
                             "copy: ld hl,start\n ld de,80h\n ld bc,8\n"
                             "block: ldir\n"
                             "make: ld de,file\n ld c,22\n call 5\n"
                             "put: ld c,21\n call tail\n"
                             "close: ld c,16\n call tail\n"
                             "ports: ld a,2\n out (0FEh),a\n in a,(0F5h)\n"
                             "done: ret\n"
                             "tail: ld de,file\n jp 5\n"
                             "say: pop hl\n ld a,(hl)\n inc hl\n push hl\n or a\n ret z\n"
                             " ld e,a\n ld c,2\n call 5\n jr say\n"
                             "count: db 0\n"
                             "file: db 0,'OUT     TXT'\n ds 24\n";

void make_sample(void)
{
    ck_assert_int_eq(run_shell(sample, "cat >s.asm && pasmo s.asm SAMPLE.COM SAMPLE.SYM").status,
                     0);
}

run_t debug_sample(const char *commands)
{
    make_sample();
    return run_shell(commands, "cobra80 exec --debug SAMPLE.COM");
}

const char *debug_machine(const char *arguments, const char *commands)
{
    run_t run = run_shell(commands, "cobra80 --headless --debug %s", arguments);
    ck_assert_msg(run.status == 0, "status %d: %s", run.status, run.err);
    return run.out;
}

const char *answer_to(const char *transcript, const char *command)
{
    const char *echo = text(DEBUGGER_PROMPT "%s\n", command);
    ck_assert_contains(transcript, echo);
    const char *start = strstr(transcript, echo) + strlen(echo);
    const char *end = strstr(start, DEBUGGER_PROMPT);
    return text("%.*s", (int)(end ? (size_t)(end - start) : strlen(start)), start);
}
