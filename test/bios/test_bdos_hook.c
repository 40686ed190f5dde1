/* Hearing the BDOS's calls must leave no trace in the guest. */
#include "test/support/session_rig.h"

#include <string.h>

static void count_call(void *context, const event_t *event)
{
    *(unsigned *)context += event->kind == EVENT_BDOS_CALL;
}

typedef struct {
    unsigned calls;
    z80_t cpu;
    uint8_t memory[0x10000];
} outcome_t;

/* The CCP's own commands make no warm boot, which would put the hook back. */
static void run_commands(const char *arguments, bool hooked, outcome_t *outcome)
{
    watcher_t watcher = {.context = &outcome->calls, .event = count_call};
    session_t *session = rig_open_session(arguments);
    computer_t *computer = &session->computer;
    rig_run_to_prompt(session, NULL);
    computer->bios.hook.address = hooked ? computer->bios.hook.address : 0;
    session_watch(session, &watcher);
    rig_run_to_prompt(session, "DIR");
    rig_run_to_prompt(session, "SAVE 2 X");
    rig_run_to_prompt(session, "REN Y=X");
    outcome->cpu = computer->machine.cpu;
    machine_peek_bytes(&computer->machine, 0, outcome->memory, sizeof outcome->memory);
    rig_close_session(session);
}

START_TEST(a_run_is_the_same_with_the_hook_and_without)
{
    static outcome_t with;
    static outcome_t without;
    const char *arguments =
        _i == 0 ? "--scratch --board plain"
        : _i == 1
            ? "--scratch --board 64k"
            : text("--scratch %s", scratch_copy(corpus_path("disks/kaypro2-cpm22.img"), "a.img"));
    run_commands(arguments, true, &with);
    run_commands(arguments, false, &without);
    ck_assert_uint_gt(with.calls, 8);
    ck_assert_uint_eq(without.calls, 0);
    ck_assert_uint_eq(with.cpu.now, without.cpu.now);
    ck_assert_uint_eq(with.cpu.r, without.cpu.r);
    ck_assert(memcmp(with.memory, without.memory, sizeof with.memory) == 0);
}
END_TEST

START_TEST(a_program_that_takes_the_bdos_s_memory_is_not_answered)
{
    /* It puts LD C,'!' and a jump to CONOUT where the BDOS began, and goes there as if for the
     * time. */
    assemble(" org 100h\n ld hl,(6)\n inc hl\n ld e,(hl)\n inc hl\n ld d,(hl)\n ld (go+1),de\n"
             " ld hl,(1)\n ld l,0Ch\n ld (code+3),hl\n ld hl,code\n ld bc,5\n ldir\n ld c,105\n"
             " ld de,80h\n call go\n rst 0\ngo: jp 0\ncode: ld c,'!'\n jp 0\n",
             "TAKE.COM");
    ck_assert_contains(run_shell("TAKE\n", "cobra80 --headless .").out, "!");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_run_is_the_same_with_the_hook_and_without, 0, 3);
    tcase_add_test(tests, a_program_that_takes_the_bdos_s_memory_is_not_answered);
}
