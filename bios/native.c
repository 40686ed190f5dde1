#include "bios/native.h"

#include "bios/routines.h"

enum { JUMPS_CHECKED = BIOS_CONOUT + 1 };

uint16_t native_find_table(const machine_t *machine)
{
    unsigned table = (uint16_t)(guest_word(machine, 1) - JUMP_SIZE);
    if (machine_peek(machine, 0) != OPCODE_JP ||
        machine_peek(machine, PAGE_ZERO_BDOS_CALL) != OPCODE_JP || table < TPA_START) {
        return 0;
    }
    /* BOOT is left out, since it is often overwritten once it has run. */
    for (unsigned entry = BIOS_WBOOT; entry < JUMPS_CHECKED; entry++) {
        if (machine_peek(machine, (uint16_t)(table + entry * JUMP_SIZE)) != OPCODE_JP) {
            return 0;
        }
    }
    return (uint16_t)table;
}

void native_arrive(native_t *native, bios_t *bios, const machine_t *machine)
{
    if (native->table == 0 || machine->cpu.pc == PAGE_ZERO_BDOS_CALL) {
        return;
    }
    bios_entry_t entry = (bios_entry_t)((uint16_t)(machine->cpu.pc - native->table) / JUMP_SIZE);
    /* CONIN may itself call CONST through the table while it waits. */
    if (entry != BIOS_CONST) {
        native->waits_for_key = entry == BIOS_CONIN;
    }
    bios_emit(bios, (event_t){.kind = EVENT_BIOS_CALL, .value = entry});
    if (entry == BIOS_CONOUT) {
        terminal_write(&bios->console.terminal, register_c(machine));
        bios_emit(bios, (event_t){.kind = EVENT_CONSOLE, .value = register_c(machine)});
    }
}
