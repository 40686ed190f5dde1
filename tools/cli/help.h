#ifndef COBRA80_TOOLS_CLI_HELP_H
#define COBRA80_TOOLS_CLI_HELP_H

#include <stdbool.h>

/* Prints --help for the emulator, or for `exec`. */
void help_print(bool exec);

#endif
