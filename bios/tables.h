/* The BIOS's part of emulated RAM: the jump table, the stubs, and each drive's tables. */
#ifndef COBRA80_BIOS_TABLES_H
#define COBRA80_BIOS_TABLES_H

#include "bios/bios.h"

enum {
    STUB_SIZE = 5,
    STUB_TRAP_SIZE = 2, /* the OUT; the CPU stands behind it during a call */
    TABLES_HOOKS_SIZE = 48,
    TABLES_MIN_ROOM = 1340, /* for hooks, the directory buffer, and four drives of 2048 blocks */
};

void tables_write_stub(machine_t *machine, unsigned address, bios_entry_t entry);

/* Writes the jump table and its stubs, and returns the first address behind them. */
uint16_t tables_write_jumps(machine_t *machine, uint16_t address);

/* The room from `work` on holds TABLES_HOOKS_SIZE spare bytes, and then the drives' tables. */
void tables_write_drive(bios_t *bios, machine_t *machine, unsigned drive);

/* 0 if the drive has no medium, or one whose allocation vector does not fit. */
uint16_t tables_dph(const bios_t *bios, unsigned drive);

#endif
