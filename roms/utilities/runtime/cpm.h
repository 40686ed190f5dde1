/* CP/M as a C program sees it: page zero, the BDOS, the BIOS, memory, and ways to end.
 *
 * A program defines `int main(void)`. It starts with its static data set up and a stack of 512
 * bytes. Data without an initialiser takes no room in the .COM file. The runtime is a library:
 * a program gets only the source files that it calls. */
#ifndef COBRA80_ROMS_UTILITIES_RUNTIME_CPM_H
#define COBRA80_ROMS_UTILITIES_RUNTIME_CPM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    RECORD_SIZE = 128,
    NAME_SIZE = 8,
    TYPE_SIZE = 3,
    FULL_NAME_SIZE = NAME_SIZE + TYPE_SIZE,
    ENTRY_SIZE = 32, /* of a directory entry */
    DRIVE_COUNT = 16,
    END_OF_TEXT = 0x1A,
    ATTRIBUTE_BIT = 0x80,
    ASCII_MASK = 0x7F,
    READ_ONLY_AT = NAME_SIZE, /* which byte of the name carries each attribute */
    SYSTEM_AT = NAME_SIZE + 1,
    BDOS_FAILED = 0xFF, /* from open, close, search, make, delete and rename */
    BDOS_ASK = 0xFF,    /* to BDOS_USER and BDOS_DIRECT_CONSOLE */
};

typedef struct {
    uint8_t drive;             /* 0 the current one, 1 A; in a directory entry, the user */
    char name[FULL_NAME_SIZE]; /* and type, padded with spaces */
    uint8_t extent;
    uint8_t reserved;
    uint8_t module;
    uint8_t record_count;
    uint8_t blocks[16];
    uint8_t record;
    uint8_t random[3];
} fcb_t;

typedef struct {
    uint16_t records_per_track;
    uint8_t block_shift;
    uint8_t block_mask;
    uint8_t extent_mask;
    uint16_t last_block;
    uint16_t last_entry;
    uint8_t directory_blocks[2];
    uint16_t checked_records;
    uint16_t reserved_tracks;
} dpb_t;

/* Page zero. The second name on the command line is in default_fcb.blocks. The command tail, a
 * length and then text, is in default_buffer. */
extern uint8_t iobyte;
extern uint8_t login_byte; /* the CCP's user and drive */
extern uint8_t *warm_boot_entry;
extern uint8_t *bdos_entry;
extern fcb_t default_fcb;
extern uint8_t default_buffer[RECORD_SIZE];

enum {
    BDOS_CONSOLE_INPUT = 1,
    BDOS_CONSOLE_OUTPUT,
    BDOS_READER_INPUT,
    BDOS_PUNCH_OUTPUT,
    BDOS_LIST_OUTPUT,
    BDOS_DIRECT_CONSOLE,
    BDOS_GET_IOBYTE,
    BDOS_SET_IOBYTE,
    BDOS_PRINT_STRING,
    BDOS_READ_LINE,
    BDOS_CONSOLE_STATUS,
    BDOS_VERSION,
    BDOS_RESET_DISKS,
    BDOS_SELECT_DISK,
    BDOS_OPEN,
    BDOS_CLOSE,
    BDOS_SEARCH_FIRST,
    BDOS_SEARCH_NEXT,
    BDOS_DELETE,
    BDOS_READ,
    BDOS_WRITE,
    BDOS_MAKE,
    BDOS_RENAME,
    BDOS_LOGIN_VECTOR,
    BDOS_CURRENT_DISK,
    BDOS_SET_DMA,
    BDOS_ALLOCATION_VECTOR,
    BDOS_PROTECT_DISK,
    BDOS_READ_ONLY_VECTOR,
    BDOS_SET_ATTRIBUTES,
    BDOS_DISK_PARAMETERS,
    BDOS_USER,
    BDOS_READ_RANDOM,
    BDOS_WRITE_RANDOM,
    BDOS_FILE_SIZE,
    BDOS_SET_RANDOM_RECORD,
    BDOS_RESET_DRIVES,
    BDOS_FREE_SPACE = 46,
    BDOS_RETURN_CODE = 108,
};

/* One routine under several types: no argument, a number or an address in; A or HL out. */
uint8_t bdos_ask(uint8_t function);
uint8_t bdos(uint8_t function, uint16_t argument);
uint8_t bdos_at(uint8_t function, const void *argument);
uint16_t bdos_word(uint8_t function);
void *bdos_address(uint8_t function);

enum {
    BIOS_CONSOLE_STATUS = 2,
    BIOS_CONSOLE_INPUT,
    BIOS_CONSOLE_OUTPUT,
    BIOS_LIST,
    BIOS_PUNCH,
    BIOS_READER,
    BIOS_HOME,
    BIOS_SELECT_DISK,
};

/* Calls an entry of the jump table with BC, and returns A. */
uint8_t bios(uint8_t entry, uint16_t argument);

/* The first byte after the program's data and stack. */
extern uint8_t free_memory[];

/* The end of the free memory that leaves the CCP whole. */
uint8_t *memory_below_ccp(void);

/* The end of all free memory. After this call the program ends with a warm boot. */
uint8_t *claim_memory(void);

/* Ends the program, as returning from main does: straight to the CCP if that is still whole. */
_Noreturn void quit(void);
_Noreturn void warm_boot(void);

/* Sets the return code that makes `cobra80 exec` fail. CP/M 2.2 ignores it. */
void report_failure(void);

/* Prints the message, reports failure and quits. */
_Noreturn void fail(const char *message);

#endif
