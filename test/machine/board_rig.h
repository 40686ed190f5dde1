/* A board for a test. There is one, and each call that starts it starts it afresh. */
#ifndef COBRA80_TEST_MACHINE_BOARD_RIG_H
#define COBRA80_TEST_MACHINE_BOARD_RIG_H

#include "machine/machine.h"
#include "test/support/support.h"

enum { BOARD_PROGRAM = 0x8000 };

machine_t *board_start(const machine_config_t *config);

/* Starts with `source` as the boot ROM. */
machine_t *board_with_rom(board_t board, const char *source);

/* Starts in CP/M's map, with the 8255 set up and `source` about to run at BOARD_PROGRAM. */
machine_t *board_with_program(board_t board, const char *source);

/* Starts with our boot ROM. `basic` may be NULL. */
machine_t *board_with_our_rom(board_t board, bool menu, const buffer_t *basic);

/* Runs until the guest writes to the trap port, and returns the time. Fails after ten seconds. */
tstates_t board_run_to_trap(machine_t *machine);
void board_run_for(machine_t *machine, double seconds);
void board_type(machine_t *machine, const char *keys);

/* The machine's snapshot, which lasts until the test ends. */
buffer_t board_snapshot(machine_t *machine);
void board_expect_snapshot(machine_t *machine, buffer_t expected);

#endif
