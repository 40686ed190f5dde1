#include "bios/block_device.h"
#include "bios/hidden_bdos.h"
#include "bios/tables.h"

#include <stdarg.h>
#include <stdio.h>

enum { CALL_COST = 24, FLAG_SIGN = 0x80, FLAGS_OF_ZERO = 0x44 };

static bool unused_entry(bios_t *bios, machine_t *machine)
{
    (void)bios;
    machine->cpu.a = 0;
    return true;
}

static const struct {
    const char *name;
    routine_t *routine;
} entries[BIOS_ENTRIES] = {
    [BIOS_BOOT] = {"BOOT", boot_cold},
    [BIOS_WBOOT] = {"WBOOT", boot_warm},
    [BIOS_CONST] = {"CONST", character_console_status},
    [BIOS_CONIN] = {"CONIN", character_console_in},
    [BIOS_CONOUT] = {"CONOUT", character_console_out},
    [BIOS_LIST] = {"LIST", character_list},
    [BIOS_PUNCH] = {"PUNCH", character_punch},
    [BIOS_READER] = {"READER", character_reader},
    [BIOS_HOME] = {"HOME", disk_io_home},
    [BIOS_SELDSK] = {"SELDSK", disk_io_select},
    [BIOS_SETTRK] = {"SETTRK", disk_io_set_track},
    [BIOS_SETSEC] = {"SETSEC", disk_io_set_sector},
    [BIOS_SETDMA] = {"SETDMA", disk_io_set_dma},
    [BIOS_READ] = {"READ", disk_io_read},
    [BIOS_WRITE] = {"WRITE", disk_io_write},
    [BIOS_LISTST] = {"LISTST", character_list_status},
    [BIOS_SECTRAN] = {"SECTRAN", disk_io_translate},
    [BIOS_UNUSED] = {"UNUSED", unused_entry},
    [BIOS_EXTENSION] = {"EXTENSION", extension_call},
    [BIOS_START_PROGRAM] = {"START", program_start},
    [BIOS_BDOS_CALL] = {"BDOSCALL", bdos_hook_enter},
    [BIOS_BDOS_ERROR] = {"BDOSERROR", program_bdos_error},
    [BIOS_AUXOUT] = {"AUXOUT", character_punch},
    [BIOS_AUXIN] = {"AUXIN", character_reader},
    [BIOS_CONOST] = {"CONOST", character_console_out_status},
    [BIOS_AUXIST] = {"AUXIST", character_reader_status},
    [BIOS_AUXOST] = {"AUXOST", character_punch_status},
    [BIOS_DEVTBL] = {"DEVTBL", plus_device_table},
    [BIOS_DEVINI] = {"DEVINI", character_start_device},
    [BIOS_DRVTBL] = {"DRVTBL", plus_drive_table},
    [BIOS_MULTIO] = {"MULTIO", plus_set_sector_count},
    [BIOS_FLUSH] = {"FLUSH", disk_io_flush},
    [BIOS_MOVE] = {"MOVE", plus_move},
    [BIOS_TIME] = {"TIME", plus_time},
    [BIOS_SELMEM] = {"SELMEM", plus_select_bank},
    [BIOS_SETBNK] = {"SETBNK", plus_set_dma_bank},
    [BIOS_XMOVE] = {"XMOVE", plus_set_move_banks},
    [BIOS_USERF] = {"USERF", plus_maker_function},
    [BIOS_GATE] = {"GATE", hidden_bdos_gate},
};

const char *bios_entry_name(bios_entry_t entry)
{
    return entry < BIOS_ENTRIES ? entries[entry].name : "?";
}

bool bios_has_entry(const bios_t *bios, bios_entry_t entry)
{
    if (!bios->installed) {
        return entry == BIOS_BOOT;
    }
    if (entry == BIOS_GATE) {
        return bdos_is_hidden(&bios->system);
    }
    if (entry >= BIOS_AUXOUT && entry <= BIOS_USERF) {
        return bios_is_plus(bios);
    }
    return entry <= BIOS_EXTENSION || entry == BIOS_BDOS_CALL || bios->program.bytes;
}

/* The hook on the BDOS and its gates are no calls that the guest has made to the BIOS. */
static void announce(const bios_t *bios, event_kind_t kind)
{
    if (bios->call.entry != BIOS_BDOS_CALL && bios->call.entry != BIOS_GATE) {
        bios_emit(bios, (event_t){.kind = kind, .value = bios->call.entry, .drive = bios->drive});
    }
}

bool bios_enter(bios_t *bios, machine_t *machine)
{
    bios_entry_t entry;
    if (!guest_stub(machine, machine->cpu.pc - (unsigned)STUB_TRAP_SIZE, &entry) ||
        !bios_has_entry(bios, entry)) {
        return false;
    }
    bios->call = (bios_call_t){.active = true, .entry = entry, .resume_at = machine->cpu.now};
    announce(bios, EVENT_BIOS_CALL);
    return true;
}

void bios_step(bios_t *bios, machine_t *machine)
{
    bios_call_t *call = &bios->call;
    if (bios->driver.stage != DRIVER_IDLE) {
        driver_outcome_t outcome = floppy_driver_step(&bios->driver, machine, &call->resume_at);
        if (outcome != DRIVER_BUSY) {
            floppy_device_transfer_ended(bios, outcome == DRIVER_SUCCEEDED);
        }
    } else if (call->finished) {
        call->active = false;
        announce(bios, EVENT_BIOS_RETURN);
    } else {
        call->wait = BIOS_RUNNING;
        call->resume_at = machine->cpu.now;
        call->finished = entries[call->entry].routine(bios, machine);
        call->begun = true;
        if (call->finished) {
            bios_charge(bios, CALL_COST);
        } else if (call->wait != BIOS_RUNNING) {
            call->resume_at = 0; /* how often a waiting call was tried must leave no trace */
        }
    }
}

void bios_suspend(bios_t *bios, machine_t *machine)
{
    machine->cpu.pc = (uint16_t)(machine->cpu.pc - STUB_TRAP_SIZE);
    bios->call.active = false;
}

void poke_word(machine_t *machine, unsigned address, unsigned value)
{
    machine_poke(machine, (uint16_t)address, (uint8_t)value);
    machine_poke(machine, (uint16_t)(address + 1), (uint8_t)(value >> 8));
}

void poke_jump(machine_t *machine, unsigned address, unsigned target)
{
    machine_poke(machine, (uint16_t)address, OPCODE_JP);
    poke_word(machine, address + 1, target);
}

void poke_bank(machine_t *machine, unsigned bank, uint16_t address, const uint8_t *bytes,
               size_t count)
{
    unsigned selected = machine->bank;
    machine_select_bank(machine, machine->watch ? bank : selected);
    machine_poke_bank(machine, bank, address, bytes, count);
    machine_select_bank(machine, selected);
}

bool bios_result(machine_t *machine, uint8_t value)
{
    machine->cpu.a = value;
    machine->cpu.f = value == 0 ? FLAGS_OF_ZERO : value & FLAG_SIGN;
    return true;
}

bool bios_wait_for(bios_t *bios, bios_wait_t what)
{
    bios->call.wait = what;
    return false;
}

void bios_charge(bios_t *bios, tstates_t cost)
{
    bios->call.resume_at += cost;
}

void bios_emit(const bios_t *bios, event_t event)
{
    if (bios->listener.hear) {
        bios->listener.hear(bios->listener.context, &event);
    }
}

void bios_notice(const bios_t *bios, const char *format, ...)
{
    char text[PROBLEM_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    bios_emit(bios, (event_t){.kind = EVENT_NOTICE, .text = text});
}

void bios_exit(bios_t *bios, uint8_t status)
{
    bios->exited = true;
    bios->exit_status = status;
}
