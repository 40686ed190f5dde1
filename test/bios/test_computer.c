#include "test/bios/bios_rig.h"

#include <stdlib.h>
#include <string.h>

enum { IOBYTE = 3, EXTENSION_JUMP = 31 };

static const bios_connections_t unconnected;

static void set_iobyte(bios_rig_t *rig, uint8_t value)
{
    machine_poke(&rig->computer.machine, IOBYTE, value);
}

START_TEST(iobyte_chooses_the_devices)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", (bios_connections_t){true, true, true, true});
    machine_t *machine = &rig->computer.machine;
    buffer_truncate(&rig->console, 0);
    bios_rig_call(rig, BIOS_LIST, 'l', 0);
    bios_rig_call(rig, BIOS_PUNCH, 'p', 0);
    ck_assert_uint_eq(bios_rig_call(rig, BIOS_LISTST, 0, 0), 0xFF);
    computer_input(&rig->computer, (input_t){INPUT_READER, 'r'});
    ck_assert_uint_eq(bios_rig_call(rig, BIOS_READER, 0, 0), 'r');

    ck_assert_uint_eq(bios_rig_call(rig, EXTENSION_JUMP, 2, 0), 0xFF);
    computer_input(&rig->computer, (input_t){INPUT_READER, READER_END});
    ck_assert_uint_eq(bios_rig_call(rig, BIOS_READER, 0, 0), 0x1A);
    ck_assert_uint_eq(bios_rig_call(rig, EXTENSION_JUMP, 2, 0), 0);

    set_iobyte(rig, 0x55); /* LST: is CRT: */
    bios_rig_call(rig, BIOS_LIST, 'c', 0);
    set_iobyte(rig, 0x96); /* CON: is BAT: */
    bios_rig_call(rig, BIOS_CONOUT, 'b', 0);
    computer_input(&rig->computer, (input_t){INPUT_READER, 'B'});
    ck_assert_uint_eq(bios_rig_call(rig, BIOS_CONIN, 0, 0), 'B');

    set_iobyte(rig, 0); /* all are TTY: */
    bios_rig_call(rig, BIOS_CONOUT, '1', 0);
    bios_rig_call(rig, BIOS_LIST, '2', 0);
    bios_rig_call(rig, BIOS_PUNCH, '3', 0);
    computer_input(&rig->computer, (input_t){INPUT_SERIAL, 's'});
    ck_assert_uint_eq(bios_rig_call(rig, BIOS_CONIN, 0, 0), 's');

    char sent[8] = "";
    serial_host_take(&machine->serial, (uint8_t *)sent, sizeof sent - 1, machine->cpu.now + 9999);
    ck_assert_str_eq(sent, "123");
    ck_assert_str_eq(buffer_text(&rig->console), "c");
    ck_assert_str_eq(buffer_text(&rig->list), "lb");
    ck_assert_str_eq(buffer_text(&rig->punch), "p");
}
END_TEST

START_TEST(with_nothing_connected_the_console_stays_and_the_reader_is_at_its_end)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", unconnected);
    set_iobyte(rig, 0);
    bios_rig_call(rig, BIOS_CONOUT, '!', 0);
    bios_rig_call(rig, BIOS_LIST, '?', 0);
    ck_assert_contains(buffer_text(&rig->console), "A>!");
    ck_assert_uint_eq(rig->list.size, 0);
    ck_assert_uint_eq(bios_rig_call(rig, BIOS_READER, 0, 0), 0x1A);
}
END_TEST

START_TEST(control_d_sets_the_pace_of_the_serial_line)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", (bios_connections_t){.serial = true});
    rig->computer.machine.cpu.a = 0x19; /* 300 baud, 8 bits */
    bios_rig_call(rig, BIOS_CONOUT, 4, 0);
    ck_assert_uint_eq(bios_rig_call(rig, EXTENSION_JUMP, 6, 0), 0x19);
    tstates_t start = computer_now(&rig->computer);
    for (unsigned i = 0; i < 31; i++) {
        bios_rig_call(rig, BIOS_LIST, 'x', 0);
    }
    ck_assert_double_eq_tol((double)(computer_now(&rig->computer) - start) / MACHINE_HZ, 1, 0.11);
}
END_TEST

START_TEST(a_patched_jump_table_is_obeyed)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", unconnected);
    unsigned jump = BIOS_RIG_TABLE + 3 * BIOS_CONOUT + 1;
    uint16_t old = bios_rig_word(rig, jump);
    const uint8_t next_letter[] = {0x0C, 0xC3, old & 0xFF, old >> 8};
    machine_poke_bytes(&rig->computer.machine, 0x4000, next_letter, sizeof next_letter);
    machine_poke_bytes(&rig->computer.machine, jump, (uint8_t[]){0x00, 0x40}, 2);
    bios_rig_type(rig, "HAL");
    ck_assert_contains(buffer_text(&rig->console), "A>IBM");
}
END_TEST

START_TEST(the_trap_port_does_nothing_outside_a_stub)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", unconnected);
    machine_t *machine = &rig->computer.machine;
    bios_rig_aim(rig, 0, 0, 0);
    machine_poke_bytes(machine, 0x100, (uint8_t[]){0xD3, 0xFF, 0x3C, 0x18, 0xFE}, 5);
    machine->cpu.a = 7;
    tstates_t start = machine->cpu.now;
    computer_run(&rig->computer, start + 15);
    ck_assert_uint_eq(machine->cpu.now - start, 15);
    ck_assert_uint_eq(machine->cpu.a, 8);
}
END_TEST

START_TEST(jumps_past_the_standard_ones_return)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", unconnected);
    for (unsigned jump = 17; jump < EXTENSION_JUMP; jump++) {
        rig->computer.machine.cpu.a = 9;
        ck_assert_uint_eq(bios_rig_call(rig, jump, 0x1234, 0), 0);
        ck_assert_uint_eq(rig->computer.machine.cpu.bc, 0x1234);
    }
    ck_assert_uint_eq(bios_rig_call(rig, EXTENSION_JUMP, 200, 0), 0xFF);
}
END_TEST

START_TEST(interrupts_are_served_while_conin_waits)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", unconnected);
    buffer_t code = assemble(" org 100h\n ld a,2\n ld i,a\n im 2\n ld hl,tick\n ld (206h),hl\n"
                             " xor a\n ld (300h),a\n out (0E3h),a\n ld a,0C7h\n out (0FBh),a\n"
                             " ld a,1\n out (0FBh),a\n ei\n call 0FA09h\n di\n halt\n"
                             "tick: push hl\n ld hl,300h\n inc (hl)\n pop hl\n ei\n reti\n",
                             "tick.com");
    computer_t *computer = &rig->computer;
    bios_rig_aim(rig, 0, 0, 0);
    machine_poke_bytes(&computer->machine, 0x100, code.bytes, code.size);
    tstates_t end = computer_now(computer) + 50 * (tstates_t)MACHINE_FRAME_TSTATES;
    while (computer_now(computer) < end) {
        computer_run(computer, end);
    }
    ck_assert_uint_eq(bios_rig_byte(rig, 0x300), 50);
    computer_input(computer, (input_t){INPUT_GIVE_KEY, 'k'});
    computer_run(computer, end + 1000);
    ck_assert(computer->machine.cpu.halted);
    ck_assert_uint_eq(computer->machine.cpu.a, 'k');
}
END_TEST

static buffer_t saved_state(computer_t *computer)
{
    buffer_t state = {0};
    archive_t archive = archive_for_saving(&state);
    computer_archive(computer, &archive);
    ck_assert(!archive.failed);
    return state;
}

/* The command only reads, so each pass finds the same disk. */
static buffer_t state_after_typing(bios_rig_t *rig, uint64_t seed, bool reloads)
{
    computer_t *computer = &rig->computer;
    for (const char *key = "\x03"
                           "DIR\r";
         *key; key++) {
        computer_input(computer, (input_t){INPUT_TYPE, (uint8_t)*key});
    }
    tstates_t end = computer_now(computer) + 4 * (tstates_t)MACHINE_HZ;
    while (computer_now(computer) < end) {
        tstates_t next = seed ? computer_now(computer) + 1 + random_below(&seed, 3000) : end;
        computer_run(computer, next < end ? next : end);
        if (reloads && random_below(&seed, 200) == 0) {
            buffer_t state = saved_state(computer);
            computer->bios.driver = (floppy_driver_t){0};
            computer->bios.call = (bios_call_t){0};
            computer->bios.buffer = (bios_buffer_t){0};
            archive_t archive = archive_for_loading(state.bytes, state.size);
            computer_archive(computer, &archive);
            ck_assert(!archive.failed);
            buffer_free(&state);
        }
    }
    return saved_state(computer);
}

START_TEST(neither_slicing_nor_archiving_changes_a_run)
{
    static computer_t start;
    bios_rig_t *rig = bios_rig_start("junior-5", unconnected);
    bios_rig_type(rig, "SAVE 1 HERE\r");
    buffer_truncate(&rig->console, 0);
    start = rig->computer;
    buffer_t whole = state_after_typing(rig, 0, false);
    ck_assert_contains(buffer_text(&rig->console), "A: HERE");
    rig->computer = start;
    buffer_t cut = state_after_typing(rig, 1 + _i, _i == 1);
    ck_assert_uint_eq(cut.size, whole.size);
    ck_assert(memcmp(cut.bytes, whole.bytes, whole.size) == 0);
    buffer_free(&whole);
    buffer_free(&cut);
}
END_TEST

START_TEST(a_drive_that_is_not_there_gives_one_error_and_not_for_ever)
{
    bios_rig_t *rig = bios_rig_start("ibm-3740", unconnected);
    bios_rig_type(rig, "C:\r\r");
    const char *error = strstr(buffer_text(&rig->console), "Select");
    ck_assert(error);
    ck_assert_lacks(error + 1, "Select");
    ck_assert_contains(error, "A>");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, iobyte_chooses_the_devices);
    tcase_add_test(tests, with_nothing_connected_the_console_stays_and_the_reader_is_at_its_end);
    tcase_add_test(tests, control_d_sets_the_pace_of_the_serial_line);
    tcase_add_test(tests, a_patched_jump_table_is_obeyed);
    tcase_add_test(tests, the_trap_port_does_nothing_outside_a_stub);
    tcase_add_test(tests, jumps_past_the_standard_ones_return);
    tcase_add_test(tests, interrupts_are_served_while_conin_waits);
    tcase_add_loop_test(tests, neither_slicing_nor_archiving_changes_a_run, 0, 2);
    tcase_add_test(tests, a_drive_that_is_not_there_gives_one_error_and_not_for_ever);
}
