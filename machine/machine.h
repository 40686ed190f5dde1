/* A board: the CPU, its memory and its devices, on one clock. It knows no BIOS and no host. */
#ifndef COBRA80_MACHINE_MACHINE_H
#define COBRA80_MACHINE_MACHINE_H

#include "core/z80.h"
#include "images/disk.h"
#include "machine/keyboard.h"

enum {
    MACHINE_HZ = 3500000,
    MACHINE_FRAME_TSTATES = 69888,
    MACHINE_DRIVES = 4,
    MACHINE_TRAP_PORT = 0xFF, /* no chip answers here, on any board */
};

#define MACHINE_NEVER UINT64_MAX

typedef enum { BOARD_PLAIN, BOARD_64K, BOARD_80K } board_t;

typedef enum {
    MACHINE_TIME_UP,
    MACHINE_TRAP,  /* the instruction just run wrote to MACHINE_TRAP_PORT */
    MACHINE_BREAK, /* a breakpoint or a watchpoint */
} machine_stop_t;

/* The ROMs are copied. The plain board has none. */
typedef struct {
    board_t board;
    const uint8_t *boot_rom;
    size_t boot_rom_size;
    const uint8_t *basic_rom; /* may be NULL */
    size_t basic_rom_size;
} machine_config_t;

typedef struct {
    board_t board;
    z80_t cpu; /* cpu.now is the machine's time; it never goes back, even at power-on */
    keyboard_t keyboard;
} machine_t;

/* Sets the machine up and powers it on. It must not move afterwards. */
void machine_init(machine_t *machine, const machine_config_t *config);
void machine_power_on(machine_t *machine);
void machine_reset(machine_t *machine);

/* How a span of time is cut into calls changes nothing. */
machine_stop_t machine_run(machine_t *machine, tstates_t until);

/* Lets time pass for the devices, exactly to `until`, while the CPU stands still. */
void machine_idle(machine_t *machine, tstates_t until);

/* When a device next does something by itself, or MACHINE_NEVER. */
tstates_t machine_next_event(const machine_t *machine);

/* Whether the CPU would take an interrupt before its next instruction. */
bool machine_interrupt_due(const machine_t *machine);

/* The ports, as the CPU would find them now. They take no time. */
uint8_t machine_in(machine_t *machine, uint16_t port);
void machine_out(machine_t *machine, uint16_t port, uint8_t value);

/* Memory in the current map, with no wait states. Addresses wrap. */
uint8_t machine_peek(const machine_t *machine, uint16_t address);
void machine_poke(machine_t *machine, uint16_t address, uint8_t value);
void machine_peek_bytes(const machine_t *machine, uint16_t address, uint8_t *bytes, size_t count);
void machine_poke_bytes(machine_t *machine, uint16_t address, const uint8_t *bytes, size_t count);

/* The 6,912 bytes of bitmap and attributes. To change them use machine_edit_screen, which first
 * lets the beam catch up. */
const uint8_t *machine_screen(const machine_t *machine);
uint8_t *machine_edit_screen(machine_t *machine);

/* NULL ejects. The disk is not owned. */
void machine_insert(machine_t *machine, unsigned drive, disk_t *disk, bool write_protected);

/* When the drive last moved its head or its data; 0 if it never did. */
tstates_t machine_drive_last_used(const machine_t *machine, unsigned drive);

/* Guest code stops at each address marked in these 64K bytes, which are not owned. NULL ends it. */
void machine_set_stops(machine_t *machine, const uint8_t *stops);

#endif
