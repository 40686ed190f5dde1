/* The BIOS of CP/M 3, under a toy system of our own. Even cases have banks, and odd ones do not. */
#include "bios/guest.h"
#include "bios/waiting.h"
#include "test/bios/bios_rig.h"

#include <stdio.h>
#include <string.h>

/* The jumps, as the System Guide numbers them. */
enum { BOOT, WBOOT, CONST, CONIN, CONOUT, LIST, AUXOUT, AUXIN, HOME, SELDSK, SETTRK, SETSEC };
enum { SETDMA = 12, READ, WRITE, LISTST, SECTRN, CONOST, AUXIST, AUXOST, DEVTBL, DEVINI };
enum { DRVTBL = 22, MULTIO, FLUSH, MOVE, TIME, SELMEM, SETBNK, XMOVE, USERF, RESERV1, RESERV2 };
enum { EXTENSION = 33 };

enum { COMMON = 0xC000, BANKED_BDOS = 0x9000, BDOS = 0xE000, SCB = 0xE59C, BIOS = 0xE600 };
enum { LAST_FUNCTION = 0xE100, LAST_ARGUMENT = 0xE102, CCP_STARTS = 0xE104 };

static bios_system_t toy;
static bios_rig_t *rig;
static machine_t *machine;
static z80_t *cpu;

static void make_toy(bool banked, unsigned bios)
{
    system_plus_t *plus = &toy.plus;
    toy.layout = (system_t){.kind = SYSTEM_CPM_3, .bdos = BDOS, .bios = bios};
    *plus = (system_plus_t){.bdos = BDOS, .bios = bios, .scb = SCB, .origin = "CPM3.SYS"};
    if (banked) {
        plus->common = COMMON;
        plus->banked_bdos = BANKED_BDOS;
        plus->banked_size = 0x100;
        memset(plus->banked, 0xBB, plus->banked_size);
    }
    buffer_t bdos = assemble(" org 0E006h\n ld (0E100h),bc\n ld (0E102h),de\n ret\n", "BDOS.BIN");
    memcpy(plus->resident + 6, bdos.bytes, bdos.size);
    plus->resident[SCB - BDOS + SCB_CCP_DRIVE] = 1;
    memcpy(plus->resident + SCB - BDOS + SCB_TPA_END, "\x06\xE0", 2);
    buffer_t ccp = assemble(text(" org 100h\n ld sp,0E000h\n ld hl,0E104h\n inc (hl)\n"
                                 "wait: call %u\n jr wait\n",
                                 bios + 3 * CONIN),
                            "CCP.COM");
    memcpy(plus->ccp, ccp.bytes, ccp.size);
    plus->ccp_size = ccp.size;
    ck_assert(system_plus_is_sound(plus));
}

static void boot(computer_config_t config)
{
    config.system = &toy;
    rig = bios_rig_set_up(config);
    machine = &rig->computer.machine;
    cpu = &machine->cpu;
    format_t format = bios_rig_format("junior-5");
    bios_rig_insert(rig, 0, &format);
    bios_rig_settle(rig);
}

static void start(int number)
{
    make_toy(number % 2 == 0, BIOS);
    boot((computer_config_t){.connections = {.list = true, .punch = true, .reader = true}});
}

static uint8_t call(unsigned jump, uint16_t bc, uint16_t de)
{
    return bios_rig_call(rig, jump, bc, de);
}

static void call_with_a(unsigned jump, uint8_t a)
{
    cpu->a = a;
    call(jump, 0, 0);
}

static uint8_t in_bank(unsigned bank, unsigned address)
{
    uint8_t byte;
    machine_peek_bank(machine, bank, address, &byte, 1);
    return byte;
}

static void warm_boot(void)
{
    bios_rig_aim(rig, WBOOT, 0, 0);
    bios_rig_settle(rig);
}

static void run_program(const char *source)
{
    buffer_t code = assemble(text("bios equ %u\n org 0D000h\n ld sp,$\n%s", BIOS, source), "P.BIN");
    machine_poke_bytes(machine, 0xD000, code.bytes, code.size);
    rig->computer.bios.call.active = false;
    cpu->halted = false;
    cpu->pc = 0xD000;
}

START_TEST(a_cold_boot_loads_the_system_and_starts_its_ccp)
{
    start(_i);
    ck_assert_uint_eq(machine->common_base, _i == 0 ? COMMON : 0);
    ck_assert_uint_eq(machine->bank, _i == 0 ? 1 : 0);
    ck_assert_uint_eq(bios_rig_word(rig, 1), BIOS + 3);
    ck_assert_uint_eq(guest_bdos_entry(machine), BDOS + 6);
    ck_assert_uint_eq(guest_scb(&rig->computer.bios), SCB);
    ck_assert_uint_eq(bios_rig_byte(rig, CCP_STARTS), 1);
    ck_assert_uint_eq(bios_rig_byte(rig, SCB + SCB_CCP_DRIVE), 0);
    ck_assert_uint_eq(in_bank(0, BANKED_BDOS), _i == 0 ? 0xBB : 0);
    ck_assert_uint_eq(in_bank(1, BANKED_BDOS), 0);
    for (unsigned jump = 0; jump <= RESERV2; jump++) {
        ck_assert_uint_eq(bios_rig_byte(rig, BIOS + 3 * jump), 0xC3);
    }
    machine_poke(machine, CCP_STARTS, 9);
    bios_rig_aim(rig, BOOT, 0, 0);
    bios_rig_settle(rig);
    ck_assert_uint_eq(bios_rig_byte(rig, CCP_STARTS), 1);
}
END_TEST

START_TEST(a_warm_boot_keeps_the_bdos_and_follows_an_rsx)
{
    start(_i);
    machine_poke(machine, 0x100, 0x76);
    machine_poke_bytes(machine, SCB + SCB_TPA_END, (const uint8_t *)"\x06\xD8", 2);
    machine_poke(machine, SCB + SCB_CCP_DRIVE, 7);
    call_with_a(SELMEM, 0);
    warm_boot();
    ck_assert_uint_eq(machine->bank, _i == 0 ? 1 : 0);
    ck_assert_uint_eq(bios_rig_byte(rig, CCP_STARTS), 2);
    ck_assert_uint_eq(guest_bdos_entry(machine), 0xD806);
    ck_assert_uint_eq(bios_rig_byte(rig, SCB + SCB_CCP_DRIVE), 0);
    ck_assert_uint_eq(bios_rig_word(rig, LAST_FUNCTION), 0);
}
END_TEST

START_TEST(the_profile_runs_only_if_it_is_asked_for)
{
    make_toy(true, BIOS);
    toy.plus.has_profile = true;
    boot((computer_config_t){.run_profile = _i});
    ck_assert_uint_eq(bios_rig_byte(rig, SCB + SCB_CCP_FLAGS) & SCB_STARTED, _i ? 0 : SCB_STARTED);
    ck_assert_int_eq(strstr(buffer_text(&rig->notices), "--profile") == NULL, _i);
}
END_TEST

START_TEST(the_character_entries_reach_their_devices)
{
    start(_i);
    ck_assert_uint_eq(call(CONST, 0, 0), 0);
    computer_input(&rig->computer, (input_t){INPUT_GIVE_KEY, 'k'});
    ck_assert_uint_eq(call(CONST, 0, 0), 0xFF);
    ck_assert_uint_eq(call(CONIN, 0, 0), 'k');
    call(CONOUT, 'c', 0);
    call(LIST, 'l', 0);
    call(AUXOUT, 'p', 0);
    ck_assert_str_eq(buffer_text(&rig->console), "c");
    ck_assert_str_eq(buffer_text(&rig->list), "l");
    ck_assert_str_eq(buffer_text(&rig->punch), "p");
    computer_input(&rig->computer, (input_t){INPUT_READER, READER_END});
    static const unsigned ready[] = {CONOST, LISTST, AUXOST, AUXIST};
    for (size_t i = 0; i < sizeof ready / sizeof *ready; i++) {
        ck_assert_uint_eq(call(ready[i], 0, 0), 0xFF);
    }
    ck_assert_uint_eq(call(AUXIN, 0, 0), 0x1A);
    ck_assert_uint_eq(call(AUXIST, 0, 0), 0);
}
END_TEST

START_TEST(the_masks_choose_from_the_device_table)
{
    start(_i);
    call(DEVTBL, 0, 0);
    uint16_t table = cpu->hl;
    uint8_t rows[41];
    machine_peek_bytes(machine, table, rows, sizeof rows);
    ck_assert_uint_gt(table, BIOS);
    ck_assert_mem_eq(rows, "CRT   \3\0LPT   \2\0SIO   \17\16PTR   \1\0PTP   \2\0", sizeof rows);

    machine_poke(machine, 3, 0xFF); /* CP/M 3 has no IOBYTE */
    machine_poke(machine, SCB + SCB_DEVICE_MASKS + 3, 0xC8);
    call(CONOUT, 'x', 0);
    ck_assert_str_eq(buffer_text(&rig->console), "x");
    ck_assert_str_eq(buffer_text(&rig->list), "x");
    ck_assert_str_eq(buffer_text(&rig->punch), "x");

    machine_poke(machine, SCB + SCB_DEVICE_MASKS + 1, 0x90);
    computer_input(&rig->computer, (input_t){INPUT_READER, 'r'});
    computer_input(&rig->computer, (input_t){INPUT_GIVE_KEY, 'k'});
    ck_assert_uint_eq(call(CONIN, 0, 0), 'k');
    ck_assert_uint_eq(call(CONIN, 0, 0), 'r');

    machine_poke(machine, table + 23, 9); /* 1800 baud, which the line lacks */
    call(DEVINI, 2, 0);
    ck_assert_uint_eq(bios_rig_byte(rig, table + 23), 10);
    ck_assert_uint_eq(150 << (machine->serial.settings & 7), 2400);
}
END_TEST

START_TEST(a_drive_has_the_tables_of_version_3)
{
    start(_i);
    call_with_a(SELMEM, 0);
    call(SELDSK, 1, 0);
    ck_assert_uint_eq(cpu->hl, 0);
    call(SELDSK, 0, 0);
    uint16_t dph = cpu->hl;
    call(DRVTBL, 0, 0);
    ck_assert_uint_eq(bios_rig_word(rig, cpu->hl), dph);
    ck_assert_uint_eq(bios_rig_word(rig, cpu->hl + 2), 0);

    uint16_t address = bios_rig_word(rig, dph + 12);
    dpb_t dpb = guest_dpb(machine, address);
    ck_assert_uint_gt(address, BIOS);
    ck_assert(guest_same_dpb(&dpb, &rig->media[0].format.dpb));
    ck_assert_uint_eq(bios_rig_word(rig, address + 15), 0);
    ck_assert_uint_ge(bios_rig_word(rig, dph + 14) - bios_rig_word(rig, dph + 16),
                      2 * (dpb.dsm / 8 + 1));
    ck_assert_uint_eq(bios_rig_word(rig, dph + 20) & bios_rig_word(rig, dph + 22), 0xFFFF);
    uint16_t bcb = bios_rig_word(rig, dph + 18);
    bcb = _i == 0 ? bios_rig_word(rig, bcb) : bcb;
    ck_assert_uint_eq(bios_rig_byte(rig, bcb), 0xFF);
    ck_assert_uint_le(bios_rig_word(rig, bcb + 10) + 128, dph);
    ck_assert_int_eq(dph < COMMON, _i == 0);
}
END_TEST

START_TEST(records_move_in_the_bank_that_setbnk_names)
{
    start(0);
    call_with_a(SELMEM, 0);
    machine_poke_bank(machine, 1, BIOS_RIG_DMA, (const uint8_t *)"one", 3);
    bios_rig_seek(rig, 0, 41);
    call_with_a(SETBNK, 1);
    call(MULTIO, 1, 0);
    ck_assert_uint_eq(call(WRITE, 0, 0), 0);
    ck_assert_uint_eq(*bios_rig_stored(rig, 0, 41), 0xE5);
    ck_assert_uint_eq(call(FLUSH, 0, 0), 0);
    ck_assert_mem_eq(bios_rig_stored(rig, 0, 41), "one", 3);

    call_with_a(SELMEM, 1);
    call_with_a(SETBNK, 0);
    call(SETDMA, 0x3000, 0);
    ck_assert_uint_eq(call(READ, 0, 0), 0);
    ck_assert(in_bank(0, 0x3000) == 'o' && in_bank(1, 0x3000) == 0);

    /* A program that never calls SETBNK gets its own bank. */
    call(SETDMA, 0x3000, 0);
    call(HOME, 0, 0);
    ck_assert_uint_eq(call(READ, 0, 0), 0);
    ck_assert_uint_eq(in_bank(1, 0x3000), 0xE5);
    computer_protect(&rig->computer, 0, true);
    ck_assert_uint_eq(call(WRITE, 0, 0), 2);
}
END_TEST

START_TEST(a_program_moves_bytes_between_the_banks)
{
    start(0);
    run_program(" ld hl,4000h\n ld (hl),11h\n"
                " xor a\n call bios+81\n ld (hl),22h\n"
                " ld bc,0100h\n call bios+87\n" /* from bank 0 to bank 1 */
                " ld de,4000h\n ld hl,5000h\n ld bc,1\n call bios+75\n"
                " ld a,1\n call bios+81\n"
                " ld de,4000h\n ld hl,4001h\n ld bc,300h\n call bios+75\n halt\n");
    computer_run(&rig->computer, cpu->now + MACHINE_HZ);
    ck_assert(cpu->halted && cpu->de == 0x4300 && cpu->hl == 0x4301 && cpu->a == 1);
    ck_assert(in_bank(1, 0x5000) == 0x22 && in_bank(0, 0x5000) == 0);
    ck_assert(in_bank(1, 0x4300) == 0x11 && in_bank(1, 0x4301) == 0 && in_bank(0, 0x4001) == 0);
}
END_TEST

START_TEST(the_clock_runs_in_emulated_time_and_can_be_set)
{
    int64_t seconds;
    make_toy(true, BIOS);
    ck_assert(bios_clock_parse("1978-01-02T23:59", &seconds));
    boot((computer_config_t){.clock = bios_clock_starting(seconds, true)});
    uint8_t stamp[5];
    computer_run(&rig->computer, 61 * (tstates_t)MACHINE_HZ);
    cpu->hl = 0x1234;
    call(TIME, 0, 0x5678);
    ck_assert(cpu->hl == 0x1234 && cpu->de == 0x5678);
    machine_peek_bytes(machine, SCB + SCB_CLOCK, stamp, 5);
    ck_assert_mem_eq(stamp, "\3\0\0\0\1", 5);

    machine_poke_bytes(machine, SCB + SCB_CLOCK, (const uint8_t *)"\1\0\0\0\x55", 5);
    call(TIME, 0xFF, 0);
    computer_run(&rig->computer, 71 * (tstates_t)MACHINE_HZ);
    computer_input(&rig->computer, (input_t){INPUT_POWER_ON, 0});
    bios_rig_settle(rig);
    machine_peek_bytes(machine, SCB + SCB_CLOCK, stamp, 5);
    ck_assert_mem_eq(stamp, "\1\0\0\1\5", 5);
}
END_TEST

START_TEST(the_makers_entries_do_nothing_and_the_extension_lies_behind_them)
{
    make_toy(true, BIOS);
    snprintf(toy.plus.origin, sizeof toy.plus.origin, "%s", _i == 0 ? "CPM3.SYS" : "C10CPM3.EMS");
    boot((computer_config_t){0});
    run_program(" ld c,0\n call bios+93\n call bios+96\n call bios+90\n inc c\n inc c\n halt\n");
    computer_run(&rig->computer, cpu->now + MACHINE_HZ);
    ck_assert(cpu->halted && !rig->computer.bios.exited);
    ck_assert_uint_eq(cpu->bc & 0xFF, _i == 0 ? 2 : 0);
    ck_assert_contains(buffer_text(&rig->notices), "USERF");
    ck_assert_uint_eq(bios_rig_word(rig, BIOS + 102), 'C' | '8' << 8);
    call(EXTENSION, 0, 7);
    ck_assert(rig->computer.bios.exited && rig->computer.bios.exit_status == 7);
}
END_TEST

START_TEST(the_bdos_is_told_of_a_changed_disk)
{
    start(_i);
    format_t format = bios_rig_format("ibm-3740");
    bios_rig_insert(rig, 0, &format);
    bios_rig_insert(rig, 9, &format);
    guest_tables_t tables = guest_tables(&rig->computer.bios, machine, 0);
    ck_assert_uint_eq(in_bank(0, tables.dph + 11), 0xFF);
    ck_assert_uint_eq(bios_rig_byte(rig, SCB + SCB_MEDIA_FLAG), 0xFF);
    ck_assert_uint_eq(guest_dpb(machine, tables.dpb).spt, 26);
    warm_boot();
    ck_assert_uint_eq(bios_rig_byte(rig, LAST_FUNCTION), 37);
    ck_assert_uint_eq(bios_rig_word(rig, LAST_ARGUMENT), 1 << 9 | 1);
    ck_assert_uint_eq(bios_rig_byte(rig, CCP_STARTS), 2);
}
END_TEST

START_TEST(sixteen_drives_fit_into_the_least_common_memory)
{
    static const char *const names[] = {"ibm-3740", "kaypro4", "cobra-860", "morrow-md3"};
    make_toy(true, 0xFE00);
    boot((computer_config_t){0});
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        format_t format = bios_rig_format(names[drive % 4]);
        bios_rig_insert(rig, drive, &format);
    }
    ck_assert_str_eq(buffer_text(&rig->notices), "");
    call_with_a(SELMEM, 0);
    for (unsigned drive = 0; drive < BIOS_DRIVES; drive++) {
        ck_assert_uint_eq(bios_rig_write(rig, drive, 100 + drive, drive, 1), 0);
        ck_assert_uint_eq(*bios_rig_stored(rig, drive, 100 + drive), drive);
    }
}
END_TEST

START_TEST(a_snapshot_keeps_the_banks_and_the_clock)
{
    make_toy(true, BIOS);
    boot((computer_config_t){.clock = bios_clock_starting(1000000000, false)});
    call_with_a(SETBNK, 0);
    call(XMOVE, 0x0100, 0);
    buffer_t state = {0};
    archive_t saving = archive_for_saving(&state);
    computer_archive(&rig->computer, &saving);
    bios_clock_t clock = rig->computer.bios.clock;
    call(MOVE, 0, 0);
    call_with_a(SELMEM, 0);
    rig->computer.bios.clock = (bios_clock_t){0};
    memset(&rig->computer.bios.system, 0, sizeof toy);

    archive_t loading = archive_for_loading(state.bytes, state.size);
    computer_archive(&rig->computer, &loading);
    ck_assert(!saving.failed && !loading.failed && machine->bank == 1);
    ck_assert_uint_eq(rig->computer.bios.clock.start, clock.start);
    cpu->hl = 0x4000;
    call(MOVE, 1, BANKED_BDOS);
    ck_assert_uint_eq(bios_rig_byte(rig, 0x4000), 0xBB);
    warm_boot();
    ck_assert_uint_eq(bios_rig_byte(rig, CCP_STARTS), 2);
    buffer_free(&state);
}
END_TEST

START_TEST(any_registers_are_safe_at_every_entry)
{
    start(_i);
    uint64_t seed = _i;
    for (unsigned i = 0; i < 400; i++) {
        unsigned jump = HOME + random_below(&seed, RESERV2 + 1 - HOME);
        /* A wild move or read may have hit the BIOS itself. */
        bios_install(&rig->computer.bios, machine);
        bios_rig_aim(rig, jump, random_below(&seed, 0x10000) >> (i % 16),
                     random_below(&seed, 0x10000));
        cpu->hl = random_below(&seed, 0x10000);
        cpu->a = random_below(&seed, 4);
        computer_run(&rig->computer, cpu->now + 100);
        while (rig->computer.bios.call.active) {
            computer_run(&rig->computer, cpu->now + 1000);
        }
    }
    computer_input(&rig->computer, (input_t){INPUT_POWER_ON, 0});
    bios_rig_settle(rig);
    ck_assert_uint_eq(bios_rig_byte(rig, CCP_STARTS), 1);
}
END_TEST

static void hear_polls(void *context, const event_t *event)
{
    waiting_hear(context, machine, event);
}

/* The polls are made from bank 0, where nothing changes. */
START_TEST(work_in_the_programs_bank_is_not_taken_for_waiting)
{
    static waiting_t waiting;
    start(0);
    rig->computer.bios.listener = (listener_t){hear_polls, &waiting};
    run_program(text("loop: ld hl,(200h)\n %s\n ld (200h),hl\n ld hl,0\n"
                     " xor a\n call bios+81\n call bios+6\n ld a,1\n call bios+81\n jr loop\n",
                     _i == 0 ? "inc hl" : "nop"));
    computer_run(&rig->computer, cpu->now + MACHINE_HZ / 10);
    ck_assert_int_eq(waiting_reason(&waiting, &rig->computer),
                     _i == 0 ? WAIT_NONE : WAIT_POLLS_REPEAT);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_cold_boot_loads_the_system_and_starts_its_ccp, 0, 2);
    tcase_add_loop_test(tests, a_warm_boot_keeps_the_bdos_and_follows_an_rsx, 0, 2);
    tcase_add_loop_test(tests, the_profile_runs_only_if_it_is_asked_for, 0, 2);
    tcase_add_loop_test(tests, the_character_entries_reach_their_devices, 0, 2);
    tcase_add_loop_test(tests, the_masks_choose_from_the_device_table, 0, 2);
    tcase_add_loop_test(tests, a_drive_has_the_tables_of_version_3, 0, 2);
    tcase_add_test(tests, records_move_in_the_bank_that_setbnk_names);
    tcase_add_test(tests, a_program_moves_bytes_between_the_banks);
    tcase_add_test(tests, the_clock_runs_in_emulated_time_and_can_be_set);
    tcase_add_loop_test(tests, the_makers_entries_do_nothing_and_the_extension_lies_behind_them, 0,
                        2);
    tcase_add_loop_test(tests, the_bdos_is_told_of_a_changed_disk, 0, 2);
    tcase_add_test(tests, sixteen_drives_fit_into_the_least_common_memory);
    tcase_add_test(tests, a_snapshot_keeps_the_banks_and_the_clock);
    tcase_add_loop_test(tests, any_registers_are_safe_at_every_entry, 0, 2);
    tcase_add_loop_test(tests, work_in_the_programs_bank_is_not_taken_for_waiting, 0, 2);
}
