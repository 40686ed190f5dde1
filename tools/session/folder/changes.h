/* What the guest has done to a folder's disk that the host does not have yet. */
#ifndef COBRA80_TOOLS_SESSION_FOLDER_CHANGES_H
#define COBRA80_TOOLS_SESSION_FOLDER_CHANGES_H

#include "tools/session/folder/state.h"

/* A file that is new, or has other bytes than its pairing. */
typedef struct {
    guest_file_t *file;
    bool is_text;
    bool renamed;
    pairing_t origin; /* of a renamed file: a copy, with a path of its own and no blocks */
    bool stored;
} change_t;

typedef struct {
    guest_files_t *guest;
    change_t *list;
    size_t count;
} changes_t;

/* Free them after a failure too. */
bool changes_find(folder_t *folder, changes_t *changes, problem_t *problem);
void changes_free(changes_t *changes);

/* The file as the host is to have it. A renamed one keeps its exact length. */
bool change_gather(folder_t *folder, const change_t *change, buffer_t *bytes, problem_t *problem);

/* The first of NAME.TYP, NAME~1.TYP and so on, from `variant`, that nothing has. */
bool find_free_path(const listing_t *listing, const file_key_t *key, unsigned variant,
                    char path[PATH_MAX], problem_t *problem);

#endif
