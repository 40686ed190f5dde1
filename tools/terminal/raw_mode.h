/* Raw mode for the terminal on standard input. The terminal is put back however the program ends
 * or stops: by exit, a signal, a crash or job control. */
#ifndef COBRA80_TOOLS_TERMINAL_RAW_MODE_H
#define COBRA80_TOOLS_TERMINAL_RAW_MODE_H

#include "images/problem.h"

/* Output is still processed, so a newline starts a new line. */
bool raw_mode_enter(problem_t *problem);
void raw_mode_leave(void);

/* While this is set, output is not processed either. Returns the setting that it replaces. */
bool raw_mode_set_exact(bool exact);

/* While this is set, leaving also resets standard output's rendition and shows its cursor. */
void raw_mode_note_styled(bool styled);

/* True once after the program was stopped and continued, or the terminal changed its size. */
bool raw_mode_was_disturbed(void);

#endif
