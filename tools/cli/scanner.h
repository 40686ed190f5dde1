/* The words of a command line, as options of the table and operands, in the order given. It is
 * getopt_long, so only one scanner may be open at a time. A name cannot be shortened: a script that
 * did so would break when a later release added an option. */
#ifndef COBRA80_TOOLS_CLI_SCANNER_H
#define COBRA80_TOOLS_CLI_SCANNER_H

#include "tools/cli/option_table.h"

typedef struct {
    const option_t *option; /* NULL for an operand */
    char name[32];          /* as it was given, with its dashes */
    char *value;            /* or the operand; NULL for a switch */
    int next;               /* the index of the word after it */
} scanned_t;

/* Gives `take` each in turn, until it returns false. `argv` has no program's name before its words,
 * and `scopes` says which rows count. False if a word is at fault. */
bool scan_command_line(unsigned scopes, int argc, char **argv,
                       bool (*take)(void *context, const scanned_t *word), void *context,
                       problem_t *problem);

#endif
