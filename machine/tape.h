/* A cassette player for .tap files, with the Spectrum ROM's timing. It plays a block when the guest
 * listens, and waits after each. If the guest stops listening in the middle of a block, the player
 * winds back to its start. */
#ifndef COBRA80_MACHINE_TAPE_H
#define COBRA80_MACHINE_TAPE_H

#include "images/archive.h"
#include "images/problem.h"
#include "machine/clock.h"

/* In T-states. A bit is two pulses. */
enum {
    TAPE_PILOT_PULSE = 2168,
    TAPE_ZERO_PULSE = 855,
    TAPE_ONE_PULSE = 1710,
    TAPE_PULSES_IN_BYTE = 16
};

typedef struct {
    const uint8_t *bytes; /* NULL without a tape; not owned */
    size_t size;
    size_t block; /* where the present block starts in the file; `size` at the end of the tape */
    bool playing, level;
    uint32_t pulse; /* of the block, from its first pilot pulse */
    tstates_t pulse_end;
    tstates_t heard_at; /* when the guest last listened */
    uint8_t streak;     /* how many such reads have come in quick succession */
} tape_t;

/* Checks the file and puts it in, wound to its start. A bad file changes nothing. NULL ejects. */
bool tape_insert(tape_t *tape, const uint8_t *bytes, size_t size, problem_t *problem);
void tape_rewind(tape_t *tape);

/* Says that the guest has just read the tape bit as a loader does. */
void tape_listen(tape_t *tape, tstates_t now);
bool tape_level(tape_t *tape, tstates_t now);

/* Whether a block is on its way to a guest that listens. It changes nothing. */
bool tape_is_playing(const tape_t *tape, tstates_t now);

/* Also true in the short wait between one block and the next. Call tape_level first. */
bool tape_is_in_use(const tape_t *tape, tstates_t now);

/* Only the position is kept. Insert the tape before loading; without it, the position is lost. */
void tape_archive(tape_t *tape, archive_t *archive, tstates_t now);

#endif
