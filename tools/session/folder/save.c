/* From the guest to the host. Renamed files go first, while their old names still hold them, then
 * written ones, and erased ones last. A file that must be replaced before its bytes have their new
 * name, as in a swap, first gets a spare copy. So whatever interrupts a save, no bytes are lost. */
#include "tools/session/files.h"
#include "tools/session/folder/state.h"
#include "tools/session/notice.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { MAX_VARIANT = 999 };

typedef struct {
    guest_file_t *file;
    bool renamed;
    pairing_t origin; /* of a renamed file; a copy, whose blocks must not be used */
} change_t;

typedef struct {
    folder_t *folder;
    guest_files_t *guest;
    buffer_t changes;                         /* of change_t */
    const guest_file_t *heirs[FOLDER_BLOCKS]; /* the unsaved file that has a block's old bytes */
    buffer_t spares;                          /* paths, each with its NUL */
    host_listing_t listing;
    bool listed;
    problem_t *problem;
} save_t;

static bool load_blocks(folder_t *folder, const guest_file_t *file, problem_t *problem)
{
    for (size_t i = 0; i < blocks_for(file->records); i++) {
        pairing_t *unread = folder->unread[file->blocks[i]];
        if (unread && !pairing_load(folder, unread, problem)) {
            return false;
        }
    }
    return true;
}

/* A renamed file keeps its exact length. */
static bool gather(folder_t *folder, const change_t *change, buffer_t *bytes, problem_t *problem)
{
    const guest_file_t *file = change->file;
    if (!load_blocks(folder, file, problem)) {
        return false;
    }
    for (size_t i = 0; i < blocks_for(file->records); i++) {
        if (file->blocks[i] == 0) {
            buffer_fill(bytes, 0, FOLDER_BLOCK_SIZE);
        } else {
            buffer_append(bytes, folder->disk + (size_t)file->blocks[i] * FOLDER_BLOCK_SIZE,
                          FOLDER_BLOCK_SIZE);
        }
    }
    buffer_truncate(bytes, change->renamed ? (size_t)change->origin.stamp.size
                                           : (size_t)file->records * RECORD_SIZE);
    return !bytes->failed || FAIL(problem, "out of memory");
}

static void find_origin(folder_t *folder, change_t *change)
{
    for (pairing_t *pairing = folder->pairings; pairing && change->file->records > 0;
         pairing = pairing->next) {
        if (pairing_has_contents(folder, pairing, change->file)) {
            problem_t ignored;
            pairing_load(folder, pairing, &ignored);
            change->renamed = true;
            change->origin = *pairing;
            return;
        }
    }
}

static void set_heir(save_t *save, const guest_file_t *file, const guest_file_t *heir)
{
    for (size_t i = 0; i < blocks_for(file->records); i++) {
        if (file->blocks[i] != 0 && !save->folder->written[file->blocks[i]]) {
            save->heirs[file->blocks[i]] = heir;
        }
    }
}

static bool find_changes(save_t *save)
{
    save->guest = folder_directory_read(save->folder->disk);
    for (size_t i = 0; save->guest && i < save->guest->count; i++) {
        change_t change = {.file = &save->guest->files[i]};
        pairing_t *pairing = pairing_find(save->folder, &change.file->key);
        if (!pairing || !pairing_has_contents(save->folder, pairing, change.file)) {
            find_origin(save->folder, &change);
            set_heir(save, change.file, change.file);
            buffer_append(&save->changes, &change, sizeof change);
        }
    }
    return (save->guest && !save->changes.failed) || FAIL(save->problem, "out of memory");
}

/* Whether the host has a file that the guest would know by this name, in whatever letter case. */
static bool host_has_key(save_t *save, const file_key_t *key)
{
    if (!save->listed) {
        host_list(&save->listing, save->folder->path, NULL);
        save->listed = true;
    }
    const host_entry_t *entries = (const host_entry_t *)(const void *)save->listing.entries.bytes;
    for (size_t i = 0; i < save->listing.entries.size / sizeof *entries; i++) {
        if (memcmp(&entries[i].key, key, sizeof *key) != 0) {
            continue;
        }
        /* Without extended attributes, the guest's own lower-case file looks like this one. */
        const pairing_t *owner = save->folder->pairings;
        while (owner && (owner->erased || owner->guest.key.user != key->user ||
                         strcmp(owner->host_name, entries[i].name) != 0)) {
            owner = owner->next;
        }
        if (!owner) {
            return true;
        }
    }
    return false;
}

static bool name_exists(const char *root, unsigned user, const char *name)
{
    char path[PATH_MAX];
    struct stat status;
    host_path(path, root, user, name);
    return lstat(path, &status) == 0;
}

static bool find_free_name(const char *root, const file_key_t *key, unsigned variant,
                           char name[HOST_NAME_SIZE], problem_t *problem)
{
    for (; variant <= MAX_VARIANT; variant++) {
        key_to_host(key, variant, name);
        if (!name_exists(root, key->user, name)) {
            return true;
        }
    }
    return FAIL(problem, "it has too many versions");
}

static bool same_but_for_padding(const buffer_t *host, const buffer_t *guest)
{
    if (host->size > guest->size || guest->size - host->size >= RECORD_SIZE ||
        (host->size > 0 && memcmp(host->bytes, guest->bytes, host->size) != 0)) {
        return false;
    }
    for (size_t i = host->size; i < guest->size; i++) {
        if (guest->bytes[i] != FOLDER_PADDING) {
            return false;
        }
    }
    return true;
}

/* A second name keeps a renamed file's time and mode, and rewrites nothing. */
static bool link_origin(const save_t *save, const pairing_t *origin, const char *path, bool replace)
{
    char from[PATH_MAX];
    char temporary[PATH_MAX + 32];
    buffer_t bytes = {0};
    bool intact = pairing_host_state(save->folder, origin, &bytes) == HOST_SAME;
    buffer_free(&bytes);
    pairing_path(save->folder, origin, from);
    if (!intact || !replace) {
        return intact && link(from, path) == 0;
    }
    snprintf(temporary, sizeof temporary, "%s/.cobra80-%ld", save->folder->path, (long)getpid());
    if (link(from, temporary) != 0) {
        return false;
    }
    bool renamed = rename(temporary, path) == 0;
    unlink(temporary);
    return renamed;
}

static bool write_host_file(const char *path, const buffer_t *bytes, bool replace,
                            problem_t *problem)
{
    return host_file_save(path,
                          &(host_save_t){.bytes = bytes->bytes,
                                         .size = bytes->size,
                                         .only_new = !replace,
                                         .replaces_link = true},
                          problem);
}

static bool has_other_heir(const save_t *save, const pairing_t *old, const guest_file_t *file)
{
    for (size_t i = 0; i < blocks_for(old->guest.records); i++) {
        const guest_file_t *heir = save->heirs[old->guest.blocks[i]];
        if (heir && heir != file) {
            return true;
        }
    }
    return false;
}

static bool make_spare(save_t *save, const file_key_t *key, const buffer_t *bytes)
{
    char name[HOST_NAME_SIZE];
    char path[PATH_MAX];
    if (!find_free_name(save->folder->path, key, 1, name, save->problem)) {
        return false;
    }
    host_path(path, save->folder->path, key->user, name);
    if (!write_host_file(path, bytes, false, save->problem)) {
        return false;
    }
    buffer_append(&save->spares, path, strlen(path) + 1);
    return true;
}

static void remove_spares(const save_t *save)
{
    const char *paths = buffer_text(&save->spares);
    for (size_t at = 0; at < save->spares.size; at += strlen(paths + at) + 1) {
        unlink(paths + at);
    }
}

/* Settles the name in `result`, and puts the bytes there. */
static bool place(save_t *save, const change_t *change, const pairing_t *old, buffer_t *bytes,
                  pairing_t *result)
{
    const char *root = save->folder->path;
    const file_key_t *key = &change->file->key;
    buffer_t host = {0};
    host_state_t state = old ? pairing_host_state(save->folder, old, &host) : HOST_GONE;
    bool unchanged = state == HOST_SAME && old->loaded && same_but_for_padding(&host, bytes);
    if (unchanged) {
        buffer_truncate(bytes, host.size);
    }
    bool may_go = state != HOST_SAME || unchanged || !has_other_heir(save, old, change->file) ||
                  make_spare(save, key, &host);
    buffer_free(&host);
    if (!may_go) {
        return false;
    }

    char path[PATH_MAX];
    if (state == HOST_CHANGED ||
        (state == HOST_GONE &&
         (host_has_key(save, key) || name_exists(root, key->user, result->host_name)))) {
        host_path(path, root, key->user, result->host_name);
        if (!find_free_name(root, key, 1, result->host_name, save->problem)) {
            return false;
        }
        notice("%s: the host has its own version, so the guest's is kept beside it, as %s", path,
               result->host_name);
        result->displaced = true;
    }
    host_path(path, root, key->user, result->host_name);
    bool replace = state == HOST_SAME;
    if (replace && !unchanged && (old->guest.attributes & CPMFS_READ_ONLY)) {
        host_set_attributes(path, key, 0);
    }
    if (unchanged && !change->renamed && save->folder->renews_times) {
        host_renew_time(path);
    }
    return (unchanged || (change->renamed && link_origin(save, &change->origin, path, replace)) ||
            write_host_file(path, bytes, replace, save->problem)) &&
           (host_stamp(path, &result->stamp) || FAIL(save->problem, "it has vanished"));
}

static bool record_pairing(folder_t *folder, pairing_t *old, pairing_t *result,
                           const guest_file_t *file)
{
    size_t size = blocks_for(file->records) * sizeof *file->blocks;
    result->guest = *file;
    result->guest.blocks = malloc(size + 1);
    pairing_t *pairing = result->guest.blocks ? pairing_add(folder, &result->guest) : NULL;
    if (!pairing) {
        free(result->guest.blocks);
        return false;
    }
    if (size > 0) {
        memcpy(result->guest.blocks, file->blocks, size);
    }
    result->next = pairing->next;
    *pairing = *result;
    if (old) {
        pairing_remove(folder, old);
    }
    return true;
}

static bool store(save_t *save, const change_t *change)
{
    folder_t *folder = save->folder;
    const file_key_t *key = &change->file->key;
    pairing_t *old = pairing_find(folder, key);
    pairing_t result = {.loaded = true, .attributes_due = true, .displaced = old && old->displaced};
    if (old) {
        problem_t ignored;
        pairing_load(folder, old, &ignored);
        memcpy(result.host_name, old->host_name, sizeof result.host_name);
    } else {
        key_to_host(key, 0, result.host_name);
    }
    buffer_t bytes = {0};
    bool stored = gather(folder, change, &bytes, save->problem) &&
                  host_make_area(folder->path, key->user, save->problem) &&
                  place(save, change, old, &bytes, &result);
    if (stored) {
        set_heir(save, change->file, NULL);
    }
    result.checksum = crc32_z(0, bytes.bytes, bytes.size);
    buffer_free(&bytes);
    return (stored && (record_pairing(folder, old, &result, change->file) ||
                       FAIL(save->problem, "out of memory"))) ||
           FAIL(save->problem, "%s: %s", result.host_name, save->problem->text);
}

static bool erase(save_t *save, pairing_t *pairing)
{
    char path[PATH_MAX];
    problem_t ignored;
    buffer_t bytes = {0};
    pairing_path(save->folder, pairing, path);
    /* Its blocks stay as on a disk, for a program that brings erased files back. */
    pairing_load(save->folder, pairing, &ignored);
    host_state_t state = pairing_host_state(save->folder, pairing, &bytes);
    buffer_free(&bytes);
    if (state == HOST_CHANGED) {
        notice("%s: the host has changed it, so it is not erased", path);
    } else if (state == HOST_SAME && unlink(path) != 0) {
        return FAIL(save->problem, "%s: %s", pairing->host_name, strerror(errno));
    }
    pairing->erased = true;
    return true;
}

static bool is_to_be_erased(const save_t *save, const pairing_t *pairing)
{
    return !pairing->erased && !guest_files_find(save->guest, &pairing->guest.key);
}

/* A file that waits for its erasure gives up the name of a user area's subfolder. */
static void move_aside(const save_t *save, pairing_t *pairing)
{
    const char *root = save->folder->path;
    char name[HOST_NAME_SIZE];
    char from[PATH_MAX];
    char to[PATH_MAX];
    problem_t ignored;
    buffer_t bytes = {0};
    if (pairing_host_state(save->folder, pairing, &bytes) == HOST_SAME &&
        find_free_name(root, &pairing->guest.key, 0, name, &ignored)) {
        pairing_path(save->folder, pairing, from);
        host_path(to, root, 0, name);
        if (rename(from, to) == 0) {
            memcpy(pairing->host_name, name, sizeof name);
        }
    }
    buffer_free(&bytes);
}

static void clear_way_for_areas(const save_t *save)
{
    for (pairing_t *pairing = save->folder->pairings; pairing; pairing = pairing->next) {
        if (pairing->guest.key.user == 0 && name_area_number(pairing->host_name) != 0 &&
            is_to_be_erased(save, pairing)) {
            move_aside(save, pairing);
        }
    }
}

static bool erase_all(save_t *save)
{
    bool erased = true;
    for (pairing_t *pairing = save->folder->pairings; pairing; pairing = pairing->next) {
        if (is_to_be_erased(save, pairing)) {
            erased = erase(save, pairing) && erased;
        }
    }
    return erased;
}

static void set_attributes(const save_t *save)
{
    for (pairing_t *pairing = save->folder->pairings; pairing; pairing = pairing->next) {
        const guest_file_t *file = guest_files_find(save->guest, &pairing->guest.key);
        if (file && !pairing->erased &&
            (pairing->attributes_due || file->attributes != pairing->guest.attributes)) {
            char path[PATH_MAX];
            pairing_path(save->folder, pairing, path);
            host_set_attributes(path, &file->key, file->attributes);
            pairing->guest.attributes = file->attributes;
            pairing->attributes_due = false;
        }
    }
}

static change_t *changes_of(const save_t *save, size_t *count)
{
    *count = save->changes.size / sizeof(change_t);
    return (change_t *)(void *)save->changes.bytes;
}

static bool store_all(save_t *save, bool renamed)
{
    size_t count;
    const change_t *changes = changes_of(save, &count);
    bool stored = true;
    for (size_t i = 0; i < count; i++) {
        problem_t first = *save->problem;
        if (changes[i].renamed == renamed && !store(save, &changes[i])) {
            *save->problem = stored ? *save->problem : first;
            stored = false;
        }
    }
    return stored;
}

static void release(save_t *save)
{
    guest_files_free(save->guest);
    buffer_free(&save->changes);
    buffer_free(&save->spares);
    buffer_free(&save->listing.entries);
}

bool folder_save(folder_t *folder, problem_t *problem)
{
    if (!folder->for_writing || folder->revision == folder->saved_revision) {
        return true;
    }
    save_t save = {.folder = folder, .problem = problem};
    problem->text[0] = '\0';
    /* A write may replace the file that a rename still needs, and an erasure its only copy. */
    bool saved = find_changes(&save) && store_all(&save, true);
    if (saved) {
        clear_way_for_areas(&save);
    }
    saved = saved && store_all(&save, false) && erase_all(&save);
    if (saved) {
        remove_spares(&save);
        set_attributes(&save);
        memset(folder->written, 0, sizeof folder->written);
        folder->saved_revision = folder->revision;
    }
    release(&save);
    return saved;
}

static bool copy_change(folder_t *folder, const change_t *change, const char *root,
                        problem_t *problem)
{
    const file_key_t *key = &change->file->key;
    char name[HOST_NAME_SIZE];
    char path[PATH_MAX];
    buffer_t bytes = {0};
    bool copied = gather(folder, change, &bytes, problem) &&
                  host_make_area(root, key->user, problem) &&
                  find_free_name(root, key, 0, name, problem);
    if (copied) {
        host_path(path, root, key->user, name);
        copied = write_host_file(path, &bytes, false, problem);
    }
    buffer_free(&bytes);
    return copied;
}

bool folder_save_elsewhere(folder_t *folder, const char *path, problem_t *problem)
{
    if (mkdir(path, S_IRWXU | S_IRWXG | S_IRWXO) != 0 && errno != EEXIST) {
        return FAIL(problem, "%s", strerror(errno));
    }
    save_t save = {.folder = folder, .problem = problem};
    bool copied = find_changes(&save);
    size_t count;
    const change_t *changes = changes_of(&save, &count);
    for (size_t i = 0; i < count; i++) {
        problem_t later;
        copied = copy_change(folder, &changes[i], path, copied ? problem : &later) && copied;
    }
    folder->copied_revision = copied ? folder->revision : folder->copied_revision;
    release(&save);
    return copied;
}
