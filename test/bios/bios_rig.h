/* A plain computer at our system's prompt, whose BIOS a test calls as a Z80 program would. */
#ifndef COBRA80_TEST_BIOS_BIOS_RIG_H
#define COBRA80_TEST_BIOS_BIOS_RIG_H

#include "bios/computer.h"
#include "test/support/support.h"

enum { BIOS_RIG_DMA = 0x2000, BIOS_RIG_TABLE = 0xFA00 };

typedef struct {
    computer_t computer;
    medium_t media[BIOS_DRIVES];
    buffer_t console, list, punch, notices;
} bios_rig_t;

/* With a blank disk of that format in drive A. There is one rig, which lasts until the test ends.
 */
bios_rig_t *bios_rig_start(const char *format, bios_connections_t connections);

/* The same with any system, and no disk. It has not run yet. */
bios_rig_t *bios_rig_set_up(computer_config_t config);

format_t bios_rig_format(const char *name);
disk_t *bios_rig_insert(bios_rig_t *rig, unsigned drive, const format_t *format);

/* Runs until the guest waits for a key. */
void bios_rig_settle(bios_rig_t *rig);
void bios_rig_type(bios_rig_t *rig, const char *keys);

/* Puts a call to a jump of the table at 0100h, or in common memory if there are banks, followed
 * by HALT, and points the CPU at it. */
void bios_rig_aim(bios_rig_t *rig, unsigned jump, uint16_t bc, uint16_t de);

/* Makes that call, and returns A. */
uint8_t bios_rig_call(bios_rig_t *rig, unsigned jump, uint16_t bc, uint16_t de);

/* Selects a record, counted from the directory's first, through SECTRAN as the BDOS does. */
void bios_rig_seek(bios_rig_t *rig, unsigned drive, uint32_t record);

/* Writes a record that is all `filler`, or reads one to BIOS_RIG_DMA. They return A. */
uint8_t bios_rig_write(bios_rig_t *rig, unsigned drive, uint32_t record, uint8_t filler,
                       uint8_t type);
uint8_t bios_rig_read(bios_rig_t *rig, unsigned drive, uint32_t record);

uint8_t bios_rig_byte(const bios_rig_t *rig, unsigned address);
uint16_t bios_rig_word(const bios_rig_t *rig, unsigned address);

/* The sector that holds a record, and the record's bytes in it. */
sector_t *bios_rig_sector(const bios_rig_t *rig, unsigned drive, uint32_t record);
uint8_t *bios_rig_stored(const bios_rig_t *rig, unsigned drive, uint32_t record);

#endif
