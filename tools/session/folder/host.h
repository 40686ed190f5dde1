/* The host's side of a folder: which files it has, and their attributes. Links are never followed.
 */
#ifndef COBRA80_TOOLS_SESSION_FOLDER_HOST_H
#define COBRA80_TOOLS_SESSION_FOLDER_HOST_H

#include "tools/session/folder/names.h"

#include <limits.h>
#include <sys/stat.h>

enum { HOST_MAX_NAMES = 100000, LEFT_OUT_SHOWN = 5 };

/* Enough to tell that a file has been changed or replaced. */
typedef struct {
    ino_t inode;
    off_t size;
    struct timespec modified;
} host_stamp_t;

typedef struct {
    file_key_t key;
    uint16_t attributes;
    char name[HOST_NAME_SIZE];
    host_stamp_t stamp;
} host_entry_t;

typedef enum { LEFT_NAME, LEFT_SPECIAL, LEFT_CLASH, LEFT_NO_ROOM, LEFT_REASONS } left_reason_t;

typedef struct {
    size_t count;
    char first[LEFT_OUT_SHOWN][NAME_MAX + 8]; /* in byte order */
} left_out_t;

typedef struct {
    buffer_t entries; /* of host_entry_t, by key, and then by name */
    left_out_t left_out[LEFT_REASONS];
} host_listing_t;

/* The folder of a user area, or, with a name, a file in it. */
void host_path(char path[PATH_MAX], const char *root, unsigned user, const char *name);

bool host_list(host_listing_t *listing, const char *root, problem_t *problem);
void host_leave_out(host_listing_t *listing, left_reason_t reason, unsigned user, const char *name);

/* False unless it is a plain file. */
bool host_stamp(const char *path, host_stamp_t *stamp);
bool host_stamps_equal(const host_stamp_t *a, const host_stamp_t *b);

bool host_read(const char *path, buffer_t *out, problem_t *problem);

/* Makes the folder of a user area if it is missing. */
bool host_make_area(const char *root, unsigned user, problem_t *problem);

/* R/O is the file's write permission. The other attributes, and a name's lower-case letters, go
 * into an extended attribute, where the file system has them. */
void host_set_attributes(const char *path, const file_key_t *key, uint16_t attributes);

void host_renew_time(const char *path);

#endif
