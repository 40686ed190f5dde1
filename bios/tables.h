/* The drives' tables in emulated RAM. Private to bios/.
 *
 * The room from `system.work` on starts with TABLES_HOOKS_SIZE spare bytes, and under CP/M 3 with
 * the device and drive tables. The directory buffer and the drives' shares follow, or are in bank 0
 * if there are banks. The BDOS keeps pointers into a share, so a share moves only when its medium
 * changes, or when the BDOS is about to start afresh. */
#ifndef COBRA80_BIOS_TABLES_H
#define COBRA80_BIOS_TABLES_H

#include "bios/jump_table.h"

enum {
    TABLES_HOOKS_SIZE = 48,
    TABLES_DEVICES_SIZE = 41,
    TABLES_LEAST_ROOM = TABLES_HOOKS_SIZE + RECORD_SIZE,
};

/* Gives every drive its share afresh, and writes them all. */
void tables_arrange(bios_t *bios, machine_t *machine);

/* For one drive whose medium or format has changed, while the BDOS goes on. */
void tables_change_drive(bios_t *bios, machine_t *machine, unsigned drive);

/* Writes a drive's tables again where they are, but not its vectors. */
void tables_write_drive(bios_t *bios, machine_t *machine, unsigned drive);

/* Where a version 1 snapshot has the shares. Nothing is written. */
void tables_assume_quarters(bios_t *bios);

/* The room from `work` on that these media need under CP/M 2. If `frugal`, they do without
 * checksums and translation tables. */
unsigned tables_room_needed(const bios_t *bios, bool frugal);

/* A bit for each drive that has a medium but no share; and the notice about such drives. */
unsigned tables_homeless_drives(const bios_t *bios);
void tables_tell_homeless(const bios_t *bios, unsigned drives);

/* 0 if the drive has no share. */
uint16_t tables_dph(const bios_t *bios, unsigned drive);

/* CP/M 3's, in common memory. */
uint16_t tables_device_table(const bios_t *bios);
uint16_t tables_drive_table(const bios_t *bios);

/* The allocation vector of a drive that has a share. Marking sets both of CP/M 3's bitmaps. */
bool tables_block_is_taken(const bios_t *bios, const machine_t *machine, unsigned drive,
                           unsigned block);
void tables_mark_block(const bios_t *bios, machine_t *machine, unsigned drive, unsigned block,
                       bool taken);

/* Makes the BDOS search at least that many entries. */
void tables_extend_directory(const bios_t *bios, machine_t *machine, unsigned drive,
                             unsigned entries);

/* A volume's directory has changed, and CP/M 3 is not to take that for a change of disk. */
void tables_accept_directory(const bios_t *bios, machine_t *machine, unsigned drive);

/* Marks the blocks that the drive's DPB claims only to get block numbers of 16 bits. */
void tables_fence_blocks(const bios_t *bios, machine_t *machine, unsigned drive);

/* Makes CP/M 3 read its directory record again, and not trust its buffer. */
void tables_forget_directory(const bios_t *bios, machine_t *machine);

#endif
