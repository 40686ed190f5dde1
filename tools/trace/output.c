#include "tools/trace/output.h"

#include "tools/session/files.h"
#include "tools/session/notice.h"

#include <errno.h>
#include <string.h>

static void fail(trace_output_t *output, int error)
{
    if (output->error == 0) {
        output->error = error;
        notice("%s: the trace stops here: %s", output->path, strerror(error));
    }
}

static void write_entry(void *context, const trace_entry_t *entry)
{
    trace_output_t *output = context;
    buffer_t *line = &output->line;
    if (output->error != 0) {
        return;
    }
    buffer_truncate(line, 0);
    (output->json ? trace_entry_json : trace_entry_line)(entry, line);
    buffer_append_byte(line, '\n');
    if (line->failed) {
        fail(output, ENOMEM);
    } else if (fwrite(line->bytes, 1, line->size, output->stream) != line->size) {
        fail(output, errno);
    }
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
    *output = (trace_output_t){.stream = standard ? stderr : fopen(path, "we"),
                               .path = path,
                               .json = json,
                               .listener = {.context = output, .entry = write_entry}};
    return output->stream || FAIL(problem, "%s: %s", path, strerror(errno));
}

void trace_output_flush(trace_output_t *output)
{
    if (output->stream && fflush(output->stream) != 0) {
        fail(output, errno);
    }
}

bool trace_output_close(trace_output_t *output)
{
    if (output->stream && output->stream != stderr && fclose(output->stream) != 0) {
        fail(output, errno);
    }
    output->stream = NULL;
    buffer_free(&output->line);
    return output->error == 0;
}
