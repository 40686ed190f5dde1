/* All that the code below tools/host asks of the computer that it runs on. tools/host implements
 * these functions for POSIX; a front end for another kind of host links its own in their place.
 *
 * Paths have '/' between their parts. A problem gives the cause only, and may be NULL: the caller
 * names the file. What can be built on these functions is in files.h and notice.h. */
#ifndef COBRA80_TOOLS_SESSION_HOST_H
#define COBRA80_TOOLS_SESSION_HOST_H

#include "images/source.h"

#include <limits.h>

/* The user, and the time. */

typedef enum {
    NOTICE_PLAIN,
    NOTICE_ROUTINE, /* it says nothing new, and is shown only on request */
} notice_level_t;

/* One line, with no control codes in it. */
void host_notice(notice_level_t level, const char *text);

/* An environment variable; NULL if it is unset or empty. */
const char *host_setting(const char *name);

/* Whether the user or the system wants the run to end. */
bool host_asks_to_stop(void);

/* Seconds on a clock that never goes back, and is never 0. */
double host_clock(void);

/* The date and time on the user's own clock, as seconds since 1970 began there. */
int64_t host_local_time(void);

/* The cores and the progress line that a long decode may use. May be NULL. */
const image_workers_t *host_workers(void);

/* Names in folders. */

typedef enum { HOST_MISSING, HOST_FILE, HOST_FOLDER, HOST_LINK, HOST_OTHER } host_kind_t;

enum { HOST_OWNER_WRITES = 0200, HOST_WRITE_BITS = 0222 };

typedef struct {
    host_kind_t kind;
    uint64_t device, inode; /* together they identify it */
    uint64_t size;
    int64_t modified; /* nanoseconds since 1970 */
    unsigned mode;    /* POSIX's permission bits */
    unsigned names;   /* more than 1 if it has hard links */
} host_status_t;

/* All zeros, which is HOST_MISSING, if nothing can be seen there. */
host_status_t host_status(const char *path, bool follow_link);

/* Whether an existing file or folder may be changed. Cleared write bits count, even for root. */
bool host_may_write(const char *path);

/* The absolute path, with no links in it. False if nothing is there. */
bool host_real_path(const char *path, char whole[PATH_MAX]);

/* Gives `visit` each name but "." and "..", in any order, until it returns false. */
bool host_folder_list(const char *path, bool (*visit)(void *context, const char *name),
                      void *context, problem_t *problem);

/* Succeeds, too, if something has that name already. */
bool host_folder_make(const char *path, bool is_private, problem_t *problem);

bool host_rename(const char *from, const char *to, problem_t *problem);
bool host_remove(const char *path, problem_t *problem);

/* Gives a file a second name, in one step. Some file systems cannot. */
bool host_link(const char *from, const char *to, bool replace);

/* These do what they can, and do not follow a link. */
void host_set_mode(const char *path, unsigned mode);
void host_touch(const char *path);

/* An extended attribute of exactly `size` bytes. Setting it to NULL removes it. */
bool host_attribute_get(const char *path, const char *name, uint8_t *bytes, size_t size);
void host_attribute_set(const char *path, const char *name, const uint8_t *bytes, size_t size);

/* Open files. A handle is a number from 0 up, and -1 means failure. */

enum { HOST_FILE_PIPE_SECONDS = 5 };
enum { HOST_READ = 0, HOST_UPDATE = 1, HOST_NO_LINK = 2 };

/* Opens a file or a pipe that exists. `how` is a sum of the flags above. */
int host_open(const char *path, unsigned how, problem_t *problem);
void host_close(int file);
host_status_t host_file_status(int file);

/* Keeps other cobra80s from writing, until the file is closed. False only if one holds the lock. */
bool host_file_lock(int file);

/* Appends the whole file to `out`. Refuses more than `limit` bytes, and a pipe that stays silent
 * for HOST_FILE_PIPE_SECONDS. */
bool host_file_read_open(int file, size_t limit, buffer_t *out, problem_t *problem);

/* Returns how many bytes it read, which is less than `size` only at the file's end; or -1. */
ptrdiff_t host_file_read_at(int file, uint64_t offset, void *bytes, size_t size,
                            problem_t *problem);

typedef struct {
    uint64_t offset;
    const uint8_t *bytes;
    size_t size;
} host_patch_t;

/* Writes in place, and waits until the bytes are stored. A request to stop waits for it, but a kill
 * or a failure may leave it half done: first save what is needed to finish or undo it. */
bool host_file_patch(int file, const host_patch_t *patches, size_t count, problem_t *problem);

/* Whole files. */

typedef struct {
    const uint8_t *bytes;
    size_t size;
    bool only_new;      /* fail if anything has that name, even a broken link */
    bool replaces_link; /* a link is replaced, not followed */
    bool without_sync;  /* for a copy that can be made again */
    unsigned mode;      /* unless 0, the most permission that a new file gets */
    /* If set, it is asked at the last moment before the rename. */
    bool (*may_replace)(void *context, problem_t *problem);
    void *context;
    int *locked_fd; /* if set, receives the new file, which is locked before it has its name */
} host_save_t;

/* Makes or replaces a file by writing a new one, reading it back and renaming it, so that it is
 * always the old one or the new one, whole. A link stays a link, and permissions are kept. */
bool host_file_save(const char *path, const host_save_t *save, problem_t *problem);

/* Whether host_file_save could make or replace it. */
bool host_file_is_writable(const char *path, problem_t *reason);

/* Packed files, read from start to end. package.h is the easier way to use them. */

typedef struct host_archive host_archive_t;

/* With `is_one_file`, an xz, bzip2 or zstd file; else a zip, 7z or tar. `source` must outlast it.
 */
host_archive_t *host_archive_open(image_source_t *source, bool is_one_file, problem_t *problem);
void host_archive_close(host_archive_t *archive);

/* Moves on to the next plain file, and gives its path. NULL at the end, or with a `problem`. */
const char *host_archive_next(host_archive_t *archive, problem_t *problem);

/* The next bytes of that file. Returns how many: 0 at its end, and -1 at a fault. */
ptrdiff_t host_archive_read(host_archive_t *archive, void *bytes, size_t size, problem_t *problem);

/* Streams: the standard ones, and the files, pipes and devices behind a guest's devices. A write
 * never waits, so that a stalled reader cannot hold up the saving of disks: what the host cannot
 * take yet is queued. A stream that fails says so in a notice, once, and then takes no more. */

typedef struct host_stream host_stream_t;
typedef enum { HOST_INPUT, HOST_OUTPUT, HOST_ERRORS } host_standard_t;

enum {
    STREAM_READ = 0,
    STREAM_APPEND = 1,
    STREAM_REPLACE = 2,
    /* Added to one of those, for a wire whose other end may come and go. Nobody waits for it:
     * neither its opening, nor host_flush_output, nor for long its closing. */
    STREAM_LINE = 4,
};
enum { STREAM_ENDED = -1 };

host_stream_t *host_standard_stream(host_standard_t which);

/* These return NULL on failure. The second makes a raw pseudo-terminal, a line both ways. */
host_stream_t *host_stream_open(const char *path, unsigned how, problem_t *problem);
host_stream_t *host_stream_open_terminal(char name[PATH_MAX], problem_t *problem);

/* Returns how many bytes it read, 0 if none came in that time, or STREAM_ENDED. */
ptrdiff_t host_stream_read(host_stream_t *stream, void *bytes, size_t size, unsigned milliseconds);

void host_stream_write(host_stream_t *stream, const void *bytes, size_t size);
bool host_stream_failed(const host_stream_t *stream);

/* Writes what it can at once, and returns how many bytes are still queued. */
size_t host_stream_flush(host_stream_t *stream);

/* The same for every stream, waiting about that long for room. Whether all is written. */
bool host_flush_output(unsigned milliseconds);

/* Waits until the queue is written, unless the host asks to stop. False if the stream ever failed.
 * NULL is allowed, and a standard stream stays open. */
bool host_stream_close(host_stream_t *stream);

#endif
