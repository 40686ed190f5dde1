/* What is printed from the table of options. */
#ifndef COBRA80_TOOLS_CLI_HELP_H
#define COBRA80_TOOLS_CLI_HELP_H

#include "tools/cli/option_table.h"

#include <stdio.h>

/* `command` is NULL unless `scope` is FOR_DISK. */
void help_print(option_scope_t scope, const subcommand_t *command);
void help_list_disk_commands(FILE *stream);

/* In the language of man(7). */
void help_print_manual(void);

/* For a shell: what the last of these words could be, one on a line. Nothing means a file. */
void help_print_completions(int argc, char **argv);

#endif
