#include "tools/session/folder/state.h"
#include "tools/session/folder/text.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

pairing_t *pairing_find(const folder_t *folder, const file_key_t *key)
{
    pairing_t *pairing = folder->pairings;
    while (pairing && !same_key(&pairing->guest.key, key)) {
        pairing = pairing->next;
    }
    return pairing;
}

pairing_t *pairing_add(folder_t *folder, const pairing_t *model)
{
    size_t count = blocks_for(model->guest.records);
    pairing_t *pairing = malloc(sizeof *pairing);
    uint16_t *blocks = calloc(count + 1, sizeof *blocks);
    char *path = strdup(model->host.path);
    if (!pairing || !blocks || !path) {
        free(pairing);
        free(blocks);
        free(path);
        return NULL;
    }
    if (model->guest.blocks) {
        memcpy(blocks, model->guest.blocks, count * sizeof *blocks);
    }
    *pairing = *model;
    pairing->guest.blocks = blocks;
    pairing->host.path = path;
    pairing->write_bits |= model->host.status.mode & HOST_WRITE_BITS;
    pairing->next = folder->pairings;
    folder->pairings = pairing;
    return pairing;
}

void pairing_remove(folder_t *folder, pairing_t *pairing)
{
    for (size_t i = 0; i < blocks_for(pairing->guest.records); i++) {
        pairing_t **unread = &folder->unread[pairing->guest.blocks[i]];
        *unread = *unread == pairing ? NULL : *unread;
    }
    pairing_t **link = &folder->pairings;
    while (*link != pairing) {
        link = &(*link)->next;
    }
    *link = pairing->next;
    free(pairing->guest.blocks);
    free(pairing->host.path);
    free(pairing);
}

static uint32_t records_for(uint64_t size)
{
    /* Any number that no disk holds will do for a larger file. */
    uint64_t bounded = size < CPMFS_MAX_FILE_SIZE ? size : CPMFS_MAX_FILE_SIZE;
    return (uint32_t)((bounded + RECORD_SIZE - 1) / RECORD_SIZE);
}

uint32_t entry_records(const folder_t *folder, const host_entry_t *entry)
{
    buffer_t bytes = {0};
    uint64_t size = entry->status.size;
    if (text_is_chosen(&folder->rules, &entry->key, entry->path) &&
        entry_read(entry, &bytes, NULL)) {
        text_for_guest(&bytes);
        size = bytes.size;
    }
    buffer_free(&bytes);
    return records_for(size);
}

static void fill_blocks(folder_t *folder, const pairing_t *pairing, const buffer_t *bytes)
{
    for (size_t i = 0; i < blocks_for(pairing->guest.records); i++) {
        size_t block = pairing->guest.blocks[i];
        size_t rest = bytes->size - i * FOLDER_BLOCK_SIZE;
        if (folder->unread[block] == pairing) {
            uint8_t *place = folder->disk + block * FOLDER_BLOCK_SIZE;
            memset(place, FOLDER_PADDING, FOLDER_BLOCK_SIZE);
            memcpy(place, bytes->bytes + i * FOLDER_BLOCK_SIZE,
                   rest < FOLDER_BLOCK_SIZE ? rest : FOLDER_BLOCK_SIZE);
            folder->unread[block] = NULL;
        }
    }
}

static bool take_bytes(folder_t *folder, pairing_t *pairing, buffer_t *bytes)
{
    const host_entry_t *host = &pairing->host;
    host_status_t now = host->bytes ? host->status : host_status(host->path, false);
    if (!same_version(&now, &host->status) || bytes->size != now.size) {
        return false;
    }
    pairing->checksum = crc32_z(0, bytes->bytes, bytes->size);
    if (text_is_chosen(&folder->rules, &pairing->guest.key, host->path)) {
        text_for_guest(bytes);
    }
    if (records_for(bytes->size) != pairing->guest.records) {
        return false;
    }
    pairing->bare_text = text_has_bare_line_feeds(bytes);
    fill_blocks(folder, pairing, bytes);
    return true;
}

bool pairing_load(folder_t *folder, pairing_t *pairing, problem_t *problem)
{
    if (pairing->loaded) {
        return true;
    }
    buffer_t bytes = {0};
    problem_t cause;
    pairing->loaded = entry_read(&pairing->host, &bytes, &cause) &&
                      (take_bytes(folder, pairing, &bytes) ||
                       FAIL(&cause, "it has changed since the drive was logged in"));
    buffer_free(&bytes);
    return pairing->loaded || FAIL(problem, "%s: %s", name_in_path(pairing->host.path), cause.text);
}

bool pairing_has_contents(const folder_t *folder, const pairing_t *pairing,
                          const guest_file_t *file)
{
    if (pairing->erased || pairing->outdated || pairing->guest.records != file->records) {
        return false;
    }
    for (size_t i = 0; i < blocks_for(file->records); i++) {
        if (pairing->guest.blocks[i] != file->blocks[i] || folder->written[file->blocks[i]]) {
            return false;
        }
    }
    return true;
}

bool pairing_is_saved(const folder_t *folder, const pairing_t *pairing, guest_files_t *files)
{
    const guest_file_t *file = guest_files_find(files, &pairing->guest.key);
    return file && pairing_has_contents(folder, pairing, file) &&
           file->attributes == pairing->guest.attributes;
}

/* A time stamp is too coarse to trust, and a mere touch is no change, so the bytes decide. */
host_state_t pairing_host_state(const pairing_t *pairing, buffer_t *bytes)
{
    const host_entry_t *host = &pairing->host;
    if (pairing->borrowed || host->bytes) {
        return pairing->borrowed ? HOST_GONE : HOST_SAME;
    }
    host_status_t now = host_status(host->path, false);
    if (now.kind == HOST_MISSING) {
        return HOST_GONE;
    }
    if (pairing->erased || pairing->guarded || now.kind != HOST_FILE ||
        now.size != host->status.size) {
        return HOST_CHANGED;
    }
    buffer_t unwanted = {0};
    bytes = bytes ? bytes : &unwanted;
    bool same = pairing->loaded ? entry_read(host, bytes, NULL) &&
                                      crc32_z(0, bytes->bytes, bytes->size) == pairing->checksum
                                : same_version(&now, &host->status);
    buffer_free(&unwanted);
    return same ? HOST_SAME : HOST_CHANGED;
}
