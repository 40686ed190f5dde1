/* Moves one sector through the 8272's two ports, by polling, as a Z80 driver would: specify,
 * recalibrate, seek, transfer, and retry. It pays emulated time for every access. */
#ifndef COBRA80_BIOS_FLOPPY_DRIVER_H
#define COBRA80_BIOS_FLOPPY_DRIVER_H

#include "images/archive.h"
#include "images/format.h"
#include "machine/machine.h"

enum { DRIVER_MAX_SECTOR_SIZE = 8192, DRIVER_MAX_COMMAND = 9, DRIVER_MAX_RESULT = 7 };

typedef enum {
    DRIVER_IDLE,
    DRIVER_CLEARING, /* of whatever a guest left in the controller */
    DRIVER_SPECIFYING,
    DRIVER_SEEKING, /* or recalibrating */
    DRIVER_SENSING,
    DRIVER_TRANSFERRING,
} driver_stage_t;

typedef enum { DRIVER_BUSY, DRIVER_SUCCEEDED, DRIVER_FAILED } driver_outcome_t;

typedef struct {
    driver_stage_t stage;
    bool writing;
    uint8_t drive;
    sector_place_t place;
    uint8_t failures;
    tstates_t deadline;

    uint8_t command[DRIVER_MAX_COMMAND], command_size, command_sent;
    uint8_t result[DRIVER_MAX_RESULT], result_size;
    uint16_t moved;
    uint8_t data[DRIVER_MAX_SECTOR_SIZE];

    bool calibrated[MACHINE_ALL_DRIVES];
} floppy_driver_t;

/* Abandons a transfer, and assumes nothing more about the controller and the heads. */
void floppy_driver_forget(floppy_driver_t *driver);

/* `drive` is any of the board's. `data` is the sector. The ID's size code must fit it. */
void floppy_driver_start(floppy_driver_t *driver, unsigned drive, const sector_place_t *place,
                         bool writing, tstates_t now);

/* Makes one access. While it is busy, call it again at `*resume_at`, which is later than now. */
driver_outcome_t floppy_driver_step(floppy_driver_t *driver, machine_t *machine,
                                    tstates_t *resume_at);

/* Tried before floppy_driver_step, it stands for many steps that are all alike and come before
 * `until`, with the same outcome and times. False if floppy_driver_step must make the next step,
 * which is not one of those. */
bool floppy_driver_hurry(floppy_driver_t *driver, machine_t *machine, tstates_t until,
                         tstates_t *resume_at);

/* Why the last transfer failed, in words. */
const char *floppy_driver_failure(const floppy_driver_t *driver);

void floppy_driver_archive(floppy_driver_t *driver, archive_t *archive);
void sector_place_archive(sector_place_t *place, archive_t *archive);

#endif
