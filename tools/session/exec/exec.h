/* `cobra80 exec`: one program, SUBMIT job or command of the CCP, with the current folder as a
 * drive. This is the host's side: finding the program, and judging the run. bios/job.h has the
 * guest's. Each function does nothing in a session that has no program. */
#ifndef COBRA80_TOOLS_SESSION_EXEC_EXEC_H
#define COBRA80_TOOLS_SESSION_EXEC_EXEC_H

#include "tools/session/session.h"

/* Fails if the arguments are too long for CP/M. */
bool exec_check_usage(const session_config_t *config, problem_t *problem);

/* Puts the current folder in the first free drive, with the files that the arguments name. */
bool exec_mount(session_t *session, problem_t *problem);

/* Reads the program into `session->program`, and describes it for the BIOS. */
bool exec_load(session_t *session, computer_config_t *computer, problem_t *problem);

/* Stops a job that has lost a result, before its next command. */
void exec_hear(session_t *session, const event_t *event);

/* Before the last save: leaves no SUBMIT script behind. */
void exec_end(session_t *session);

/* After it. False, with a notice where the guest has given none, if the work was not all done. */
bool exec_succeeded(const session_t *session);

#endif
