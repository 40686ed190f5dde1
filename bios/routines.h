/* The BIOS's routines, and what they share. Private to bios/.
 *
 * A routine returns true when it is done. Otherwise it has started a transfer or said what it waits
 * for, and it is called again, from its beginning, when that is over. */
#ifndef COBRA80_BIOS_ROUTINES_H
#define COBRA80_BIOS_ROUTINES_H

#include "bios/guest.h"

typedef bool routine_t(bios_t *bios, machine_t *machine);

routine_t boot_cold, boot_warm;
routine_t character_console_status, character_console_in, character_console_out;
routine_t character_list, character_list_status, character_punch, character_reader;
routine_t character_punch_status, character_reader_status;
routine_t disk_io_home, disk_io_select, disk_io_set_track, disk_io_set_sector, disk_io_set_dma;
routine_t disk_io_read, disk_io_write, disk_io_translate;
routine_t extension_call;
routine_t program_start, program_return_code, program_bdos_error;

enum { BDOS_ENTRY_OFFSET = 6 };

static inline uint8_t register_c(const machine_t *machine)
{
    return (uint8_t)machine->cpu.bc;
}

static inline uint8_t register_e(const machine_t *machine)
{
    return (uint8_t)machine->cpu.de;
}

void poke_word(machine_t *machine, unsigned address, unsigned value);
void poke_jump(machine_t *machine, unsigned address, unsigned target);

/* Sets A, and the flags as OR A would, for callers that test them. Returns true. */
bool bios_result(machine_t *machine, uint8_t value);

/* Returns false. */
bool bios_wait_for(bios_t *bios, bios_wait_t what);

/* Adds to the time that the call takes. */
void bios_charge(bios_t *bios, tstates_t cost);

void bios_emit(const bios_t *bios, event_t event);
void bios_notice(const bios_t *bios, const char *format, ...) __attribute__((format(printf, 2, 3)));
void bios_exit(bios_t *bios, uint8_t status);

void character_set_serial(bios_t *bios, machine_t *machine, uint8_t settings);

/* Before the BDOS logs every drive in afresh. */
void disk_io_reset(bios_t *bios, machine_t *machine);

/* Instead of entering the CCP. */
void program_prepare(bios_t *bios, machine_t *machine);

#endif
