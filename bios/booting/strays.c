#include "bios/booting/strays.h"

#include "bios/guest.h"
#include "bios/tables.h"
#include "images/system/code.h"

enum { PLUS_ENTRIES = 33, EXTENSION_JUMP = 31 };

static bool is_foreign_address(const computer_t *computer, unsigned address)
{
    const system_t *layout = &computer->bios.system.layout;
    unsigned entries = layout->kind == SYSTEM_CPM_3 ? PLUS_ENTRIES : SYSTEM_BIOS_ENTRIES;
    unsigned offset = address - layout->bios;
    bios_entry_t entry;
    bool is_entry = offset % JUMP_SIZE == 0 &&
                    (offset < entries * JUMP_SIZE || offset == EXTENSION_JUMP * JUMP_SIZE);
    /* A program may have put a routine of its own up there. */
    uint8_t opcode = machine_peek(&computer->machine, (uint16_t)address);
    bool is_hook = opcode == OPCODE_JP && offset > EXTENSION_JUMP * JUMP_SIZE;
    return address >= layout->bios && !is_entry && !is_hook &&
           !guest_stub(&computer->machine, address, &entry);
}

/* A call into the BIOS's empty memory runs on to a stub or round to address 0. Its return address
 * is then still on the stack, and if it was computed, HL has the target. */
stray_t stray_in_event(const computer_t *computer, const event_t *event)
{
    const machine_t *machine = &computer->machine;
    const bios_system_t *system = &computer->bios.system;
    if (event->kind != EVENT_BIOS_CALL || !machine->definition->hosted ||
        !computer->bios.installed) {
        return (stray_t){0};
    }
    unsigned caller = (uint16_t)(guest_word(machine, machine->cpu.sp) - JUMP_SIZE);
    if (!code_is_call(machine_peek(machine, (uint16_t)caller))) {
        return (stray_t){0};
    }
    unsigned target = guest_word(machine, caller + 1);
    if (machine_peek(machine, (uint16_t)target) == CODE_JUMP_HL) {
        target = machine->cpu.hl;
    }
    bool is_provided = system->maker.size > 0 && caller >= system->layout.ccp;
    return is_foreign_address(computer, target) && !is_provided
               ? (stray_t){STRAY_ENTERS_BIOS, (uint16_t)target}
           : event->value == BIOS_UNUSED ? (stray_t){STRAY_ENTERS_BIOS, 0}
                                         : (stray_t){0};
}

void stray_set_stops(computer_t *computer, bool on)
{
    const bios_system_t *system = &computer->bios.system;
    if (!on) {
        computer_clear_stops(computer, STOP_STRAY);
    } else if (computer->machine.definition->hosted && system->maker.size == 0) {
        computer_set_stop(computer, TPA_START, STOP_STRAY, true);
        for (unsigned at = system->work + (unsigned)TABLES_HOOKS_SIZE; at < MACHINE_ADDRESSES;
             at++) {
            computer_set_stop(computer, (uint16_t)at, STOP_STRAY, true);
        }
    }
}

stray_t stray_at_stop(const computer_t *computer)
{
    uint16_t address = computer->machine.cpu.pc;
    bool strays = computer->stops[address] & STOP_STRAY && address != TPA_START &&
                  address >= computer->bios.system.work + TABLES_HOOKS_SIZE;
    return strays ? (stray_t){STRAY_ENTERS_BIOS, address} : (stray_t){0};
}

stray_t stray_at_port(const computer_t *computer, uint32_t *ports_seen)
{
    const machine_t *machine = &computer->machine;
    bool is_new = machine->unanswered.count > *ports_seen;
    *ports_seen = machine->unanswered.count;
    stray_kind_t kind = machine->unanswered.written ? STRAY_WRITES_PORT : STRAY_READS_PORT;
    return is_new ? (stray_t){kind, machine->unanswered.port} : (stray_t){0};
}

void stray_describe(stray_t stray, problem_t *text)
{
    if (stray.kind != STRAY_ENTERS_BIOS) {
        problem_set(text, "%s port %02Xh", stray.kind == STRAY_READS_PORT ? "reads" : "writes to",
                    stray.where);
    } else if (stray.where != 0) {
        problem_set(text, "calls %04Xh in the BIOS", stray.where);
    } else {
        problem_set(text, "calls a BIOS entry beyond the standard ones");
    }
}
