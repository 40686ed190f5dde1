/* How a folder treats its files. All zeros passes them as they are. Nothing here is owned, and all
 * of it must outlast the folder. */
#ifndef COBRA80_TOOLS_SESSION_FOLDER_RULES_H
#define COBRA80_TOOLS_SESSION_FOLDER_RULES_H

#include "images/cpmfs.h"

/* A file that lies elsewhere on the host, or has too long a name, under a name in user 0. */
typedef struct {
    uint8_t name[CPMFS_NAME_SIZE];
    bool any_type; /* the name and the path have no type, and stand for every type */
    bool borrowed; /* it is only read: what the guest writes goes into the folder itself */
    char *path;    /* it has a slash in it, and need not exist */
} folder_alias_t;

typedef struct {
    const char *const *texts; /* patterns of the files whose line ends are converted */
    size_t text_count;
    bool lower_case; /* for the names of new files */
    /* For `exec`: a file is read when it is opened, not at the start; one that is written again
     * with the same bytes gets a new time; and temporary files wait for folder_end_job. */
    bool for_job;
    const folder_alias_t *aliases;
    size_t alias_count;
} folder_rules_t;

#endif
