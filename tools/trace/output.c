#include "tools/trace/output.h"

#include "tools/session/files.h"
#include "tools/session/notice.h"

#include <string.h>

static void write_entry(void *context, const trace_entry_t *entry)
{
    trace_output_t *output = context;
    buffer_t *line = &output->line;
    buffer_truncate(line, 0);
    (output->json ? trace_entry_json : trace_entry_line)(entry, line);
    buffer_append_byte(line, '\n');
    host_stream_write(output->stream, buffer_text(line), line->size);
}

/* `cobra80 --trace disk.imd`, with the trace's name forgotten, must not cost the disk. */
static bool holds_something_else(const char *path)
{
    char start[sizeof "   0.000000 "] = "";
    if (!file_start(path, start, sizeof start - 1)) {
        return false;
    }
    bool is_text = strspn(start, " .0123456789") == sizeof start - 1 && strchr(start, '.');
    return !is_text && strstr(start, "{\"time\":") != start;
}

bool trace_output_open(trace_output_t *output, const char *path, bool json, problem_t *problem)
{
    bool standard = strcmp(path, "-") == 0;
    if (!standard && holds_something_else(path)) {
        return FAIL(problem, "%s: it is not a trace, so --trace will not replace it", path);
    }
    *output = (trace_output_t){.stream = standard ? host_standard_stream(HOST_ERRORS)
                                                  : host_stream_open(path, STREAM_REPLACE, problem),
                               .json = json,
                               .listener = {.context = output, .entry = write_entry}};
    return output->stream || FAIL(problem, "%s: %s", path, problem->text);
}

bool trace_output_close(trace_output_t *output)
{
    bool whole = !output->line.failed;
    if (!whole) {
        notice("the trace is cut short: out of memory");
    }
    buffer_free(&output->line);
    return host_stream_close(output->stream) && whole;
}
