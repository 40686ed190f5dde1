/* The BIOS's own console: an 80x24 terminal shown through a 32-column window of video RAM, and the
 * keys scanned from the matrix. */
#ifndef COBRA80_BIOS_CONSOLE_H
#define COBRA80_BIOS_CONSOLE_H

#include "machine/machine.h"
#include "video/terminal.h"

typedef struct {
    terminal_t terminal;
    uint8_t serial_settings; /* the byte of CTRL/D */
} console_t;

/* Clears the screen and sets the border. */
void console_start(console_t *console, machine_t *machine, terminal_kind_t kind);

/* False while NO SCROLL or a scroll in progress holds output back. */
bool console_can_write(const console_t *console);

/* `argument` is register A, for CTRL/B, CTRL/C and CTRL/D. Returns the T-states that it costs. */
tstates_t console_write(console_t *console, machine_t *machine, uint8_t byte, uint8_t argument);

/* The work that a Z80 BIOS would do in interrupts: scanning keys and stepping a scroll. Call
 * console_service once the time from console_next_service has come; that may be MACHINE_NEVER. */
tstates_t console_next_service(const console_t *console, const machine_t *machine);
void console_service(console_t *console, machine_t *machine);

/* The type-ahead queue. console_give_key passes the matrix by, and fails when the queue is full. */
bool console_has_key(const console_t *console);
uint8_t console_take_key(console_t *console);
bool console_give_key(console_t *console, uint8_t key);

#endif
