/* A whole computer: a board, and our BIOS for the systems that use it. When a disk brings its own
 * BIOS, its console calls are only watched, so that the host still gets the text.
 *
 * It is plain data but for what it was lent (disks, volumes, ROMs), and it must not move: a copy
 * that is copied back to the same place restores it. */
#ifndef COBRA80_BIOS_COMPUTER_H
#define COBRA80_BIOS_COMPUTER_H

#include "bios/bios.h"
#include "bios/native.h"

typedef struct {
    machine_config_t machine;
    terminal_kind_t terminal;
    bool recognises_terminal;    /* by each program's codes, until INPUT_TERMINAL names one */
    const bios_system_t *system; /* for the plain board, which has no ROM to load one; is copied */
    bool skip_rom; /* the 64k board starts our own SYS.COM, without looking for a disk's */
    bios_program_t program;
    bios_connections_t connections;
    listener_t listener;
    bool run_profile;   /* CP/M 3 may run PROFILE.SUB */
    bios_clock_t clock; /* at power-on; all zeros for the start of 1978 */
} computer_config_t;

/* Each user of breakpoints has a bit. */
typedef enum {
    STOP_NATIVE = 1,
    STOP_DEBUGGER = 2,
    STOP_TRACE = 4,
    STOP_OTHER = 8,
    STOP_RECALL = 16,
    STOP_STRAY = 32,
} stop_owner_t;

typedef struct {
    machine_t machine;
    bios_t bios;
    native_t native;
    bool skip_rom;
    uint8_t stops[0x10000]; /* of stop_owner_t */
    unsigned stop_count;
} computer_t;

typedef enum {
    COMPUTER_TIME_UP,
    COMPUTER_WAITING, /* the guest has just begun to wait for a key or for the reader file */
    COMPUTER_BREAK,   /* at a stop, before its instruction; or after a watchpoint's */
    COMPUTER_EXITED,  /* for good, with bios.exit_status */
} computer_stop_t;

/* The struct must be all zeros. Not clearing it here spares a short run the pages it never uses. */
void computer_init(computer_t *computer, const computer_config_t *config);

/* How a span of time is cut into calls changes nothing. */
computer_stop_t computer_run(computer_t *computer, tstates_t until);

static inline tstates_t computer_now(const computer_t *computer)
{
    return computer->machine.cpu.now;
}

/* False, and nothing has changed, when the queue for that kind of input is full. */
bool computer_input(computer_t *computer, input_t input);

/* Changes a drive's medium; NULL ejects. Flush first, if the old medium is to be kept. */
void computer_insert(computer_t *computer, unsigned drive, const medium_t *medium);
void computer_protect(computer_t *computer, unsigned drive, bool write_protected);

/* Ends a transfer in progress and writes out the deblocking buffer. That takes emulated time. */
void computer_flush(computer_t *computer);

/* Whether the guest is inside a BIOS's CONIN with no key to give it. */
bool computer_waits_for_key(const computer_t *computer);

/* Whether it is inside our READER, or CONIN on another device, with no byte to give it. */
bool computer_waits_for_device(const computer_t *computer);

/* Whether either our BIOS or a watched one is there, so that waiting for a key can be seen. */
bool computer_has_console(const computer_t *computer);

/* Whether our BIOS draws the screen and scans the keys. If not, the guest does. */
bool computer_owns_console(const computer_t *computer);

/* The 80x24 text, from our BIOS or from a watched one. */
const terminal_t *computer_terminal(const computer_t *computer);

void computer_set_stop(computer_t *computer, uint16_t address, stop_owner_t owner, bool on);
void computer_clear_stops(computer_t *computer, stop_owner_t owner);

/* The emulated state, without the media's contents. */
void computer_archive(computer_t *computer, archive_t *archive);

#endif
