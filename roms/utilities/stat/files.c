/* STAT's list of files, and their attributes. */
#include "roms/utilities/stat/stat.h"

#include <string.h>

typedef struct {
    char name[FULL_NAME_SIZE];
    uint16_t records;
    uint16_t blocks;
    uint16_t entries;
} file_t;

/* The list fills free memory. */
static file_t *list_end;
static bool sorted;
static file_t *file;
static const fcb_t *entry;

/* Negative, zero or positive, as `file` sorts before, with or after `entry`. */
static int8_t compare_names(void)
{
    const char *left = file->name;
    const char *right = entry->name;
    int8_t difference = 0;
    for (uint8_t count = FULL_NAME_SIZE; count && !difference; count--) {
        difference = (int8_t)((*left++ & ASCII_MASK) - (*right++ & ASCII_MASK));
    }
    return difference;
}

static void find_or_insert_file(void)
{
    for (file = (file_t *)free_memory; file != list_end; file++) {
        int8_t order = compare_names();
        if (!order) {
            return;
        }
        if (order > 0 && sorted) {
            break;
        }
    }
    if ((uint8_t *)(list_end + 1) > memory_below_ccp()) {
        fail("\n** Too Many Files **");
    }
    memmove(file + 1, file, (size_t)((char *)list_end - (char *)file));
    list_end++;
    memset(file, 0, sizeof *file);
    memcpy(file->name, entry->name, FULL_NAME_SIZE);
}

static uint8_t count_blocks(void)
{
    const uint8_t *block = entry->blocks;
    uint8_t count = 0;
    for (uint8_t left = sizeof entry->blocks; left; left--) {
        uint8_t number = *block++;
        if (disk.last_block > UINT8_MAX) {
            number |= *block++;
            left--;
        }
        if (number) {
            count++;
        }
    }
    return count;
}

static void collect_files(void)
{
    list_end = (file_t *)free_memory;
    default_fcb.extent = '?';
    default_fcb.module = '?';
    for (entry = search_first(&default_fcb); entry; entry = search_next()) {
        find_or_insert_file();
        uint8_t full_extents = entry->extent & disk.extent_mask;
        uint16_t records = (uint16_t)(full_extents * RECORDS_PER_EXTENT + entry->record_count);
        file->records += records;
        file->blocks += count_blocks();
        file->entries++;
    }
}

static void show_file(bool with_size)
{
    if (with_size) {
        bdos_at(BDOS_FILE_SIZE, &default_fcb);
        put_records((uint16_t)(default_fcb.random[0] | default_fcb.random[1] << 8),
                    default_fcb.random[2]);
        put_char(' ');
    }
    put_decimal(file->records, COLUMN_WIDTH);
    put_decimal(blocks_to_kilobytes(file->blocks), COLUMN_WIDTH + 1);
    put_char('k');
    put_decimal(file->entries, COLUMN_WIDTH);
    put_text(default_fcb.name[READ_ONLY_AT] & ATTRIBUTE_BIT ? " R/O " : " R/W ");
    put_drive();
    bool hidden = default_fcb.name[SYSTEM_AT] & ATTRIBUTE_BIT;
    if (hidden) {
        put_char('(');
    }
    put_file_name(file->name);
    if (hidden) {
        put_char(')');
    }
}

static void set_attribute(action_t action)
{
    char *carrier = default_fcb.name + (action < SET_SYSTEM ? READ_ONLY_AT : SYSTEM_AT);
    *carrier &= ASCII_MASK;
    if (action == SET_READ_ONLY || action == SET_SYSTEM) {
        *carrier |= ATTRIBUTE_BIT;
    }
    bdos_at(BDOS_SET_ATTRIBUTES, &default_fcb);
    put_file_name(file->name);
    put_text(" set to ");
    put_text(indicators[action] + 1);
}

void process_files(action_t action)
{
    sorted = action >= SHOW_SIZE;
    collect_files();
    if (list_end == (file_t *)free_memory) {
        fail("\nFile Not Found");
    }
    if (action >= SHOW_SIZE) {
        put_text(action == SHOW_SIZE ? "\n Size " : "\n");
        put_text(" Recs  Bytes  Ext Acc");
    }
    default_fcb.extent = 0;
    default_fcb.module = 0;
    for (file = (file_t *)free_memory; file != list_end; file++) {
        put_newline();
        memcpy(default_fcb.name, file->name, FULL_NAME_SIZE);
        if (action >= SHOW_SIZE) {
            show_file(action == SHOW_SIZE);
        } else {
            set_attribute(action);
        }
    }
    if (action >= SHOW_SIZE) {
        show_bytes_remaining();
    }
}
