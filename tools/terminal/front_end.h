/* The machine at the host's terminal: standard input in raw mode, and the guest's screen translated
 * for standard output, or its plain bytes if that is not a terminal. */
#ifndef COBRA80_TOOLS_TERMINAL_FRONT_END_H
#define COBRA80_TOOLS_TERMINAL_FRONT_END_H

#include "tools/session/session.h"

/* Runs until the session finishes. */
void terminal_front_end_run(session_t *session);

/* For a watcher with a prompt of its own, such as the debugger. Between these the terminal is in
 * its usual mode, at the start of a fresh line, and the guest's output is shown but its keys are
 * not read. They do nothing unless this front end is running. */
void terminal_front_end_lend(void);
void terminal_front_end_reclaim(void);

#endif
