/* STAT's reports on whole disks. */
#include "roms/utilities/stat/stat.h"

#include <string.h>

enum {
    KILOBYTE_SHIFT = 3, /* from records */
    ENTRIES_PER_RECORD = RECORD_SIZE / ENTRY_SIZE,
    USER_COUNT = 32,
    CPM_3 = 0x30,
};

dpb_t disk;
static uint8_t current_drive;

void select_drive(uint8_t drive)
{
    current_drive = drive;
    bdos(BDOS_SELECT_DISK, drive);
    memcpy(&disk, bdos_address(BDOS_DISK_PARAMETERS), sizeof disk);
}

void put_drive(void)
{
    put_char((char)('A' + current_drive));
    put_char(':');
}

uint16_t blocks_to_kilobytes(uint16_t blocks)
{
    return (uint16_t)(blocks << (uint8_t)(disk.block_shift - KILOBYTE_SHIFT));
}

void put_records(uint16_t records, bool largest)
{
    if (largest) {
        put_text("65536");
    } else {
        put_decimal(records, COLUMN_WIDTH);
    }
}

void for_active_drives(void (*report)(void))
{
    uint8_t before = current_drive;
    uint8_t drive = 0;
    for (uint16_t active = bdos_word(BDOS_LOGIN_VECTOR); active; active >>= 1) {
        if (active & 1) {
            select_drive(drive);
            report();
        }
        drive++;
    }
    select_drive(before);
}

/* A banked CP/M 3 keeps its allocation vectors out of a program's reach. */
static uint16_t ask_free_kilobytes(void)
{
    static uint32_t records; /* of which it sets three bytes */
    bdos_at(BDOS_SET_DMA, &records);
    bdos(BDOS_FREE_SPACE, current_drive);
    bdos_at(BDOS_SET_DMA, default_buffer);
    return (uint16_t)(records >> KILOBYTE_SHIFT);
}

static uint16_t count_free_kilobytes(void)
{
    static uint16_t free_blocks;
    const uint8_t *vector = bdos_address(BDOS_ALLOCATION_VECTOR);
    uint8_t mask = 0x80;
    free_blocks = 0;
    for (uint16_t left = disk.last_block + 1; left; left--) {
        if (!(*vector & mask)) {
            free_blocks++;
        }
        mask >>= 1;
        if (!mask) {
            mask = 0x80;
            vector++;
        }
    }
    return blocks_to_kilobytes(free_blocks);
}

static void put_free_space(void)
{
    put_decimal(bdos_ask(BDOS_VERSION) < CPM_3 ? count_free_kilobytes() : ask_free_kilobytes(), 0);
    put_text("k\n");
}

void show_access_and_space(void)
{
    put_drive();
    put_text((bdos_word(BDOS_READ_ONLY_VECTOR) >> current_drive) & 1 ? " R/O" : " R/W");
    put_text(", Space: ");
    put_free_space();
}

void show_bytes_remaining(void)
{
    put_text("\nBytes Remaining On ");
    put_drive();
    put_char(' ');
    put_free_space();
}

static void show_figure(uint16_t value, const char *meaning)
{
    put_decimal(value, COLUMN_WIDTH);
    put_text(": ");
    put_text(meaning);
    put_newline();
}

void show_characteristics(void)
{
    uint16_t kilobytes = blocks_to_kilobytes(disk.last_block + 1);
    uint16_t records = (uint16_t)(kilobytes << KILOBYTE_SHIFT);
    put_text("\n    ");
    put_drive();
    put_text(" Drive Characteristics\n");
    put_records(records, !records);
    put_text(": 128 Byte Record Capacity\n");
    show_figure(kilobytes, "Kilobyte Drive  Capacity");
    show_figure(disk.last_entry + 1, "32  Byte Directory Entries");
    show_figure(disk.checked_records * ENTRIES_PER_RECORD, "Checked  Directory Entries");
    show_figure((uint16_t)((disk.extent_mask + 1) * RECORDS_PER_EXTENT), "Records/ Extent");
    show_figure(disk.block_mask + 1, "Records/ Block");
    show_figure(disk.records_per_track, "Sectors/ Track");
    show_figure(disk.reserved_tracks, "Reserved Tracks");
}

void show_users(void)
{
    static bool has_files[USER_COUNT];
    put_text("\nActive User :");
    put_decimal(bdos(BDOS_USER, BDOS_ASK), 2);
    put_text("\nActive Files:");
    default_fcb.drive = '?';
    for (const fcb_t *entry = search_first(&default_fcb); entry; entry = search_next()) {
        if (entry->drive < USER_COUNT) {
            has_files[entry->drive] = true;
        }
    }
    for (uint8_t user = 0; user != USER_COUNT; user++) {
        if (has_files[user]) {
            put_decimal(user, 2);
        }
    }
}
