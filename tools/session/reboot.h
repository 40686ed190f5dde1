/* Starting afresh on another disk or board, as the command line would have, with the disks that are
 * in the drives. Changes that cannot be saved refuse it. */
#ifndef COBRA80_TOOLS_SESSION_REBOOT_H
#define COBRA80_TOOLS_SESSION_REBOOT_H

#include "tools/session/session.h"

/* Whether the disk in that drive would be better off booted, and if so, why, in a sentence. */
bool reboot_is_worth_offering(const session_t *session, unsigned drive, problem_t *why);

/* The disk goes to drive A, and the user's others follow it. */
bool reboot_from_drive(session_t *session, unsigned drive, problem_t *problem);

/* BOARD_KINDS leaves the choice to the disks. */
bool reboot_on_board(session_t *session, board_t board, problem_t *problem);

#endif
