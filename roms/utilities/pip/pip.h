/* The parts of PIP. A command is scanned one token at a time, and each source is copied as soon
 * as it has been scanned: source.c reads it, text.c or hex.c passes it on, layout.c arranges the
 * lines, and destination.c writes them. */
#ifndef COBRA80_ROMS_UTILITIES_PIP_PIP_H
#define COBRA80_ROMS_UTILITIES_PIP_PIP_H

#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/directory.h"
#include "roms/utilities/runtime/parse.h"
#include "roms/utilities/runtime/stream.h"

/* main.c */

/* Prints the message and the text from token_start to scan_at, and gives up the command. */
_Noreturn void abandon(const char *message);

/* scan.c */

typedef enum { TOKEN_END, TOKEN_OTHER, TOKEN_DEVICE, TOKEN_DRIVE, TOKEN_FILE } token_t;

/* In the order of the table in devices.c. Sources come first, then consoles, then the others. */
typedef enum {
    DEVICE_NUL,
    DEVICE_EOF,
    DEVICE_INP,
    DEVICE_RDR,
    DEVICE_PTR,
    DEVICE_UR1,
    DEVICE_UR2,
    DEVICE_CON,
    DEVICE_TTY,
    DEVICE_CRT,
    DEVICE_UC1,
    DEVICE_PUN,
    DEVICE_PTP,
    DEVICE_UP1,
    DEVICE_UP2,
    DEVICE_LST,
    DEVICE_PRN,
    DEVICE_LPT,
    DEVICE_UL1,
    DEVICE_OUT,
    DEVICE_DISK,
} device_t;

/* By letter: the number after it, 1 if it has none, or 0 if it is absent. */
extern uint8_t options['Z' - 'A' + 1];
#define OPTION(letter) options[(letter) - 'A']

extern const char *scan_at;
extern const char *token_start;
extern device_t token_device; /* DEVICE_DISK unless the token is a device */
extern fcb_t token_file;      /* with the drive filled in */
extern bool token_has_options;
extern uint8_t token_user;       /* from G, or own_user */
extern const char *start_string; /* from S and Q; each ends with END_OF_TEXT or 0 */
extern const char *quit_string;
extern uint8_t own_user;

token_t scan_token(void);

/* Takes the next character if it is the one given. */
bool take(char c);

/* devices.c */

/* The device with the three letters given, or DEVICE_DISK. */
device_t find_device(const char *name);
uint8_t read_device(device_t device);
void write_device(device_t device, uint8_t byte);

/* first.s */
uint8_t read_patched_device(void);
void write_patched_device(uint8_t byte);

/* source.c, which reads the token last scanned */

extern stream_t source;
extern bool source_ended;

void open_source(uint8_t *buffer, uint16_t size);
bool fill_source(void);

/* Reads a byte, echoes it and translates it, or sets source_ended. */
uint8_t read_source(void);

/* text.c and hex.c copy an open source */

void copy_text(void);
void copy_hex(void);

/* layout.c */

void start_layout(void);
void put_byte(uint8_t byte);
void end_line(void);
void put_leader(void (*put)(uint8_t));

/* destination.c */

extern device_t destination_device;
extern fcb_t destination_file; /* its attributes apply if the file is new */
extern stream_t temporary;
extern bool verifying; /* once a source has asked for it */

void open_destination(uint8_t *buffer, uint16_t size);
void write_destination(uint8_t byte);
void flush_destination(void);
void close_destination(void);
void discard_destination(void);

#endif
