/* Places, instructions and breakpoints, in words. */
#include "bios/guest.h"
#include "tools/debugger/registers.h"
#include "tools/debugger/state.h"
#include "tools/trace/bdos.h"

#include <inttypes.h>

enum { INSTRUCTION_WIDTH = 42, OVERVIEW_CODE = 14, OVERVIEW_STACK = 6 };

/* A small number is more likely a count than the symbol that happens to equal it. */
static const char *name_value(void *context, uint16_t value, bool is_address)
{
    return is_address || value >= TPA_START ? scope_name(context, value) : NULL;
}

/* Only where it makes a difference. */
void bank_text(const debugger_t *debugger, int bank, uint16_t address, buffer_t *out)
{
    if (address < debugged(debugger)->machine.common_base) {
        buffer_printf(out, "%d:", bank);
    }
}

uint16_t instruction_text(const debugger_t *debugger, uint16_t address, bool with_bytes,
                          buffer_t *out)
{
    const machine_t *machine = &debugged(debugger)->machine;
    scope_t scope = debugger_scope(debugger);
    z80_instruction_t instruction =
        instruction_at(machine, address, &(z80_symbols_t){name_value, &scope});
    bios_entry_t entry;
    if (with_bytes) {
        bank_text(debugger, machine->bank, address, out);
        buffer_printf(out, "%04X  ", address);
        for (unsigned i = 0; i < instruction.length; i++) {
            buffer_printf(out, "%02X ", machine_peek(machine, (uint16_t)(address + i)));
        }
        buffer_fill(out, ' ', 3 * (Z80_LONGEST_INSTRUCTION - instruction.length) + 1);
    }
    buffer_printf(out, "%s", instruction.text);
    if (guest_stub(machine, address, &entry)) {
        buffer_printf(out, " ; BIOS %s", bios_entry_name(entry));
    }
    return (uint16_t)(address + instruction.length);
}

static void label_text(const debugger_t *debugger, uint16_t address, buffer_t *out)
{
    scope_t scope = debugger_scope(debugger);
    const char *name = scope_name(&scope, address);
    if (name) {
        buffer_printf(out, "%s:\n", name);
    }
}

uint16_t show_code(debugger_t *debugger, uint16_t address, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        label_text(debugger, address, &debugger->out);
        address = instruction_text(debugger, address, true, &debugger->out);
        SAY(debugger, "\n");
    }
    return address;
}

void bdos_entry_text(const debugger_t *debugger, buffer_t *out)
{
    bdos_call_t call = bdos_call_decode(debugged(debugger));
    scope_t scope = debugger_scope(debugger);
    buffer_printf(out, "BDOS %u ", call.function);
    bdos_call_text(&call, out);
    buffer_printf(out, ", which returns to ");
    scope_place_text(&scope, call.return_address, out);
}

static void show_context(debugger_t *debugger)
{
    const computer_t *computer = debugged(debugger);
    const machine_t *machine = &computer->machine;
    if (computer->bios.call.active && !computer->bios.exited) {
        SAY(debugger, "Inside the BIOS's %s.\n", bios_entry_name(computer->bios.call.entry));
    } else if (machine->cpu.halted) {
        SAY(debugger, "Halted.\n");
    } else if (machine_interrupt_due(machine)) {
        SAY(debugger, "An interrupt comes first.\n");
    } else if (machine->cpu.pc == PAGE_ZERO_BDOS_CALL && guest_bdos_entry(machine)) {
        bdos_entry_text(debugger, &debugger->out);
        SAY(debugger, "\n");
    }
}

void show_position(debugger_t *debugger)
{
    const z80_t *cpu = &debugged(debugger)->machine.cpu;
    buffer_t line = {0};
    show_context(debugger);
    debugger->list_bank = debugged(debugger)->machine.bank;
    if (debugged(debugger)->machine.common_base != 0 && debugger->list_bank != PROGRAM_BANK) {
        SAY(debugger,
            "Bank 0, the system's, is selected; the program is in bank 1, as in 1:100.\n");
    }
    registers_text(cpu, false, &debugger->out);
    label_text(debugger, cpu->pc, &debugger->out);
    instruction_text(debugger, cpu->pc, true, &line);
    SAY(debugger, "%-*s T=%" PRIu64 " (%+" PRId64 ")%s\n", INSTRUCTION_WIDTH, buffer_text(&line),
        cpu->now, (int64_t)(cpu->now - debugger->shown_at),
        history_in_past(debugger->history) ? " past" : "");
    buffer_free(&line);
    debugger->shown_at = cpu->now;
    debugger->next_list = cpu->pc;
}

void sector_text(const debugger_t *debugger, const hit_t *hit, buffer_t *out)
{
    bool is_direct = !medium_is_floppy(&debugged(debugger)->bios.drives[hit->drive].medium);
    buffer_printf(out, "%c: track %u", 'A' + hit->drive, hit->track);
    if (!is_direct) {
        buffer_printf(out, " side %u", hit->side);
    }
    if (!hit->formatted) {
        buffer_printf(out, " %s %u", is_direct ? "record" : "sector", hit->sector);
    }
    buffer_printf(out, " was %s", hit->formatted ? "formatted" : hit->wrote ? "written" : "read");
}

static void access_text(const debugger_t *debugger, const hit_t *hit, buffer_t *out)
{
    scope_t scope = debugger_scope(debugger);
    if (hit->breakpoint->kind == BREAK_PORT) {
        buffer_printf(out, "port %04Xh %s %02Xh", hit->address, hit->wrote ? "got" : "gave",
                      hit->value);
    } else {
        scope_place_text(&scope, hit->address, out);
        if (hit->wrote) {
            buffer_printf(out, " went from %02Xh to %02Xh", hit->old_value, hit->value);
        } else {
            buffer_printf(out, " was read as %02Xh", hit->value);
        }
    }
    if (hit->agent == BY_CPU) {
        buffer_printf(out, ", at ");
        scope_place_text(&scope, hit->instruction, out);
    }
}

void show_hit(debugger_t *debugger, const hit_t *hit)
{
    const breakpoint_t *breakpoint = hit->breakpoint;
    if (breakpoint->number > 0) {
        SAY(debugger, "Breakpoint %u: ", breakpoint->number);
    }
    if (breakpoint->kind == BREAK_SECTOR) {
        sector_text(debugger, hit, &debugger->out);
    } else if (breakpoint->kind >= BREAK_MEMORY) {
        access_text(debugger, hit, &debugger->out);
    } else if (breakpoint->number > 0) {
        breakpoint_text(debugger, breakpoint, &debugger->out);
    } else {
        SAY(debugger, "The program starts.");
    }
    if (hit->agent == BY_BIOS) {
        SAY(debugger, ", in the BIOS's %s", bios_entry_name(hit->entry));
    }
    SAY(debugger, "\n");
}

static void number_text(const char *name, int number, buffer_t *out)
{
    if (number != BREAK_ANY) {
        buffer_printf(out, " %s %d", name, number);
    }
}

void breakpoint_text(const debugger_t *debugger, const breakpoint_t *breakpoint, buffer_t *out)
{
    static const char *const accesses[] = {"", "reading", "writing", "reading or writing"};
    scope_t scope = debugger_scope(debugger);
    char drive[] = {(char)(breakpoint->drive == BREAK_ANY ? 0 : 'A' + breakpoint->drive), ':', 0};
    switch (breakpoint->kind) {
    case BREAK_ADDRESS:
        bank_text(debugger, breakpoint->bank, breakpoint->address, out);
        scope_place_text(&scope, breakpoint->address, out);
        break;
    case BREAK_PROGRAM:
        buffer_printf(out, "a program's start");
        break;
    case BREAK_BDOS:
        buffer_printf(out, "BDOS");
        number_text("function", breakpoint->function, out);
        buffer_printf(out, ", %s",
                      breakpoint->function == BREAK_ANY
                          ? "any function"
                          : bdos_function_name((uint8_t)breakpoint->function));
        break;
    case BREAK_FILE:
        buffer_printf(out, "file %s%s", drive, breakpoint->pattern);
        break;
    case BREAK_MEMORY:
        buffer_printf(out, "%s ", accesses[breakpoint->accesses]);
        bank_text(debugger, breakpoint->bank, breakpoint->address, out);
        scope_place_text(&scope, breakpoint->address, out);
        if (breakpoint->length > 1) {
            buffer_printf(out, " to %04Xh",
                          (uint16_t)(breakpoint->address + breakpoint->length - 1));
        }
        break;
    case BREAK_PORT:
        buffer_printf(out, "%s port %02Xh", accesses[breakpoint->accesses], breakpoint->address);
        break;
    case BREAK_SECTOR:
        buffer_printf(out, "%s%s%s", accesses[breakpoint->accesses], drive[0] ? " " : "", drive);
        number_text("track", breakpoint->track, out);
        number_text("side", breakpoint->side, out);
        number_text("sector", breakpoint->sector, out);
        break;
    }
}

void debugger_overview(const debugger_t *debugger, buffer_t *out)
{
    const machine_t *machine = &debugged(debugger)->machine;
    const z80_t *cpu = &machine->cpu;
    scope_t scope = debugger_scope(debugger);
    buffer_printf(out, "T=%" PRIu64 "%s\n\n", cpu->now,
                  history_in_past(debugger->history) ? ", in the past" : "");
    buffer_printf(out, "AF %02X%02X  BC %04X  DE %04X  HL %04X\n", cpu->a, cpu->f, cpu->bc, cpu->de,
                  cpu->hl);
    buffer_printf(out, "IX %04X  IY %04X  SP %04X  PC %04X\n\n", cpu->ix, cpu->iy, cpu->sp,
                  cpu->pc);
    if (machine->common_base != 0) {
        buffer_printf(out, "Bank %u, common from %04X\n\n", machine->bank, machine->common_base);
    }
    uint16_t address = cpu->pc;
    for (unsigned i = 0; i < OVERVIEW_CODE; i++) {
        label_text(debugger, address, out);
        buffer_printf(out, "%c %04X  ", i == 0 ? '>' : ' ', address);
        address = instruction_text(debugger, address, false, out);
        buffer_printf(out, "\n");
    }
    for (unsigned i = 0; i < OVERVIEW_STACK; i++) {
        buffer_printf(out, "\nSP+%-2X ", 2 * i);
        scope_place_text(&scope, guest_word(machine, cpu->sp + 2 * i), out);
    }
}
