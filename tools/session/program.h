/* The program of `cobra80 exec`, and its command tail. */
#ifndef COBRA80_TOOLS_SESSION_PROGRAM_H
#define COBRA80_TOOLS_SESSION_PROGRAM_H

#include "tools/session/session.h"

/* Fails if the arguments are too long for CP/M. */
bool program_make_tail(const session_config_t *config, char tail[BIOS_TAIL_SIZE],
                       problem_t *problem);

/* Reads it into `session->program`: from the host, else from a drive, else from our own commands.
 */
bool program_load(session_t *session, problem_t *problem);

#endif
