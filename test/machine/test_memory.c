#include "test/machine/board_rig.h"

#define STARTUP " ld a,80h\n ld r,a\n ld a,92h\n out (0DFh),a\n"

static machine_t *enter_map(board_t board, uint8_t port_fe)
{
    machine_t *machine = board_with_rom(
        board,
        text(STARTUP " out (0FFh),a\n ld a,%d\n out (0FEh),a\n xor a\n ld r,a\n halt", port_fe));
    board_run_to_trap(machine);
    for (unsigned i = 0; i < sizeof machine->ram / Z80_PAGE_SIZE; i++) {
        machine->ram[i * Z80_PAGE_SIZE + 0x1000] = '0' + i;
    }
    machine->boot_rom[0x1000] = machine->boot_rom[0x3000] = 'R';
    machine->basic_rom[0x1000] = machine->basic_rom[0x3000] = 'B';
    return machine;
}

/* The half banks from 0000h up; 8 and 9 are the separate video RAM. */
static void expect_layout(const machine_t *machine, const char *expected)
{
    char found[Z80_PAGES + 1] = "";
    for (unsigned i = 0; i < Z80_PAGES; i++) {
        found[i] = (char)machine_peek(machine, i * Z80_PAGE_SIZE + 0x1000);
    }
    ck_assert_str_eq(found, expected);
}

START_TEST(the_64k_board_has_three_maps)
{
    machine_t *machine = enter_map(BOARD_64K, 0x40);
    expect_layout(machine, "RRBB0321");
    machine_poke(machine, 0x1000, 'x');
    board_run_for(machine, 0.001);
    expect_layout(machine, "45670321");
    machine_out(machine, 0xFE, 0);
    expect_layout(machine, "45670321");
    ck_assert_uint_eq(machine_screen(machine)[0x1000], '2');

    machine = enter_map(BOARD_64K, 0);
    board_run_for(machine, 0.001);
    machine_poke(machine, 0x1000, 'x');
    expect_layout(machine, "01234567");
}
END_TEST

START_TEST(the_80k_board_switches_its_video_ram_live)
{
    machine_t *machine = enter_map(BOARD_80K, 0x40);
    expect_layout(machine, "RRBB0123");
    machine_out(machine, 0xFE, 0x40);
    expect_layout(machine, "RRBB0189");
    board_run_for(machine, 0.001);
    expect_layout(machine, "01894567");
    machine_out(machine, 0xFE, 0);
    expect_layout(machine, "01234567");

    machine = enter_map(BOARD_80K, 0);
    board_run_for(machine, 0.001);
    machine_poke(machine, 0x1000, 'x');
    machine_poke(machine, 0x5000, 'v');
    expect_layout(machine, "01v34567");
    ck_assert_uint_eq(machine_screen(machine)[0x1000], 'v');
}
END_TEST

START_TEST(exactly_one_more_opcode_comes_from_the_old_map)
{
    machine_t *machine = board_with_rom(
        _i, STARTUP " ld a,40h\n out (0FEh),a\n ld bc,0\n xor a\n ld r,a\n inc b\n inc b\n inc b");
    static const uint8_t in_ram[] = {0x0C, 0x0C, 0x0C, 0xD3, 0xFF}; /* INC C thrice, and a trap */
    size_t bank = _i == BOARD_64K ? 2 : 0;
    for (size_t i = 0; i < sizeof in_ram; i++) {
        machine->ram[bank * MACHINE_BANK_SIZE + 18 + i] = in_ram[i];
    }
    board_run_to_trap(machine);
    ck_assert_uint_eq(machine->cpu.bc, 0x0102);
}
END_TEST

START_TEST(the_operand_of_that_opcode_comes_from_the_new_map)
{
    machine_t *machine = board_with_program(BOARD_64K, " jp 100h");
    machine_poke_bytes(machine, 0x100, (uint8_t[]){0x3E, 0x80, 0xED, 0x4F, 0x06, 0x11}, 6);
    machine_run(machine, machine->cpu.now + 10 + 7 + 9 + 7);
    ck_assert_int_eq(machine->map, MAP_STARTUP);
    ck_assert_uint_eq(machine->cpu.bc >> 8, 0xFF);
}
END_TEST

START_TEST(basic_is_final_until_power_on)
{
    machine_t *machine = enter_map(_i, 0);
    board_run_for(machine, 0.001);
    machine->cpu.r = 0x80;
    board_run_for(machine, 0.001);
    machine_reset(machine);
    ck_assert_int_eq(machine->map, MAP_BASIC);
    tstates_t before = machine->cpu.now;
    machine_power_on(machine);
    ck_assert_int_eq(machine->map, MAP_STARTUP);
    ck_assert_uint_eq(machine->cpu.now, before);
}
END_TEST

START_TEST(reset_restarts_the_present_map)
{
    machine_t *machine = board_with_program(_i, " jr $");
    machine_poke_bytes(machine, 0, (uint8_t[]){0xD3, 0xFF}, 2);
    board_run_for(machine, 0.1);
    machine_reset(machine);
    board_run_to_trap(machine);
    ck_assert_uint_eq(machine->cpu.pc, 2);
    ck_assert_int_eq(machine->map, MAP_CPM);
}
END_TEST

START_TEST(power_on_holds_the_startup_map_for_a_while)
{
    machine_t *machine = board_with_rom(BOARD_64K, " jr $");
    ck_assert_uint_eq(machine_peek(machine, 0x3800), 0x18); /* the ROM repeats */
    board_run_for(machine, 0.009);
    ck_assert_int_eq(machine->map, MAP_STARTUP);
    board_run_for(machine, 0.002);
    ck_assert_int_eq(machine->map, MAP_CPM); /* bit 6 floats high */
}
END_TEST

/* The waits of one LD A,(HL) or LD (HL),A that starts at the given phase of the clock. */
static unsigned waits(machine_t *machine, bool write, uint16_t address, unsigned phase)
{
    machine_poke(machine, BOARD_PROGRAM, write ? 0x77 : 0x7E);
    machine->cpu.pc = BOARD_PROGRAM;
    machine->cpu.hl = address;
    machine_idle(machine, (machine->cpu.now | 3) + 1 + phase);
    tstates_t start = machine->cpu.now;
    machine_run(machine, start + 1);
    return machine->cpu.now - start - 7;
}

START_TEST(only_the_video_bank_waits)
{
    static const char *const slow_pages[] = {"........", ".....ww.", "..ww...."};
    machine_t *machine = board_with_program(_i, " nop");
    for (unsigned access = 0; access < 2 * Z80_PAGES; access++) {
        unsigned page = access / 2, seen = 0;
        for (unsigned phase = 0; phase < 4; phase++) {
            seen |= 1U << waits(machine, access % 2, page * Z80_PAGE_SIZE + 0x100, phase);
        }
        /* From 1 to 4 waits, one for each phase; or never any. */
        ck_assert_uint_eq(seen, slow_pages[_i][page] == 'w' ? 0x1E : 0x01);
    }
}
END_TEST

static bool log_access(void *context, machine_access_t access, uint16_t address, uint8_t value)
{
    static const char letters[] = "FRWIOP";
    const char **log = context;
    *log = text("%s%c%04X=%02X ", *log, letters[access], address, value);
    return access == ACCESS_WRITE;
}

START_TEST(a_watch_sees_each_access_and_stops_after_the_instruction)
{
    const char *log = "";
    machine_t *machine = board_with_program(_i, " in a,(1Fh)\n ld (hl),a\n out (0FFh),a");
    machine->joystick = JOYSTICK_FIRE | JOYSTICK_LEFT;
    machine->cpu.a = 0;
    machine->cpu.hl = 0xC000;
    machine_set_watch(machine, log_access, (void *)&log);
    ck_assert_int_eq(machine_run(machine, MACHINE_HZ), MACHINE_BREAK);
    ck_assert_uint_eq(machine_peek(machine, 0xC000), 0x12);
    board_run_to_trap(machine);
    ck_assert_str_eq(log,
                     "F8000=DB R8001=1F I001F=12 F8002=77 WC000=12 F8003=D3 R8004=FF O12FF=12 ");
    log = "";
    machine_poke(machine, 0x1234, 0x56);
    ck_assert_str_eq(log, "P1234=56 ");
    machine_set_watch(machine, NULL, NULL);
    ck_assert_int_eq(machine->bus.flat != NULL, _i == BOARD_PLAIN);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_64k_board_has_three_maps);
    tcase_add_test(tests, the_80k_board_switches_its_video_ram_live);
    tcase_add_loop_test(tests, exactly_one_more_opcode_comes_from_the_old_map, BOARD_64K, 3);
    tcase_add_test(tests, the_operand_of_that_opcode_comes_from_the_new_map);
    tcase_add_loop_test(tests, basic_is_final_until_power_on, BOARD_64K, 3);
    tcase_add_loop_test(tests, reset_restarts_the_present_map, 0, 3);
    tcase_add_test(tests, power_on_holds_the_startup_map_for_a_while);
    tcase_add_loop_test(tests, only_the_video_bank_waits, 0, 3);
    tcase_add_loop_test(tests, a_watch_sees_each_access_and_stops_after_the_instruction, 0, 3);
}
