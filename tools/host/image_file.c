#include "tools/host/image_file.h"

#include "tools/session/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { LOCK_ATTEMPTS = 8 };

static const char in_use[] = "it is in use in another drive or another cobra80";

static bool is_file_at(int fd, const char *path)
{
    struct stat held, named;
    return fstat(fd, &held) == 0 && stat(path, &named) == 0 && held.st_dev == named.st_dev &&
           held.st_ino == named.st_ino;
}

/* Where the file system has no locks, the comparison before each save still guards the data. */
static bool take_lock(int fd)
{
    return flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

/* The lock's holder may put a new file in place between our open and our lock. */
static int open_and_lock(const char *path, bool *locked, problem_t *problem)
{
    for (int attempt = 1;; attempt++) {
        int fd = host_open(path, HOST_READ, problem);
        *locked = fd >= 0 && take_lock(fd);
        if (!*locked || is_file_at(fd, path)) {
            return fd;
        }
        if (attempt == LOCK_ATTEMPTS) {
            *locked = false;
            return fd;
        }
        close(fd);
    }
}

static void release(image_file_t *file)
{
    if (file->locked) {
        close(file->lock);
    }
    file->locked = false;
    buffer_free(&file->stored);
}

static bool read_image(image_file_t *file, int fd, const catalogue_t *catalogue,
                       const format_t *chosen, problem_t *problem)
{
    return host_file_read_open(fd, IMAGE_FILE_MAX_SIZE, &file->stored, problem) &&
           image_open(&file->image, (const uint8_t *)buffer_text(&file->stored), file->stored.size,
                      catalogue, chosen, problem);
}

bool image_file_open(image_file_t *file, const char *path, const catalogue_t *catalogue,
                     const format_t *chosen, bool for_writing, problem_t *problem)
{
    *file = (image_file_t){0};
    problem_t protection = {{0}};
    bool locked = false, may_write = for_writing && host_file_is_writable(path, &protection);
    int fd =
        may_write ? open_and_lock(path, &locked, problem) : host_open(path, HOST_READ, problem);
    if (fd < 0) {
        return false;
    }
    bool ok = read_image(file, fd, catalogue, chosen, problem);
    if (ok && may_write && !locked) {
        problem_set(&protection, "%s", in_use);
    }
    /* The lock is kept on a guessed format too, which the user may yet confirm. */
    file->locked = ok && locked;
    file->lock = fd;
    if (!file->locked) {
        close(fd);
        release(file);
    }
    if (!ok) {
        return false;
    }
    file->writable = locked && image_is_writable(&file->image, &protection);
    file->protection = file->writable ? (problem_t){{0}} : protection;
    file->saved_revision = file->image.disk->revision;
    file->path = strdup(path);
    if (!file->path) {
        image_file_close(file);
        return FAIL(problem, "out of memory");
    }
    return true;
}

bool image_file_is_image(const char *path, const catalogue_t *catalogue)
{
    uint8_t start[RECORD_SIZE];
    if (!file_start(path, start, sizeof start)) {
        return false;
    }
    if (container_recognise(start, sizeof start) != CONTAINER_RAW ||
        gzip_recognise(start, sizeof start)) {
        return true;
    }
    image_file_t file;
    if (!image_file_open(&file, path, catalogue, NULL, false, NULL)) {
        return false;
    }
    container_t named;
    bool is_image =
        file.image.certainty != CERTAINTY_NOT_CPM ||
        (image_file_container(path, CONTAINER_RAW, &named, NULL) && named != CONTAINER_IMD);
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
    bool ours = is_file_at(file->lock, file->path) || take_lock(fd);
    close(fd);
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
    file->locked = true;
    file->lock = lock;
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

bool image_file_container(const char *path, container_t source, container_t *container,
                          problem_t *problem)
{
    static const struct {
        const char *extension;
        container_t container;
    } known[] = {
        {"", CONTAINER_IMD},       {".imd", CONTAINER_IMD}, {".dsk", CONTAINER_EDSK},
        {".edsk", CONTAINER_EDSK}, {".img", CONTAINER_RAW}, {".ima", CONTAINER_RAW},
        {".raw", CONTAINER_RAW},   {".bin", CONTAINER_RAW}, {".cpm", CONTAINER_RAW},
    };
    const char *dot = strrchr(path, '.');
    const char *extension = dot && !strchr(dot, '/') ? dot : "";
    for (size_t i = 0; i < sizeof known / sizeof known[0]; i++) {
        if (strcasecmp(extension, known[i].extension) == 0) {
            bool stays_plain = source == CONTAINER_CPCEMU && strcasecmp(extension, ".dsk") == 0;
            *container = stays_plain ? CONTAINER_CPCEMU : known[i].container;
            return true;
        }
    }
    return FAIL(problem, "%s files cannot be written; end the name in .imd, .dsk or .img",
                extension);
}

void image_file_date(image_t *image)
{
    buffer_t *header = &image->disk->header;
    time_t now = time(NULL);
    struct tm local;
    char line[64];
    if (image->container == CONTAINER_IMD &&
        container_recognise(header->bytes, header->size) != CONTAINER_IMD &&
        localtime_r(&now, &local) &&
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
    if (!image_file_container(path, converted.container, &converted.container, problem)) {
        return false;
    }
    converted.gzipped = false;
    converted.damage.text[0] = '\0';
    if (file->image.container == CONTAINER_RAW) {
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
    if (old >= 0) {
        close(old);
    }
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
