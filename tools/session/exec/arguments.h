/* The arguments of `exec`, as a CP/M command tail. A host path among them is replaced by a CP/M
 * name, which the current folder's drive then has as an alias of that file. */
#ifndef COBRA80_TOOLS_SESSION_EXEC_ARGUMENTS_H
#define COBRA80_TOOLS_SESSION_EXEC_ARGUMENTS_H

#include "bios/bios.h"
#include "tools/session/config.h"
#include "tools/session/folder/rules.h"

enum { ARGUMENTS_MAX_ALIASES = BIOS_TAIL_SIZE / 2 };

/* Start from {0}. */
typedef struct {
    char tail[BIOS_TAIL_SIZE];
    folder_alias_t aliases[ARGUMENTS_MAX_ALIASES];
    size_t alias_count;
} arguments_t;

/* The current folder is in `drive`. Fails if they are too long for CP/M. Free them either way. */
bool arguments_read(arguments_t *arguments, const session_config_t *config, unsigned drive,
                    problem_t *problem);
void arguments_free(arguments_t *arguments);

/* A name that the CCP can read, as near to the host's as may be. */
void arguments_name_for(const char *host_name, uint8_t name[CPMFS_NAME_SIZE]);

#endif
