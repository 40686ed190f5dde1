/* The BIOS's own console: an 80x24 terminal shown through a 32-column window of video RAM, and the
 * keys scanned from the matrix. The matrix's arrows, GRAPHICS and NO SCROLL work the window and
 * never reach the guest. While the guest's own BIOS has the screen, only `terminal` is used. */
#ifndef COBRA80_BIOS_CONSOLE_H
#define COBRA80_BIOS_CONSOLE_H

#include "bios/console_screen.h"

enum {
    CONSOLE_QUEUE_SIZE = 128,
    CONSOLE_DEFAULT_SERIAL = 0x1E, /* 9600 baud, 8 bits */
};

typedef struct {
    terminal_t terminal;
    uint8_t serial_settings; /* the byte of CTRL/D */

    bool started;
    console_screen_t screen;
    bool stopped; /* by NO SCROLL */

    bool capitals;   /* CAPS LOCK */
    chord_t pressed; /* at the last scan */
    tstates_t scanned_at;
    uint8_t queue[CONSOLE_QUEUE_SIZE];
    uint8_t queue_start, queue_count;
} console_t;

/* Clears the screen and sets the border. `font_address` is that of a font in the guest's memory,
 * which is read as each character is drawn, or 0 for the built-in font. Keys stay in the queue, so
 * the console must have been zeroed once. */
void console_start(console_t *console, machine_t *machine, terminal_kind_t kind,
                   uint16_t font_address);

/* False while NO SCROLL or a scroll in progress holds output back. */
bool console_can_write(const console_t *console);

/* `argument` is register A, for CTRL/B, CTRL/C and CTRL/D. Returns the T-states that it costs. */
tstates_t console_write(console_t *console, machine_t *machine, uint8_t byte, uint8_t argument);

/* See terminal_screen_function. */
bool console_screen_function(console_t *console, machine_t *machine, unsigned number, unsigned row,
                             unsigned column);

/* The work that a Z80 BIOS would do in interrupts: scanning keys and stepping a scroll.
 * Call console_service once the time from console_next_service has come; that may be
 * past already, or MACHINE_NEVER. An input, a write or a taken key may bring it forward. */
tstates_t console_next_service(const console_t *console, const machine_t *machine);
void console_service(console_t *console, machine_t *machine);

/* A quick way to tell that no service is due, however much time passes. */
static inline bool console_is_at_rest(const console_t *console, const machine_t *machine)
{
    return (console->pressed | console->screen.lines_to_scroll) == 0 &&
           keyboard_is_at_rest(&machine->keyboard);
}

/* The type-ahead queue. console_give_key passes the matrix by, and fails when the queue is full. */
bool console_has_key(const console_t *console);
uint8_t console_take_key(console_t *console);
bool console_give_key(console_t *console, uint8_t key);

void console_archive(console_t *console, archive_t *archive);

#endif
