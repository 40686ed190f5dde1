/* The reports of STAT. Those about a disk are about the current drive. */
#ifndef COBRA80_ROMS_UTILITIES_STAT_STAT_H
#define COBRA80_ROMS_UTILITIES_STAT_STAT_H

#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/directory.h"
#include "roms/utilities/runtime/parse.h"

enum { RECORDS_PER_EXTENT = 128, COLUMN_WIDTH = 5 };

/* Selects a drive, counted from 0, and copies its parameters to `disk`. */
void select_drive(uint8_t drive);
extern dpb_t disk;

void put_drive(void);
uint16_t blocks_to_kilobytes(uint16_t blocks);

/* Prints a number of records. The largest, 65536, does not fit the argument. */
void put_records(uint16_t records, bool largest);

void for_active_drives(void (*report)(void));
void show_access_and_space(void);
void show_bytes_remaining(void);
void show_characteristics(void);
void show_users(void);

/* These work on the files that match default_fcb. */
typedef enum { SET_READ_ONLY, SET_WRITABLE, SET_SYSTEM, SET_LISTED, SHOW_SIZE, SHOW } action_t;
extern const char indicators[SHOW][sizeof "$R/O"];
void process_files(action_t action);

/* Obeys a list of device commands. False if the text does not start with one. */
bool run_device_commands(const char *text);

#endif
