/* host.h for POSIX: streams. */
#include "tools/host/streams.h"

#include "tools/session/notice.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

enum {
    WRITE_AT = 16384, /* a queue this long is written without waiting for a flush */
    STALL_MS = 20,    /* the longest that one write may block */
    CLOSING_WAIT_MS = 250,
    CLOSING_STEP_MS = 5,
};

struct host_stream {
    int fd;
    int other_side; /* of a pseudo-terminal, kept open between its users; else 0 */
    const char *name;
    bool is_file, is_line, failed, in_line;
    buffer_t queue;
    size_t written, write_at; /* places in the queue */
    struct host_stream *next;
};

static host_stream_t standard[] = {
    {.fd = STDIN_FILENO, .name = "standard input"},
    {.fd = STDOUT_FILENO, .name = "standard output", .next = &standard[HOST_ERRORS]},
    {.fd = STDERR_FILENO, .name = "standard error"},
};
static host_stream_t *outputs = &standard[HOST_OUTPUT]; /* but for lines */

void streams_reserve_standard(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0 && open("/", O_PATH) != fd) {
            _exit(STATUS_FAILURE);
        }
    }
}

/* When output and errors go to one place they are one stream, which keeps them in order. */
host_stream_t *host_standard_stream(host_standard_t which)
{
    static bool examined, joined;
    if (!examined) {
        host_status_t out = host_file_status(STDOUT_FILENO), err = host_file_status(STDERR_FILENO);
        standard[HOST_OUTPUT].is_file = out.kind == HOST_FILE;
        standard[HOST_ERRORS].is_file = err.kind == HOST_FILE;
        joined = out.device == err.device && out.inode == err.inode && out.kind != HOST_FOLDER;
        examined = true;
    }
    return &standard[which == HOST_ERRORS && joined ? HOST_OUTPUT : which];
}

static host_stream_t *adopt(int fd, const char *name, unsigned how, problem_t *problem)
{
    host_kind_t kind = fd < 0 ? HOST_MISSING : host_file_status(fd).kind;
    size_t name_size = strlen(name) + 1;
    host_stream_t *stream =
        fd < 0 || kind == HOST_FOLDER ? NULL : calloc(1, sizeof *stream + name_size);
    if (!stream) {
        problem_set(problem, "%s",
                    kind == HOST_FOLDER || errno == EISDIR ? "it is a folder" : strerror(errno));
        host_close(fd);
        return NULL;
    }
    *stream = (host_stream_t){.fd = fd,
                              .name = memcpy(stream + 1, name, name_size),
                              .is_file = kind == HOST_FILE,
                              .is_line = how & STREAM_LINE};
    if (how == STREAM_APPEND || how == STREAM_REPLACE) {
        stream->next = outputs;
        outputs = stream;
    }
    return stream;
}

host_stream_t *host_stream_open(const char *path, unsigned how, problem_t *problem)
{
    int flags = how & STREAM_APPEND    ? O_WRONLY | O_CREAT | O_APPEND
                : how & STREAM_REPLACE ? O_WRONLY | O_CREAT | O_TRUNC
                                       : O_RDONLY;
    struct stat status;
    if (how & STREAM_LINE) {
        /* A named pipe that is open both ways lets its other user come and go. */
        flags =
            O_NONBLOCK | (stat(path, &status) == 0 && S_ISFIFO(status.st_mode) ? O_RDWR : flags);
    }
    return adopt(open(path, flags | O_NOCTTY | O_CLOEXEC, 0666), path, how, problem);
}

host_stream_t *host_stream_open_terminal(char name[PATH_MAX], problem_t *problem)
{
    int flags = O_RDWR | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;
    int fd = posix_openpt(flags);
    bool named = fd >= 0 && grantpt(fd) == 0 && unlockpt(fd) == 0 && !ptsname_r(fd, name, PATH_MAX);
    int other_side = named ? open(name, flags) : -1;
    struct termios modes;
    if (other_side < 0 || tcgetattr(other_side, &modes) != 0) {
        problem_set(problem, "%s", strerror(errno));
        host_close(fd);
        host_close(other_side);
        return NULL;
    }
    cfmakeraw(&modes);
    tcsetattr(other_side, TCSANOW, &modes);
    host_stream_t *stream = adopt(fd, name, STREAM_LINE, problem);
    if (stream) {
        stream->other_side = other_side;
    } else {
        close(other_side);
    }
    return stream;
}

static bool is_ready(int fd, short events, unsigned milliseconds)
{
    return poll(&(struct pollfd){.fd = fd, .events = events}, 1, (int)milliseconds) > 0;
}

/* A reader that has left a pipe, as `head` does, meant to. */
static void fail(host_stream_t *stream, int error, const char *doing)
{
    stream->failed = true;
    stream->written = 0;
    buffer_free(&stream->queue);
    if (error != EPIPE || stream != &standard[HOST_OUTPUT]) {
        notice("%s: %s; %s", stream->name, strerror(error), doing);
    }
}

ptrdiff_t host_stream_read(host_stream_t *stream, void *bytes, size_t size, unsigned milliseconds)
{
    if (stream->failed) {
        return STREAM_ENDED;
    }
    if (!stream->is_file && !is_ready(stream->fd, POLLIN, milliseconds)) {
        return 0;
    }
    ssize_t count = read(stream->fd, bytes, size);
    if (count < 0 && (errno == EINTR || errno == EAGAIN)) {
        return 0;
    }
    if (count < 0 && stream != &standard[HOST_INPUT]) {
        fail(stream, errno, "it is no longer read");
    }
    return count > 0 ? count : STREAM_ENDED;
}

static void do_nothing(int number)
{
    (void)number;
}

/* O_NONBLOCK would also change the descriptor for the shell that shares it, and room for one byte
 * is not room for all. So a timer's signal, which is otherwise ignored, cuts a write short. */
static ssize_t write_briefly(int fd, const uint8_t *bytes, size_t size)
{
    static timer_t timer;
    static bool has_timer;
    if (!has_timer) {
        struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGURG};
        sigaction(SIGURG, &(struct sigaction){.sa_handler = do_nothing}, NULL);
        has_timer = timer_create(CLOCK_MONOTONIC, &event, &timer) == 0;
    }
    if (!has_timer) {
        return write(fd, bytes, size < PIPE_BUF ? size : PIPE_BUF);
    }
    struct timespec period = {.tv_nsec = STALL_MS * 1000000L};
    timer_settime(timer, 0, &(struct itimerspec){period, period}, NULL);
    ssize_t count = write(fd, bytes, size);
    int error = errno;
    timer_settime(timer, 0, &(struct itimerspec){0}, NULL);
    errno = error;
    return count;
}

size_t host_stream_flush(host_stream_t *stream)
{
    buffer_t *queue = &stream->queue;
    if (queue->failed) {
        fail(stream, ENOMEM, "output to it is being lost");
    }
    while (stream->written < queue->size && (stream->is_file || is_ready(stream->fd, POLLOUT, 0))) {
        const uint8_t *bytes = queue->bytes + stream->written;
        size_t size = queue->size - stream->written;
        ssize_t count = stream->is_file || stream->is_line ? write(stream->fd, bytes, size)
                                                           : write_briefly(stream->fd, bytes, size);
        if (count < 0 && errno != EINTR && errno != EAGAIN) {
            fail(stream, errno, "output to it is being lost");
        } else if (count <= 0) {
            break;
        } else {
            stream->written += (size_t)count;
        }
    }
    size_t left = queue->size - stream->written;
    if (stream->written > left) {
        memmove(queue->bytes, queue->bytes + stream->written, left);
        buffer_truncate(queue, left);
        stream->written = 0;
    }
    stream->write_at = queue->size + WRITE_AT;
    return left;
}

void host_stream_write(host_stream_t *stream, const void *bytes, size_t size)
{
    if (stream->failed) {
        return;
    }
    const uint8_t *last = (const uint8_t *)bytes + size;
    while (last > (const uint8_t *)bytes && (last[-1] == '\r' || last[-1] == '\0')) {
        last--;
    }
    stream->in_line = last == bytes ? stream->in_line : last[-1] != '\n';
    if (size == 1) {
        buffer_append_byte(&stream->queue, *(const uint8_t *)bytes);
    } else {
        buffer_append(&stream->queue, bytes, size);
    }
    if (stream->queue.size >= stream->write_at && stream->queue.size >= WRITE_AT) {
        host_stream_flush(stream);
    }
}

bool host_stream_failed(const host_stream_t *stream)
{
    return stream->failed;
}

bool host_flush_output(unsigned milliseconds)
{
    bool flushed = true;
    for (host_stream_t *stream = outputs; stream; stream = stream->next) {
        if (host_stream_flush(stream) > 0) {
            bool waited =
                flushed && milliseconds > 0 && is_ready(stream->fd, POLLOUT, milliseconds);
            flushed = waited && host_stream_flush(stream) == 0;
        }
    }
    return flushed;
}

/* Closing a pseudo-terminal throws away what its user has not read yet. */
static void drain(host_stream_t *stream)
{
    size_t before = SIZE_MAX;
    for (unsigned waited = 0; waited < CLOSING_WAIT_MS;) {
        size_t left = host_stream_flush(stream);
        if (left == 0 && !(stream->other_side && is_ready(stream->other_side, POLLIN, 0))) {
            return;
        }
        bool impatient = stream->is_line || host_asks_to_stop();
        waited = left == before && impatient ? waited + CLOSING_STEP_MS : 0;
        before = left;
        is_ready(left ? stream->fd : -1, POLLOUT, impatient ? CLOSING_STEP_MS : CLOSING_WAIT_MS);
    }
    if (before > 0) {
        stream->failed = true;
        buffer_truncate(&stream->queue, stream->written);
        notice("%s: nothing read its last bytes", stream->name);
    }
}

bool host_stream_close(host_stream_t *stream)
{
    if (!stream) {
        return true;
    }
    drain(stream);
    if (stream == &standard[HOST_OUTPUT] || stream == &standard[HOST_ERRORS]) {
        return !stream->failed;
    }
    for (host_stream_t **link = &outputs; *link; link = &(*link)->next) {
        if (*link == stream) {
            *link = stream->next;
            break;
        }
    }
    if (close(stream->fd) != 0 && errno != EINTR && !stream->failed) {
        fail(stream, errno, "output to it may be lost");
    }
    host_close(stream->other_side ? stream->other_side : -1);
    bool sound = !stream->failed;
    buffer_free(&stream->queue);
    free(stream);
    return sound;
}

void streams_note_line_start(void)
{
    standard[HOST_OUTPUT].in_line = false;
}

/* Output that goes down a pipe may well end on the terminal that shows the errors. */
void streams_start_error_line(void)
{
    host_stream_t *output = host_standard_stream(HOST_OUTPUT);
    host_stream_t *errors = host_standard_stream(HOST_ERRORS);
    if (output != errors) {
        host_stream_flush(output);
    }
    bool may_meet = output->in_line && !output->is_file && isatty(STDERR_FILENO);
    if (errors->in_line || may_meet) {
        host_stream_write(errors, "\n", 1);
        output->in_line = false;
    }
}

bool streams_finish_standard(void)
{
    bool written = host_stream_close(host_standard_stream(HOST_OUTPUT));
    if (fflush(stdout) != 0 || ferror(stdout)) {
        notice("standard output cannot be written: %s", strerror(errno));
        written = false;
    }
    host_stream_close(host_standard_stream(HOST_ERRORS));
    return written;
}
