/* Where programs and their own files are found when the drive that they are asked for on lacks
 * them: the folders of --path and $COBRA80_PATH, the other drives, and our own commands. Names
 * match in any letter case, and nothing found here is ever written to. */
#ifndef COBRA80_TOOLS_SESSION_EXEC_SEARCH_H
#define COBRA80_TOOLS_SESSION_EXEC_SEARCH_H

#include "images/cpmfs.h"
#include "tools/session/session.h"

enum { SEARCH_PROGRAM_LIMIT = 0x10000 };

typedef enum { SEARCH_ABSENT, SEARCH_FOUND, SEARCH_UNREADABLE } search_result_t;

typedef struct {
    const char *name;
    size_t limit;
    buffer_t *bytes;       /* the file is appended */
    char origin[PATH_MAX]; /* where it is, for a message */
    const mount_t *drive;  /* if that is a drive, and in its user 0 */
    problem_t problem;     /* why it is unreadable */
} search_t;

/* Takes the folders from the configuration and the environment. Fails on a --path that is none. */
bool search_open(session_t *session, problem_t *problem);
void search_add_folder(session_t *session, const char *folder);

/* Whether the file would lie in one of those folders, and not in the current one. */
bool search_covers(const session_t *session, const char *path);

search_result_t search_folder(search_t *search, const char *folder);
search_result_t search_drive(search_t *search, const mount_t *drive);
search_result_t search_path(search_t *search, const session_t *session);

/* The drives, then the folders, then our own commands. */
search_result_t search_everywhere(search_t *search, const session_t *session);

bool search_is_part_of_ccp(const char *command);

/* The file system of a drive that holds an image. */
bool search_open_disk(const mount_t *drive, cpmfs_t *fs);

#endif
