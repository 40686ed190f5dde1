/* The streams of host.h, of which a page has none: its machine has no printer, punch or line. */
#include "tools/session/host.h"

host_stream_t *host_standard_stream(host_standard_t which)
{
    (void)which;
    return NULL;
}

host_stream_t *host_stream_open(const char *path, unsigned how, problem_t *problem)
{
    (void)path;
    (void)how;
    problem_set(problem, "a page cannot connect a device to a file");
    return NULL;
}

host_stream_t *host_stream_open_terminal(char name[PATH_MAX], problem_t *problem)
{
    return host_stream_open(name, STREAM_LINE, problem);
}

ptrdiff_t host_stream_read(host_stream_t *stream, void *bytes, size_t size, unsigned milliseconds)
{
    (void)stream;
    (void)bytes;
    (void)size;
    (void)milliseconds;
    return STREAM_ENDED;
}

void host_stream_write(host_stream_t *stream, const void *bytes, size_t size)
{
    (void)stream;
    (void)bytes;
    (void)size;
}

bool host_stream_failed(const host_stream_t *stream)
{
    (void)stream;
    return false;
}

size_t host_stream_flush(host_stream_t *stream)
{
    (void)stream;
    return 0;
}

bool host_flush_output(unsigned milliseconds)
{
    (void)milliseconds;
    return true;
}

bool host_stream_close(host_stream_t *stream)
{
    (void)stream;
    return true;
}
