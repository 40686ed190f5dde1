/* Settles what the command line leaves open: the board, the system, the terminal, and which disks
 * are added or moved. docs/running.md gives the rules. */
#ifndef COBRA80_TOOLS_SESSION_PLAN_H
#define COBRA80_TOOLS_SESSION_PLAN_H

#include "tools/session/session.h"

typedef struct {
    computer_config_t config; /* without the host's part: listener, connections and program */
    bios_system_t system;
    bool boots_by_itself; /* a prompt is to be expected, with no key pressed */
} plan_t;

/* The session's drives hold the user's disks. This may fill more of them, and loads its ROMs. */
bool plan_make(plan_t *plan, session_t *session, problem_t *problem);

/* Whether the disk has a system, or a CoBra's loader, to start from. */
bool plan_finds_system(const mount_t *drive);

#endif
