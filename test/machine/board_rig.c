#include "test/machine/board_rig.h"

#include "roms/roms.h"

#include <string.h>

machine_t *board_start(const machine_config_t *config)
{
    static machine_t machine;
    machine_init(&machine, config);
    return &machine;
}

machine_t *board_with_rom(board_t board, const char *source)
{
    buffer_t rom = assemble(source, "boot.rom");
    return board_start(
        &(machine_config_t){.board = board, .boot_rom = rom.bytes, .boot_rom_size = rom.size});
}

machine_t *board_with_program(board_t board, const char *source)
{
    machine_t *machine = board_start(&(machine_config_t){.board = board});
    buffer_t program = assemble(text(" org %d\n%s\n", BOARD_PROGRAM, source), "program.bin");
    machine_out(machine, 0xDF, 0x92);
    machine_out(machine, 0xFE, 0x40);
    machine->cpu.halted = true;
    machine_run(machine, MACHINE_FRAME_TSTATES);
    ck_assert_int_eq(machine->map, MAP_CPM);
    machine_poke_bytes(machine, BOARD_PROGRAM, program.bytes, program.size);
    machine->cpu.halted = false;
    machine->cpu.pc = BOARD_PROGRAM;
    machine->cpu.sp = 0;
    return machine;
}

machine_t *board_with_our_rom(board_t board, bool menu, const buffer_t *basic)
{
    const rom_t *rom = rom_find(board == BOARD_64K ? "boot64.rom" : "boot80.rom");
    return board_start(&(machine_config_t){.board = board,
                                           .boot_rom = rom->bytes,
                                           .boot_rom_size = rom->size,
                                           .basic_rom = basic ? basic->bytes : NULL,
                                           .basic_rom_size = basic ? basic->size : 0,
                                           .menu = menu});
}

tstates_t board_run_to_trap(machine_t *machine)
{
    ck_assert_int_eq(machine_run(machine, machine->cpu.now + 10 * MACHINE_HZ), MACHINE_TRAP);
    return machine->cpu.now;
}

void board_run_for(machine_t *machine, double seconds)
{
    tstates_t until = machine->cpu.now + (tstates_t)(seconds * MACHINE_HZ);
    while (machine->cpu.now < until) {
        machine_run(machine, until);
    }
}

void board_type(machine_t *machine, const char *keys)
{
    for (; *keys; keys++) {
        ck_assert(keyboard_type(&machine->keyboard, (uint8_t)*keys, machine->cpu.now));
    }
}

buffer_t board_snapshot(machine_t *machine)
{
    buffer_t bytes = {0};
    archive_t archive = archive_for_saving(&bytes);
    machine_archive(machine, &archive);
    ck_assert(!archive.failed);
    write_file(scratch_path("snapshot"), bytes.bytes, bytes.size);
    buffer_free(&bytes);
    return read_file(scratch_path("snapshot"));
}

void board_expect_snapshot(machine_t *machine, buffer_t expected)
{
    buffer_t found = board_snapshot(machine);
    ck_assert_uint_eq(found.size, expected.size);
    ck_assert_msg(!memcmp(found.bytes, expected.bytes, found.size), "the machines differ");
}
