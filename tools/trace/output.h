/* The file that --trace writes. */
#ifndef COBRA80_TOOLS_TRACE_OUTPUT_H
#define COBRA80_TOOLS_TRACE_OUTPUT_H

#include "tools/trace/trace.h"

typedef struct {
    host_stream_t *stream; /* NULL if there is none */
    bool json;
    buffer_t line;
    trace_listener_t listener;
} trace_output_t;

/* "-" is standard error. It replaces an older trace, but no other file that holds something. */
bool trace_output_open(trace_output_t *output, const char *path, bool json, problem_t *problem);

/* False, after a notice, if any of it could not be written. */
bool trace_output_close(trace_output_t *output);

#endif
