/* The jump table, which depends on the version of CP/M, and the stubs that its jumps lead to.
 * Private to bios/. */
#ifndef COBRA80_BIOS_JUMP_TABLE_H
#define COBRA80_BIOS_JUMP_TABLE_H

#include "bios/bios.h"

enum {
    STUB_SIZE = 5,
    STUB_TRAP_SIZE = 2, /* the OUT; the CPU stands behind it during a call */
};

void jump_table_write_stub(machine_t *machine, unsigned address, bios_entry_t entry);

/* With the extension's signature and the stubs, which usually follow it. */
unsigned jump_table_size(system_kind_t kind);

/* Returns the first address behind the stubs. */
unsigned jump_table_write(machine_t *machine, const bios_system_t *system);

#endif
