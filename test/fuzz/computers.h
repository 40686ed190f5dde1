/* Running computers of every kind, for the targets that need one. */
#ifndef COBRA80_TEST_FUZZ_COMPUTERS_H
#define COBRA80_TEST_FUZZ_COMPUTERS_H

#include "bios/computer.h"
#include "test/fuzz/samples.h"

typedef enum {
    PLAIN_WITH_2_2,
    PLAIN_WITH_PERSONAL,
    PLAIN_WITH_DISK_SYSTEM,
    COBRA_64K_AT_PROMPT,
    COBRA_64K_IN_ROM,
    COBRA_80K_IN_ROM,
    COMPUTER_KINDS,
} computer_kind_t;

/* Drive C's disk is write-protected, and D is a volume in memory. */
enum { PROTECTED_DRIVE = 2, VOLUME_DRIVE = 3, VOLUME_RECORDS = 512 };

typedef struct {
    computer_t computer;
    medium_t media[MACHINE_DRIVES];
    uint8_t records[VOLUME_RECORDS][RECORD_SIZE];
    uint32_t heard; /* a hash of its events */
} rig_t;

/* The one rig, as it was just after that kind had started. */
rig_t *start_computer(computer_kind_t kind);

/* The rig's volume, wiped. */
volume_t *blank_volume(void);

/* Runs for `length` T-states, in calls of at most `slice`. */
void run_computer(computer_t *computer, tstates_t length, tstates_t slice);

#endif
