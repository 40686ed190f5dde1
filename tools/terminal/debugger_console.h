/* The debugger on the standard streams, with a line editor if someone is at the terminal. */
#ifndef COBRA80_TOOLS_TERMINAL_DEBUGGER_CONSOLE_H
#define COBRA80_TOOLS_TERMINAL_DEBUGGER_CONSOLE_H

#include "tools/debugger/debugger.h"

/* With `stops_at_once`, as for --debug, piped standard input has the commands. */
debugger_console_t debugger_console_find(front_end_t front_end, bool stops_at_once);

#endif
