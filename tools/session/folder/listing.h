/* The host's side of a folder: which files it has, where a new one goes, and their attributes.
 * Links are never followed. */
#ifndef COBRA80_TOOLS_SESSION_FOLDER_LISTING_H
#define COBRA80_TOOLS_SESSION_FOLDER_LISTING_H

#include "tools/session/folder/names.h"
#include "tools/session/folder/rules.h"
#include "tools/session/host.h"

enum { LISTING_MAX_NAMES = 100000, LEFT_OUT_SHOWN = 5, LEFT_OUT_NAME_SIZE = 264 };

typedef struct {
    file_key_t key;
    uint16_t attributes;
    char *path;           /* owned */
    const uint8_t *bytes; /* if not NULL, the file is in memory, and `path` is only a name */
    host_status_t status;
    bool borrowed; /* it is never to be written to */
} host_entry_t;

typedef enum { LEFT_NAME, LEFT_SPECIAL, LEFT_CLASH, LEFT_NO_ROOM, LEFT_REASONS } left_reason_t;

typedef struct {
    size_t count;
    char first[LEFT_OUT_SHOWN][LEFT_OUT_NAME_SIZE]; /* in byte order */
} left_out_t;

typedef struct {
    const char *root;
    const folder_rules_t *rules;
    host_entry_t *entries; /* by key, and then by path */
    size_t count, capacity;
    char areas[CPMFS_MAX_USER + 1]
              [AREA_NAME_SIZE]; /* each user's subfolder; empty if it has none */
    bool has_area_0;
    int64_t modified; /* the root's time, when it was listed */
    left_out_t left_out[LEFT_REASONS];
} listing_t;

/* Fills a listing that has only its root and rules. Free it after a failure too. */
bool listing_read(listing_t *listing, problem_t *problem);
void listing_free(listing_t *listing);

/* The first entry with that key, or NULL. */
host_entry_t *listing_find(const listing_t *listing, const file_key_t *key);

/* Adds a copy of the entry, or replaces the one with its key. False when memory runs out. */
bool listing_put(listing_t *listing, const host_entry_t *entry);

/* Looks at the host again for the file at `entry->path`, whose key is given. */
bool listing_look_again(host_entry_t *entry);

void listing_leave_out(listing_t *listing, left_reason_t reason, const char *path);

/* Where a new file belongs. A `variant` is as for name_to_host. */
void listing_new_path(const listing_t *listing, const file_key_t *key, unsigned variant,
                      bool lower_case, char path[PATH_MAX]);

/* Whether the user's files have a folder, and not a link in its place. */
bool listing_has_area(const listing_t *listing, unsigned user);

/* Makes the subfolder that listing_new_path leads into, if it is missing. */
bool listing_make_area(const listing_t *listing, const file_key_t *key, problem_t *problem);

/* Whether nothing shows that a file has been changed or replaced. */
bool same_version(const host_status_t *a, const host_status_t *b);

bool entry_read(const host_entry_t *entry, buffer_t *out, problem_t *problem);

/* R/O is the file's write permission: without it, the file gets `write_bits` back. The other
 * attributes, and a name's lower-case letters, go into an extended attribute, where the file system
 * has them. */
void entry_set_attributes(const char *path, const file_key_t *key, uint16_t attributes,
                          unsigned write_bits);

void entry_renew_time(const char *path);

#endif
