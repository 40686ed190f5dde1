/* The command line of the emulator and of `exec`. The strings are argv's. */
#ifndef COBRA80_TOOLS_CLI_OPTIONS_H
#define COBRA80_TOOLS_CLI_OPTIONS_H

#include "images/problem.h"
#include "tools/session/config.h"

typedef struct {
    session_config_t session;
    bool headless, stats, verbose;
    const char *screenshot;
    bool debug, trace_json;
    const char *debug_script, *trace;
    bool help, version;
} options_t;

/* `argv` holds only the words after the program's name, and after `exec`. */
bool options_parse(options_t *options, bool exec, int argc, char **argv, problem_t *problem);

#endif
