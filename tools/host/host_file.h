/* Whole files on the host. A problem gives the cause only; the caller names the file. */
#ifndef COBRA80_TOOLS_HOST_HOST_FILE_H
#define COBRA80_TOOLS_HOST_HOST_FILE_H

#include "images/buffer.h"
#include "images/problem.h"

enum { HOST_FILE_PIPE_SECONDS = 5 };

/* Appends the file to `out`. Refuses a folder, a device, a file of more than `limit` bytes, and a
 * pipe that stays silent for HOST_FILE_PIPE_SECONDS. */
bool host_file_read(const char *path, size_t limit, buffer_t *out, problem_t *problem);

/* Makes or replaces a file by writing a new one, reading it back and renaming it, so that it is
 * always the old one or the new one, whole. A link stays a link, and permissions are kept. */
bool host_file_replace(const char *path, const uint8_t *bytes, size_t size, problem_t *problem);

typedef struct {
    const uint8_t *bytes;
    size_t size;
    bool only_new;      /* fail if anything has that name, even a broken link */
    bool replaces_link; /* a link is replaced, not followed */
    bool without_sync;  /* for a copy that can be made again */
    /* If set, it is asked at the last moment before the rename. */
    bool (*may_replace)(void *context, problem_t *problem);
    void *context;
    int *locked_fd; /* if set, receives the new file, which is locked before it has its name */
} host_save_t;

/* host_file_replace, with choices. */
bool host_file_save(const char *path, const host_save_t *save, problem_t *problem);

/* Whether the file could be made or replaced. Cleared write bits count, even for root. */
bool host_file_is_writable(const char *path, problem_t *reason);

/* host_file_read in two steps, for a caller that keeps the file open. -1 on failure. */
int host_file_open(const char *path, problem_t *problem);
bool host_file_read_open(int fd, size_t limit, buffer_t *out, problem_t *problem);

/* Whether an open file holds just these bytes. */
bool host_file_holds(int fd, const uint8_t *bytes, size_t size);

bool host_file_is_same(const char *one, const char *other);

/* `extension` includes its dot, and letter case does not count. */
bool host_file_has_extension(const char *path, const char *extension);

#endif
