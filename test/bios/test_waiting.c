#include "bios/waiting.h"
#include "test/bios/bios_rig.h"

static waiting_t waiting;
static computer_t *computer;

static void hear(void *context, const event_t *event)
{
    waiting_hear(context, &computer->machine, event);
}

static void start(const char *source)
{
    computer = &bios_rig_start("ibm-3740", (bios_connections_t){0})->computer;
    computer->bios.listener = (listener_t){hear, &waiting};
    buffer_t code = assemble(
        text("const equ 0FA06h\nconin equ 0FA09h\nconout equ 0FA0Ch\n org 100h\n ld sp,$\n%s",
             source),
        "P.COM");
    machine_poke_bytes(&computer->machine, 0x100, code.bytes, code.size);
    computer->bios.call.active = false;
    computer->machine.cpu.pc = 0x100;
}

/* As a run whose input has ended. Returns the emulated seconds that it lasted. */
static unsigned run_to_verdict(unsigned seconds)
{
    tstates_t start = computer_now(computer);
    while (waiting_verdict(&waiting, computer) == VERDICT_GO_ON &&
           computer_now(computer) - start < (tstates_t)seconds * MACHINE_HZ) {
        computer_run(computer, computer_now(computer) + MACHINE_FRAME_TSTATES);
        waiting_probe(&waiting, computer);
    }
    return (computer_now(computer) - start) / MACHINE_HZ;
}

#define COUNT_16 " ld hl,(200h)\n inc hl\n ld (200h),hl\n"
#define COUNT_32 COUNT_16 " ld a,h\n or l\n jr nz,on\n ld hl,(202h)\n inc hl\n ld (202h),hl\non:\n"
#define DAWDLE " ld c,40\nslow: djnz slow\n dec c\n jr nz,slow\n"

START_TEST(each_way_of_waiting_has_its_reason_and_its_verdict)
{
    static const struct {
        const char *source;
        wait_reason_t reason;
        wait_verdict_t verdict;
        unsigned least_seconds, most_seconds;
    } cases[] = {
        {" call conin\n", WAIT_IN_CONIN, VERDICT_STARVED, 0, 0},
        {"loop: call const\n jr loop\n", WAIT_POLLS_REPEAT, VERDICT_STARVED, 0, 0},
        /* A counter of 16 bits comes round. */
        {"loop:\n" COUNT_16 " ld hl,0\n call const\n jr loop\n", WAIT_POLLS_REPEAT, VERDICT_STARVED,
         3, 20},
        {"loop:\n" COUNT_32 " ld b,70\n djnz $\n call const\n jr loop\n", WAIT_POLLS_COUNT,
         VERDICT_CUT_OFF, 600, 600},
        {"loop:\n" COUNT_32 DAWDLE " call const\n jr z,loop\n call conout\n", WAIT_POLLS_ANSWER,
         VERDICT_STARVED, 600, 600},
        /* It would take no ordinary key. */
        {"loop:\n" COUNT_32 DAWDLE " call const\n call nz,conin\n jr loop\n", WAIT_NONE,
         VERDICT_GO_ON, 610, 610},
        {" halt\n", WAIT_HALTED, VERDICT_GO_ON, 610, 610},
    };
    start(cases[_i].source);
    unsigned seconds = run_to_verdict(610);
    ck_assert_int_eq(waiting_reason(&waiting, computer), cases[_i].reason);
    ck_assert_int_eq(waiting_verdict(&waiting, computer), cases[_i].verdict);
    ck_assert_uint_ge(seconds, cases[_i].least_seconds);
    ck_assert_uint_le(seconds, cases[_i].most_seconds);
}
END_TEST

START_TEST(a_job_that_looks_for_a_break_key_runs_to_its_end)
{
    assemble(" org 100h\nloop: ld c,11\n call 5\n or a\n ret nz\n ld hl,(count)\n dec hl\n"
             " ld (count),hl\n ld a,h\n or l\n jr nz,loop\n ld de,done\n ld c,9\n jp 5\n"
             "count: dw 65000\ndone: db 'DONE$'\n",
             "SUM.COM");
    run_t run = run_shell("", "cobra80 exec SUM");
    ck_assert_str_eq(run.out, "DONE");
    ck_assert_int_eq(run.status, 0);
}
END_TEST

START_TEST(a_job_that_waits_for_the_clock_runs_to_its_end)
{
    assemble(" org 100h\nloop: ld c,11\n call 5\n ld c,105\n ld de,stamp\n call 5\n cp 3\n"
             " jr nz,loop\n ld de,done\n ld c,9\n jp 5\nstamp: ds 4\ndone: db 'DONE$'\n",
             "SLEEP.COM");
    run_t run = run_shell("", "cobra80 exec --clock 1990-01-01T00:00 SLEEP");
    ck_assert_str_eq(run.out, "DONE");
    ck_assert_int_eq(run.status, 0);
}
END_TEST

START_TEST(a_job_that_is_cut_off_has_failed_though_it_had_input)
{
    assemble(" org 100h\n ld c,1\n call 5\nloop:\n" COUNT_32
             " ld b,25\n djnz $\n ld c,11\n call 5\n jr loop\n",
             "JOB.COM");
    run_t run = run_shell("\n", "cobra80 exec JOB");
    ck_assert_contains(run.err, "10 emulated minutes");
    ck_assert_int_eq(run.status, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_way_of_waiting_has_its_reason_and_its_verdict, 0, 7);
    tcase_add_test(tests, a_job_that_looks_for_a_break_key_runs_to_its_end);
    tcase_add_test(tests, a_job_that_waits_for_the_clock_runs_to_its_end);
    tcase_add_test(tests, a_job_that_is_cut_off_has_failed_though_it_had_input);
}
