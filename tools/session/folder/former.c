/* Files that the guest has erased, renamed or replaced. The disk holds neither a host's spelling of
 * a name, nor a mode, nor an exact length, so these are kept here in case a rewind, or a program
 * that unerases, brings the file back. */
#include "tools/session/folder/state.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { MAX_FORMER = 4 * FOLDER_ENTRIES };

typedef struct {
    host_entry_t host;
    unsigned long checksum;
} former_t;

static former_t *formers(const folder_t *folder, size_t *count)
{
    *count = folder->former.size / sizeof(former_t);
    return (former_t *)(void *)folder->former.bytes;
}

void former_remember(folder_t *folder, const pairing_t *pairing)
{
    size_t count;
    former_t *all = formers(folder, &count);
    if (!pairing->loaded || pairing->displaced) {
        return;
    }
    if (count == MAX_FORMER) {
        free(all[0].host.path);
        memmove(all, all + 1, (count - 1) * sizeof *all);
        buffer_truncate(&folder->former, (count - 1) * sizeof *all);
    }
    former_t former = {pairing->host, pairing->checksum};
    former.host.key = pairing->guest.key;
    former.host.status.mode = host_status(pairing->host.path, false).mode;
    former.host.path = strdup(pairing->host.path);
    if (former.host.path) {
        buffer_append(&folder->former, &former, sizeof former);
    }
    if (folder->former.failed) {
        free(former.host.path);
    }
}

bool is_padded_from(const buffer_t *bytes, uint64_t size)
{
    if (size > bytes->size || bytes->size - size >= RECORD_SIZE) {
        return false;
    }
    for (size_t i = (size_t)size; i < bytes->size; i++) {
        if (bytes->bytes[i] != FOLDER_PADDING) {
            return false;
        }
    }
    return true;
}

const host_entry_t *former_find(const folder_t *folder, const file_key_t *key,
                                const buffer_t *bytes)
{
    size_t count;
    const former_t *all = formers(folder, &count);
    while (count-- > 0) {
        const host_entry_t *host = &all[count].host;
        if (same_key(&host->key, key) && is_padded_from(bytes, host->status.size) &&
            crc32_z(0, bytes->bytes, (size_t)host->status.size) == all[count].checksum) {
            return host;
        }
    }
    return NULL;
}

void former_free(folder_t *folder)
{
    size_t count;
    former_t *all = formers(folder, &count);
    for (size_t i = 0; i < count; i++) {
        free(all[i].host.path);
    }
    buffer_free(&folder->former);
}
