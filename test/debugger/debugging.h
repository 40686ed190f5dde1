/* Running the debugger from outside, on a small program. */
#ifndef COBRA80_TEST_DEBUGGER_DEBUGGING_H
#define COBRA80_TEST_DEBUGGER_DEBUGGING_H

#include "test/support/support.h"

/* Makes SAMPLE.COM and SAMPLE.SYM in the scratch folder. It counts to 3, greets, and writes a
 * record to OUT.TXT. */
void make_sample(void);

/* Pipes commands to `exec --debug SAMPLE.COM`. */
run_t debug_sample(const char *commands);

/* The same for `--headless --debug`, with more arguments. No command may fail. */
const char *debug_machine(const char *arguments, const char *commands);

/* What the debugger printed for the first such command in a transcript. */
const char *answer_to(const char *transcript, const char *command);

#endif
