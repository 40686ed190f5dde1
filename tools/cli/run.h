#ifndef COBRA80_TOOLS_CLI_RUN_H
#define COBRA80_TOOLS_CLI_RUN_H

#include "tools/cli/options.h"

/* Chooses a front end, runs the machine in it, and returns the exit status. */
int run_machine(const options_t *options);

#endif
