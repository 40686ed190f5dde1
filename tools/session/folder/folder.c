#include "tools/session/files.h"
#include "tools/session/folder/state.h"
#include "tools/session/notice.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FOLDER_RECORDS = FOLDER_BLOCKS * FOLDER_BLOCK_RECORDS };

static bool read_record(void *context, uint32_t record, uint8_t bytes[RECORD_SIZE])
{
    folder_t *folder = context;
    if (record >= FOLDER_RECORDS) {
        return false;
    }
    pairing_t *unread = folder->unread[record / FOLDER_BLOCK_RECORDS];
    problem_t problem;
    if (unread && !pairing_load(folder, unread, &problem)) {
        if (!unread->failure_told) {
            notice("%s/%s", folder->path, problem.text);
        }
        unread->failure_told = true;
        return false;
    }
    memcpy(bytes, folder->disk + (size_t)record * RECORD_SIZE, RECORD_SIZE);
    return true;
}

static bool write_record(void *context, uint32_t record, const uint8_t bytes[RECORD_SIZE])
{
    folder_t *folder = context;
    if (record >= FOLDER_RECORDS) {
        return false;
    }
    size_t block = record / FOLDER_BLOCK_RECORDS;
    problem_t ignored;
    if (folder->unread[block] && !pairing_load(folder, folder->unread[block], &ignored)) {
        folder->unread[block] = NULL;
    }
    memcpy(folder->disk + (size_t)record * RECORD_SIZE, bytes, RECORD_SIZE);
    folder->written[block] = block >= FOLDER_DIRECTORY_BLOCKS;
    folder->next_block = block < folder->next_block ? folder->next_block : block + 1;
    folder->revision++;
    return true;
}

void folder_read_ahead(folder_t *folder)
{
    folder->reads_ahead = true;
    for (pairing_t *pairing = folder->pairings; pairing; pairing = pairing->next) {
        problem_t ignored;
        pairing_load(folder, pairing, &ignored);
    }
}

static void refresh(void *context)
{
    folder_t *folder = context;
    problem_t problem;
    bool changed = false;
    if (folder->apart || (folder->frozen && *folder->frozen)) {
        return;
    }
    /* Whoever saves next will meet the same failure, and tell the user. */
    folder_save(folder, &problem);
    if (!folder_refresh(folder, &changed, &problem)) {
        notice("%s: %s", folder->path, problem.text);
    }
    if (folder->reads_ahead) {
        folder_read_ahead(folder);
    }
    if (changed && folder->changed) {
        folder->changed(folder->context);
    }
}

static bool can_be_written(const char *path, problem_t *reason)
{
    struct stat status;
    return (stat(path, &status) == 0 && (status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) &&
            access(path, W_OK) == 0) ||
           FAIL(reason, "the folder is read-only");
}

folder_t *folder_new(const char *path)
{
    folder_t *folder = calloc(1, sizeof *folder);
    if (folder) {
        folder->path = strdup(path);
        folder->disk = calloc(FOLDER_BLOCKS, FOLDER_BLOCK_SIZE);
    }
    if (!folder || !folder->path || !folder->disk) {
        folder_close(folder);
        return NULL;
    }
    for (size_t end = strlen(path); end > 1 && path[end - 1] == '/'; end--) {
        folder->path[end - 1] = '\0';
    }
    folder->volume = (volume_t){folder_dpb, folder, read_record, write_record, refresh};
    memset(folder->disk, FORMAT_FILLER, (size_t)FOLDER_DIRECTORY_BLOCKS * FOLDER_BLOCK_SIZE);
    return folder;
}

folder_t *folder_open(const char *path, bool for_writing, problem_t *protection, problem_t *problem)
{
    folder_t *folder = folder_new(path);
    if (!folder) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    folder->for_writing = for_writing && can_be_written(path, protection);
    bool changed;
    if (!folder_refresh(folder, &changed, problem)) {
        folder_close(folder);
        return NULL;
    }
    return folder;
}

void folder_close(folder_t *folder)
{
    if (!folder) {
        return;
    }
    while (folder->pairings) {
        pairing_remove(folder, folder->pairings);
    }
    free(folder->path);
    free(folder->disk);
    free(folder);
}

void folder_renew_times(folder_t *folder)
{
    folder->renews_times = true;
}

volume_t *folder_volume(folder_t *folder)
{
    return &folder->volume;
}

void folder_follow(folder_t *folder, const bool *frozen, void (*changed)(void *context),
                   void *context)
{
    folder->frozen = frozen;
    folder->changed = changed;
    folder->context = context;
}

uint64_t folder_revision(const folder_t *folder)
{
    return folder->revision;
}

bool folder_has_changes(const folder_t *folder)
{
    return folder->revision != folder->saved_revision &&
           folder->revision != folder->copied_revision;
}

bool folder_guest_name(const char *host_name, char text[CPMFS_TEXT_SIZE])
{
    uint8_t name[CPMFS_NAME_SIZE];
    char plain[HOST_NAME_SIZE];
    if (!name_from_host(host_name, name)) {
        return false;
    }
    name_to_host(name, 0, plain);
    return snprintf(text, CPMFS_TEXT_SIZE, "%s", plain) < CPMFS_TEXT_SIZE;
}
