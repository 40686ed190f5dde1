#include "tools/session/folder/state.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

pairing_t *pairing_find(const folder_t *folder, const file_key_t *key)
{
    pairing_t *pairing = folder->pairings;
    while (pairing && memcmp(&pairing->guest.key, key, sizeof *key) != 0) {
        pairing = pairing->next;
    }
    return pairing;
}

pairing_t *pairing_add(folder_t *folder, const guest_file_t *guest)
{
    pairing_t *pairing = malloc(sizeof *pairing);
    if (pairing) {
        *pairing = (pairing_t){.guest = *guest, .next = folder->pairings};
        folder->pairings = pairing;
    }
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
    free(pairing);
}

void pairing_path(const folder_t *folder, const pairing_t *pairing, char path[PATH_MAX])
{
    host_path(path, folder->path, pairing->guest.key.user, pairing->host_name);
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

bool pairing_load(folder_t *folder, pairing_t *pairing, problem_t *problem)
{
    if (pairing->loaded) {
        return true;
    }
    char path[PATH_MAX];
    pairing_path(folder, pairing, path);
    buffer_t bytes = {0};
    host_stamp_t stamp;
    if (host_read(path, &bytes, problem)) {
        pairing->loaded = (host_stamp(path, &stamp) && host_stamps_equal(&stamp, &pairing->stamp) &&
                           (off_t)bytes.size == stamp.size) ||
                          FAIL(problem, "it has changed since the drive was logged in");
    }
    if (pairing->loaded) {
        pairing->checksum = crc32_z(0, bytes.bytes, bytes.size);
        fill_blocks(folder, pairing, &bytes);
    }
    buffer_free(&bytes);
    return pairing->loaded || FAIL(problem, "%s: %s", pairing->host_name, problem->text);
}

bool pairing_has_contents(const folder_t *folder, const pairing_t *pairing,
                          const guest_file_t *file)
{
    if (pairing->erased || pairing->guest.records != file->records) {
        return false;
    }
    for (size_t i = 0; i < blocks_for(file->records); i++) {
        if (pairing->guest.blocks[i] != file->blocks[i] || folder->written[file->blocks[i]]) {
            return false;
        }
    }
    return true;
}

/* A time stamp is too coarse to trust, and a mere touch is no change, so the bytes decide. */
host_state_t pairing_host_state(const folder_t *folder, const pairing_t *pairing, buffer_t *bytes)
{
    char path[PATH_MAX];
    struct stat status;
    host_stamp_t stamp;
    pairing_path(folder, pairing, path);
    if (lstat(path, &status) != 0) {
        return HOST_GONE;
    }
    if (pairing->erased || !host_stamp(path, &stamp) || stamp.size != pairing->stamp.size) {
        return HOST_CHANGED;
    }
    problem_t ignored;
    bool same = pairing->loaded ? host_read(path, bytes, &ignored) &&
                                      crc32_z(0, bytes->bytes, bytes->size) == pairing->checksum
                                : host_stamps_equal(&stamp, &pairing->stamp);
    return same ? HOST_SAME : HOST_CHANGED;
}
