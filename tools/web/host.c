/* host.h for a browser. The files are in the worker's memory (page/files.ts). Nothing else runs
 * during a call, so a save is whole without a temporary file. There are no links and no streams. */
#include "tools/session/host.h"

#include "tools/session/files.h"
#include "tools/web/imports.h"

#include <stdlib.h>
#include <string.h>

enum { NANOSECONDS_IN_MS = 1000000, NAME_SIZE = 1024, MB = 1 << 20, MAX_ARCHIVE_SIZE = 512 * MB };

static bool explain_unless(bool well, problem_t *problem)
{
    if (!well && problem) {
        js_take_failure(problem->text, sizeof problem->text);
    }
    return well;
}

void host_notice(notice_level_t level, const char *text)
{
    if (level == NOTICE_PLAIN) {
        js_notice(text);
    }
}

const char *host_setting(const char *name)
{
    return strcmp(name, "XDG_DATA_HOME") == 0 ? "/browser" : NULL;
}

bool host_asks_to_stop(void)
{
    return false;
}

double host_clock(void)
{
    return 1 + js_clock();
}

int64_t host_local_time(void)
{
    return (int64_t)js_local_time();
}

static void run_jobs(void *context, unsigned count, void (*job)(void *, unsigned), void *argument)
{
    (void)context;
    for (unsigned i = 0; i < count; i++) {
        job(argument, i);
    }
}

static void show_progress(void *context, unsigned done, unsigned total)
{
    (void)context;
    js_progress(done, total);
}

const image_workers_t *host_workers(void)
{
    static const image_workers_t workers = {.run = run_jobs, .progress = show_progress};
    return &workers;
}

static host_status_t status_of(const double fields[JS_STATUS_FIELDS])
{
    return (host_status_t){.kind = fields[JS_IS_FOLDER] > 0 ? HOST_FOLDER : HOST_FILE,
                           .device = 1,
                           .inode = (uint64_t)fields[JS_INODE],
                           .size = (uint64_t)fields[JS_SIZE],
                           .modified = (int64_t)fields[JS_MODIFIED_MS] * NANOSECONDS_IN_MS,
                           .mode = (unsigned)fields[JS_MODE],
                           .names = 1};
}

host_status_t host_status(const char *path, bool follow_link)
{
    (void)follow_link;
    double fields[JS_STATUS_FIELDS];
    return js_path_status(path, fields) ? status_of(fields) : (host_status_t){0};
}

host_status_t host_file_status(int file)
{
    double fields[JS_STATUS_FIELDS];
    return js_file_status(file, fields) ? status_of(fields) : (host_status_t){0};
}

bool host_may_write(const char *path)
{
    return host_status(path, true).mode & HOST_WRITE_BITS;
}

bool host_real_path(const char *path, char whole[PATH_MAX])
{
    return js_real_path(path, whole, PATH_MAX);
}

bool host_folder_list(const char *path, bool (*visit)(void *context, const char *name),
                      void *context, problem_t *problem)
{
    char name[NAME_SIZE];
    for (unsigned i = 0; js_name_in_folder(path, i, name, sizeof name) && visit(context, name);) {
        i++;
    }
    return host_status(path, true).kind == HOST_FOLDER || FAIL(problem, "it is not a folder");
}

bool host_folder_make(const char *path, bool is_private, problem_t *problem)
{
    (void)is_private;
    return explain_unless(js_make_folder(path), problem);
}

bool host_rename(const char *from, const char *to, problem_t *problem)
{
    return explain_unless(js_rename(from, to), problem);
}

bool host_remove(const char *path, problem_t *problem)
{
    return explain_unless(js_remove(path), problem);
}

bool host_link(const char *from, const char *to, bool replace)
{
    (void)from;
    (void)to;
    (void)replace;
    return false;
}

void host_set_mode(const char *path, unsigned mode)
{
    js_set_mode(path, mode);
}

void host_touch(const char *path)
{
    js_touch(path);
}

bool host_attribute_get(const char *path, const char *name, uint8_t *bytes, size_t size)
{
    return js_get_attribute(path, name, bytes, size);
}

void host_attribute_set(const char *path, const char *name, const uint8_t *bytes, size_t size)
{
    js_set_attribute(path, name, bytes, bytes ? size : 0);
}

int host_open(const char *path, unsigned how, problem_t *problem)
{
    (void)how;
    int file = js_open(path);
    explain_unless(file >= 0, problem);
    return file;
}

void host_close(int file)
{
    js_close(file);
}

bool host_file_lock(int file)
{
    return js_lock(file);
}

ptrdiff_t host_file_read_at(int file, uint64_t offset, void *bytes, size_t size, problem_t *problem)
{
    int count = js_read(file, (double)offset, bytes, size);
    explain_unless(count >= 0, problem);
    return count;
}

bool host_file_read_open(int file, size_t limit, buffer_t *out, problem_t *problem)
{
    uint64_t size = host_file_status(file).size;
    if (size > limit) {
        return file_is_too_large(limit, problem);
    }
    uint8_t *bytes = buffer_fill(out, 0, (size_t)size);
    return out->failed ? FAIL(problem, "out of memory")
                       : host_file_read_at(file, 0, bytes, (size_t)size, problem) >= 0;
}

bool host_file_patch(int file, const host_patch_t *patches, size_t count, problem_t *problem)
{
    bool patched = true;
    for (size_t i = 0; patched && i < count; i++) {
        patched = js_patch(file, (double)patches[i].offset, patches[i].bytes, patches[i].size);
    }
    return explain_unless(patched, problem);
}

bool host_file_is_writable(const char *path, problem_t *reason)
{
    host_kind_t kind = host_status(path, true).kind;
    return kind == HOST_MISSING || (kind == HOST_FILE && host_may_write(path)) ||
           FAIL(reason, kind == HOST_FILE ? "the file is read-only" : "it is a folder");
}

bool host_file_save(const char *path, const host_save_t *save, problem_t *problem)
{
    if (save->only_new && host_status(path, false).kind != HOST_MISSING) {
        return FAIL(problem, "it already exists");
    }
    if ((save->may_replace && !save->may_replace(save->context, problem)) ||
        !explain_unless(js_save(path, save->bytes, save->size, save->mode), problem)) {
        return false;
    }
    if (save->locked_fd) {
        *save->locked_fd = js_open(path);
        js_lock(*save->locked_fd);
    }
    return true;
}

struct host_archive {
    int number;
    char path[PATH_MAX];
};

host_archive_t *host_archive_open(image_source_t *source, bool is_one_file, problem_t *problem)
{
    buffer_t bytes = {0};
    host_archive_t *archive = malloc(sizeof *archive);
    bool opened = archive ? source_load(source, MAX_ARCHIVE_SIZE, &bytes, problem)
                          : FAIL(problem, "out of memory");
    if (opened) {
        archive->number = js_archive_open(bytes.bytes, bytes.size, is_one_file);
        opened = explain_unless(archive->number >= 0, problem);
    }
    buffer_free(&bytes);
    if (!opened) {
        free(archive);
        return NULL;
    }
    return archive;
}

void host_archive_close(host_archive_t *archive)
{
    if (archive) {
        js_archive_close(archive->number);
        free(archive);
    }
}

const char *host_archive_next(host_archive_t *archive, problem_t *problem)
{
    int found = js_archive_next(archive->number, archive->path, sizeof archive->path);
    explain_unless(found >= 0, problem);
    return found > 0 ? archive->path : NULL;
}

ptrdiff_t host_archive_read(host_archive_t *archive, void *bytes, size_t size, problem_t *problem)
{
    int count = js_archive_read(archive->number, bytes, size);
    explain_unless(count >= 0, problem);
    return count;
}
