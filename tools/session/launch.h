/* Operands that are no disks, and stand for some: a program stands for its folder, and is started;
 * a RunCPM tree stands for its drives. session_start_program is here too. */
#ifndef COBRA80_TOOLS_SESSION_LAUNCH_H
#define COBRA80_TOOLS_SESSION_LAUNCH_H

#include "tools/session/session.h"

/* Puts those disks in their place in `session->config`. */
bool launch_find_disks(session_t *session, problem_t *problem);

/* Types the program's name, if there was one. */
bool launch_start(session_t *session, problem_t *problem);

void launch_free(launch_t *launch);

#endif
