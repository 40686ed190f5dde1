#include "tools/session/image_file.h"

#include "tools/session/files.h"
#include "tools/session/image_search.h"
#include "tools/session/journal.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { LOCK_ATTEMPTS = 8 };

static const char in_use[] = "it is in use in another drive or another cobra80";

static bool is_file_at(int fd, const char *path)
{
    host_status_t held = host_file_status(fd), named = host_status(path, true);
    return named.kind != HOST_MISSING && held.device == named.device && held.inode == named.inode;
}

/* The lock's holder may put a new file in place between our open and our lock. */
static int open_and_lock(const char *path, bool *locked, problem_t *problem)
{
    for (int attempt = 1;; attempt++) {
        int fd = host_open(path, HOST_READ, problem);
        *locked = fd >= 0 && host_file_lock(fd);
        if (!*locked || is_file_at(fd, path)) {
            return fd;
        }
        if (attempt == LOCK_ATTEMPTS) {
            *locked = false;
            return fd;
        }
        host_close(fd);
    }
}

static void release(image_file_t *file)
{
    source_close((image_source_t *)file->locked);
    file->locked = NULL;
    file->saves_in_place = false;
    buffer_free(&file->stored);
}

/* The lock is kept on a guessed format too, which the user may yet confirm. */
static bool keep_lock(image_file_t *file, file_source_t *source, problem_t *problem)
{
    file->writable = image_is_writable(&file->image, &file->protection);
    if (file->image.packing || !container_is_written(file->image.container)) {
        return true;
    }
    file->locked = (file_source_t *)source_share(&source->source);
    file->saves_in_place = file->image.disk->hard != NULL;
    return file->saves_in_place ||
           source_load(&source->source, DISK_MAX_BYTES, &file->stored, problem);
}

bool image_file_choose(image_file_t *file, const char *path, const image_choice_t *choice,
                       bool for_writing, problem_t *problem)
{
    *file = (image_file_t){0};
    char stream[PATH_MAX];
    const char *real = image_search_folder(path, stream) ? stream : path;
    bool locked = false, may_write = for_writing && host_file_is_writable(real, &file->protection);
    int fd =
        may_write ? open_and_lock(real, &locked, problem) : host_open(real, HOST_READ, problem);
    file_source_t *source = fd < 0 ? NULL : file_source_adopt(fd, real, problem);
    if (source) {
        journal_recover(source, locked);
    }
    bool loose = false;
    bool ok = source && image_search(&file->image, &source->source, choice, &loose, problem) &&
              (!locked || keep_lock(file, source, problem));
    source_close((image_source_t *)source);
    file->path = ok ? strdup(path) : NULL;
    if (!file->path) {
        image_file_close(file);
        file->holds_loose_files = loose;
        return ok && FAIL(problem, "out of memory");
    }
    if (may_write && !locked && image_is_writable(&file->image, &file->protection)) {
        problem_set(&file->protection, "%s", in_use);
    }
    file->saved_revision = file->image.disk->revision;
    return true;
}

bool image_file_open(image_file_t *file, const char *path, const catalogue_t *catalogue,
                     const format_t *chosen, bool for_writing, problem_t *problem)
{
    return image_file_choose(file, path, &(image_choice_t){catalogue, chosen, 0}, for_writing,
                             problem);
}

bool image_file_open_beside(image_file_t *file, const image_file_t *open,
                            const image_choice_t *choice, problem_t *problem)
{
    if (!open->image.source || !open->image.disk->hard || open->image.member[0]) {
        bool opened = image_file_choose(file, open->path, choice, false, problem);
        problem_set(&file->protection, "%s", open->writable ? in_use : open->protection.text);
        return opened;
    }
    *file = (image_file_t){.path = strdup(open->path), .protection = open->protection};
    if (!(file->path || FAIL(problem, "out of memory")) ||
        !image_open_source(&file->image, open->image.source, choice, problem)) {
        image_file_close(file);
        return false;
    }
    if (open->saves_in_place && file->image.disk->hard) {
        file->protection = (problem_t){0};
        return keep_lock(file, open->locked, problem);
    }
    return true;
}

bool image_file_is_image(const char *path, const catalogue_t *catalogue)
{
    uint8_t bytes[RECORD_SIZE] = {0};
    image_source_t start = source_of_bytes(bytes, sizeof bytes);
    if (!file_start(path, bytes, sizeof bytes)) {
        return false;
    }
    if (container_probe(&start) != CONTAINER_RAW || container_is_foreign(&start, NULL) ||
        gzip_recognise(bytes, sizeof bytes)) {
        return true;
    }
    image_file_t file;
    if (!image_file_open(&file, path, catalogue, NULL, false, NULL)) {
        return false;
    }
    container_t named;
    bool is_image =
        file.image.certainty != CERTAINTY_NOT_CPM || file.image.container != CONTAINER_RAW ||
        (container_by_extension(path, CONTAINER_RAW, &named, NULL) && named != CONTAINER_IMD);
    image_file_close(&file);
    return is_image;
}

bool image_file_has_changes(const image_file_t *file)
{
    return file->image.disk && file->image.disk->revision != file->saved_revision;
}

/* The contents are compared, because times are coarse and can be set back. */
static bool is_as_we_left_it(void *context, problem_t *problem)
{
    const image_file_t *file = context;
    int fd = host_open(file->path, HOST_READ, NULL);
    if (fd < 0) {
        return FAIL(problem, "the file has been moved or removed since it was read");
    }
    bool same = host_file_holds(fd, file->stored.bytes, file->stored.size);
    bool ours = is_file_at(file->locked->handle, file->path) || host_file_lock(fd);
    host_close(fd);
    if (!same) {
        return FAIL(problem, "another program has changed the file since it was read");
    }
    return ours || FAIL(problem, "%s", in_use);
}

/* Takes `bytes` over, and holds the new file's lock in place of the old one's. */
static bool save_and_hold(image_file_t *file, const char *path, buffer_t *bytes, bool is_new,
                          problem_t *problem)
{
    int lock = -1;
    host_save_t save = {.bytes = bytes->bytes,
                        .size = bytes->size,
                        .only_new = is_new,
                        .may_replace = is_new ? NULL : is_as_we_left_it,
                        .context = file,
                        .locked_fd = &lock};
    if (!host_file_save(path, &save, problem)) {
        return false;
    }
    release(file);
    file->locked = file_source_adopt(lock, path, NULL);
    file->stored = *bytes;
    *bytes = (buffer_t){0};
    file->saved_revision = file->image.disk->revision;
    return true;
}

bool image_file_save(image_file_t *file, problem_t *problem)
{
    if (!image_file_has_changes(file)) {
        return true;
    }
    if (!file->writable || !file->locked) {
        return FAIL(problem, "%s",
                    file->protection.text[0] ? file->protection.text
                                             : "it is not open for writing");
    }
    if (file->saves_in_place) {
        bool saved = journal_save(file->locked, file->image.disk, problem);
        file->saved_revision = saved ? file->image.disk->revision : file->saved_revision;
        return saved;
    }
    buffer_t bytes = {0};
    bool ok = image_encode(&file->image, &bytes, problem);
    if (ok && bytes.size == file->stored.size &&
        memcmp(bytes.bytes, file->stored.bytes, bytes.size) == 0) {
        file->saved_revision = file->image.disk->revision;
    } else if (ok) {
        ok = save_and_hold(file, file->path, &bytes, false, problem);
    }
    buffer_free(&bytes);
    return ok;
}

void image_file_date(image_t *image)
{
    buffer_t *header = &image->disk->header;
    time_t now = (time_t)host_local_time();
    struct tm local;
    char line[64];
    if (image->container == CONTAINER_IMD &&
        container_recognise(header->bytes, header->size) != CONTAINER_IMD &&
        gmtime_r(&now, &local) &&
        strftime(line, sizeof line, "IMD 1.18: %d/%m/%Y %H:%M:%S\r\n", &local) > 0) {
        buffer_truncate(header, 0);
        buffer_append(header, line, strlen(line));
        if (!container_trailer_matters(image->disk)) {
            buffer_truncate(&image->disk->trailer, 0); /* another container's padding */
        }
    }
}

bool image_file_save_as(image_file_t *file, const char *path, problem_t *problem)
{
    image_t converted = file->image;
    if (!container_by_extension(path, converted.container, &converted.container, problem)) {
        return false;
    }
    image_retarget(&converted, converted.container);
    converted.damage.text[0] = '\0';
    if (container_is_raw(file->image.container)) {
        image_file_date(&converted);
    }
    char *new_path = strdup(path);
    buffer_t bytes = {0};
    bool ok = (new_path || FAIL(problem, "out of memory")) &&
              image_encode(&converted, &bytes, problem) &&
              save_and_hold(file, new_path, &bytes, true, problem);
    buffer_free(&bytes);
    if (!ok) {
        free(new_path);
        return false;
    }
    free(file->path);
    file->path = new_path;
    file->image = converted;
    file->protection.text[0] = '\0';
    file->writable = image_is_writable(&file->image, &file->protection);
    return true;
}

bool image_file_store(const char *path, const buffer_t *bytes, bool replace, problem_t *problem)
{
    bool locked = false;
    int old =
        replace && host_file_is_writable(path, NULL) ? open_and_lock(path, &locked, NULL) : -1;
    host_save_t save = {.bytes = bytes->bytes, .size = bytes->size, .only_new = !replace};
    bool ok =
        old < 0 || locked ? host_file_save(path, &save, problem) : FAIL(problem, "%s", in_use);
    if (ok) {
        journal_discard(path);
    }
    host_close(old);
    return ok;
}

void image_file_close(image_file_t *file)
{
    release(file);
    if (file->image.disk) {
        image_close(&file->image);
    }
    free(file->path);
    *file = (image_file_t){0};
}
