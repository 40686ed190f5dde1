#include "tools/session/folder/host.h"

#include "tools/session/files.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/xattr.h>
#include <unistd.h>

enum { WRITE_BITS = S_IWUSR | S_IWGRP | S_IWOTH };

/* It holds the 11 bytes of the directory entry's name. */
static const char name_attribute[] = "user.cobra80.name";

void host_path(char path[PATH_MAX], const char *root, unsigned user, const char *name)
{
    char area[8] = "";
    if (user != 0) {
        snprintf(area, sizeof area, "/%u", user);
    }
    snprintf(path, PATH_MAX, "%s%s%s%s", root, area, name ? "/" : "", name ? name : "");
}

static host_stamp_t stamp_of(const struct stat *status)
{
    return (host_stamp_t){status->st_ino, status->st_size, status->st_mtim};
}

bool host_stamp(const char *path, host_stamp_t *stamp)
{
    struct stat status;
    if (lstat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return false;
    }
    *stamp = stamp_of(&status);
    return true;
}

bool host_stamps_equal(const host_stamp_t *a, const host_stamp_t *b)
{
    return a->inode == b->inode && a->size == b->size && a->modified.tv_sec == b->modified.tv_sec &&
           a->modified.tv_nsec == b->modified.tv_nsec;
}

void host_leave_out(host_listing_t *listing, left_reason_t reason, unsigned user, const char *name)
{
    left_out_t *left = &listing->left_out[reason];
    char path[PATH_MAX];
    host_path(path, "", user, name);
    size_t place = left->count < LEFT_OUT_SHOWN ? left->count : LEFT_OUT_SHOWN;
    for (; place > 0 && strcmp(path + 1, left->first[place - 1]) < 0; place--) {
        if (place < LEFT_OUT_SHOWN) {
            memcpy(left->first[place], left->first[place - 1], sizeof left->first[place]);
        }
    }
    if (place < LEFT_OUT_SHOWN) {
        snprintf(left->first[place], sizeof left->first[place], "%s", path + 1);
    }
    left->count++;
}

/* It counts only while the file still has the name that it was made under. */
static void read_name_attribute(const char *path, host_entry_t *entry)
{
    uint8_t stored[CPMFS_NAME_SIZE];
    if (lgetxattr(path, name_attribute, stored, sizeof stored) != (ssize_t)sizeof stored) {
        return;
    }
    host_entry_t exact = *entry;
    exact.attributes |=
        name_without_attributes(stored, exact.key.name) & (uint16_t)~CPMFS_READ_ONLY;
    for (unsigned i = 0; i < CPMFS_NAME_SIZE; i++) {
        if (toupper(exact.key.name[i]) != toupper(entry->key.name[i])) {
            return;
        }
    }
    *entry = exact;
}

/* Returns whether it is a folder. */
static bool list_name(host_listing_t *listing, const char *root, unsigned user, const char *name)
{
    char path[PATH_MAX];
    struct stat status;
    host_entry_t entry = {.key.user = (uint8_t)user};
    host_path(path, root, user, name);
    if (name[0] == '.' || lstat(path, &status) != 0) {
        return false;
    }
    if (S_ISDIR(status.st_mode)) {
        return true;
    }
    if (!S_ISREG(status.st_mode)) {
        host_leave_out(listing, LEFT_SPECIAL, user, name);
    } else if (!name_from_host(name, entry.key.name)) {
        host_leave_out(listing, LEFT_NAME, user, name);
    } else {
        snprintf(entry.name, sizeof entry.name, "%s", name);
        entry.stamp = stamp_of(&status);
        entry.attributes = status.st_mode & WRITE_BITS ? 0 : CPMFS_READ_ONLY;
        read_name_attribute(path, &entry);
        buffer_append(&listing->entries, &entry, sizeof entry);
    }
    return false;
}

/* Sets a bit in `areas` for each numbered subfolder. */
static bool list_area(host_listing_t *listing, const char *root, unsigned user, uint32_t *areas,
                      size_t *names, problem_t *problem)
{
    char path[PATH_MAX];
    host_path(path, root, user, NULL);
    DIR *folder = opendir(path);
    if (!folder) {
        return FAIL(problem, "%s", strerror(errno));
    }
    for (const struct dirent *found; *names <= HOST_MAX_NAMES && (found = readdir(folder)) != NULL;
         ++*names) {
        if (list_name(listing, root, user, found->d_name) && user == 0) {
            *areas |= 1U << name_area_number(found->d_name);
        }
    }
    closedir(folder);
    return true;
}

static int compare_entries(const void *a, const void *b)
{
    const host_entry_t *first = a;
    const host_entry_t *second = b;
    int order = memcmp(&first->key, &second->key, sizeof first->key);
    return order != 0 ? order : strcmp(first->name, second->name);
}

bool host_list(host_listing_t *listing, const char *root, problem_t *problem)
{
    uint32_t areas = 0;
    size_t names = 0;
    if (!list_area(listing, root, 0, &areas, &names, problem)) {
        return false;
    }
    for (unsigned user = 1; user <= CPMFS_MAX_USER; user++) {
        if ((areas >> user & 1) && !list_area(listing, root, user, &areas, &names, NULL)) {
            host_leave_out(listing, LEFT_SPECIAL, user, "");
        }
    }
    if (listing->entries.size > 0) {
        qsort(listing->entries.bytes, listing->entries.size / sizeof(host_entry_t),
              sizeof(host_entry_t), compare_entries);
    }
    if (names > HOST_MAX_NAMES) {
        return FAIL(problem, "the folder has more than %d names in it", HOST_MAX_NAMES);
    }
    return !listing->entries.failed || FAIL(problem, "out of memory");
}

bool host_read(const char *path, buffer_t *out, problem_t *problem)
{
    int fd = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0) {
        return FAIL(problem, "%s", strerror(errno));
    }
    bool done = host_file_read_open(fd, CPMFS_MAX_FILE_SIZE, out, problem);
    close(fd);
    return done;
}

bool host_make_area(const char *root, unsigned user, problem_t *problem)
{
    char path[PATH_MAX];
    struct stat status;
    host_path(path, root, user, NULL);
    if (user == 0 || mkdir(path, S_IRWXU | S_IRWXG | S_IRWXO) == 0) {
        return true;
    }
    if (errno != EEXIST) {
        return FAIL(problem, "%s", strerror(errno));
    }
    return (lstat(path, &status) == 0 && S_ISDIR(status.st_mode)) ||
           FAIL(problem, "'%u' is in the way of the folder for user %u", user, user);
}

/* A file with a second name may also be outside the folder. */
static bool is_ours_alone(const char *path, struct stat *status)
{
    return lstat(path, status) == 0 && S_ISREG(status->st_mode) && status->st_nlink == 1;
}

void host_set_attributes(const char *path, const file_key_t *key, uint16_t attributes)
{
    struct stat status;
    if (!is_ours_alone(path, &status)) {
        return;
    }
    uint8_t stored[CPMFS_NAME_SIZE];
    bool needed = attributes & ~CPMFS_READ_ONLY;
    name_with_attributes(key->name, attributes, stored);
    for (unsigned i = 0; i < CPMFS_NAME_SIZE; i++) {
        needed = needed || islower(key->name[i]);
    }
    mode_t mode = status.st_mode & ~(mode_t)S_IFMT;
    if (!(mode & WRITE_BITS)) {
        mode |= S_IWUSR;
        chmod(path, mode);
    }
    if (needed) {
        lsetxattr(path, name_attribute, stored, sizeof stored, 0);
    } else {
        lremovexattr(path, name_attribute);
    }
    if (attributes & CPMFS_READ_ONLY) {
        chmod(path, mode & ~(mode_t)WRITE_BITS);
    }
}

void host_renew_time(const char *path)
{
    if (is_ours_alone(path, &(struct stat){0})) {
        utimensat(AT_FDCWD, path, NULL, AT_SYMLINK_NOFOLLOW);
    }
}
