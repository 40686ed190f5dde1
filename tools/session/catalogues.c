#include "tools/session/catalogues.h"

#include "tools/session/files.h"
#include "tools/session/notice.h"

enum { MAX_DISKDEFS_SIZE = 4 << 20 };

static bool add_diskdefs(catalogue_t *catalogue, const char *path, problem_t *problem)
{
    buffer_t text = {0};
    problem_t remark = {""};
    bool added =
        host_file_read(path, MAX_DISKDEFS_SIZE, &text, &remark) &&
        catalogue_add_diskdefs(catalogue, (const uint8_t *)buffer_text(&text), text.size, &remark);
    if (added && remark.text[0]) {
        notice("%s: %s", path, remark.text);
    }
    buffer_free(&text);
    return added || FAIL(problem, "%s: %s", path, remark.text);
}

static bool add_all(catalogue_t *to, const catalogue_t *from, problem_t *problem)
{
    for (size_t i = 0; i < from->count; i++) {
        if (!catalogue_add(to, &from->formats[i], problem)) {
            return false;
        }
    }
    return true;
}

bool catalogues_load(catalogue_t *known, catalogue_t *candidates, const char *const *diskdefs,
                     unsigned diskdefs_count, bool no_catalogue, problem_t *problem)
{
    catalogue_t own = {0};
    bool loaded = true;
    for (unsigned i = 0; loaded && i < diskdefs_count; i++) {
        loaded = add_diskdefs(&own, diskdefs[i], problem);
    }
    loaded = loaded && catalogue_add_builtin(known, problem) && add_all(known, &own, problem) &&
             add_all(candidates, no_catalogue ? &own : known, problem);
    catalogue_free(&own);
    return loaded;
}
