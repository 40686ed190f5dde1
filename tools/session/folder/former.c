/* Files that the guest has erased, renamed or replaced. The disk holds neither a host's spelling of
 * a name, nor a mode, nor an exact length, so these are kept here in case a rewind, or a program
 * that unerases, brings the file back. */
#include "tools/session/folder/state.h"
#include "tools/session/folder/text.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { MAX_FORMER = 4 * FOLDER_ENTRIES };

typedef struct {
    host_entry_t host;
    unsigned long checksum;
    buffer_t text; /* its own bytes, if converting both ways changes them: then the size and the
                      checksum are those of the result */
} former_t;

static former_t *formers(const folder_t *folder, size_t *count)
{
    *count = folder->former.size / sizeof(former_t);
    return (former_t *)(void *)folder->former.bytes;
}

static void forget(former_t *former)
{
    free(former->host.path);
    buffer_free(&former->text);
}

static void keep_text(former_t *former)
{
    buffer_t converted = {0};
    bool is_read = entry_read(&former->host, &former->text, NULL);
    buffer_append(&converted, former->text.bytes, former->text.size);
    text_for_guest(&converted);
    text_for_host(&converted);
    unsigned long checksum = crc32_z(0, converted.bytes, converted.size);
    if (is_read && !converted.failed && checksum != former->checksum) {
        former->checksum = checksum;
        former->host.status.size = converted.size;
    } else {
        buffer_free(&former->text);
    }
    buffer_free(&converted);
}

void former_remember(folder_t *folder, const pairing_t *pairing)
{
    size_t count;
    former_t *all = formers(folder, &count);
    if (!pairing->loaded || pairing->displaced) {
        return;
    }
    if (count == MAX_FORMER) {
        forget(&all[0]);
        memmove(all, all + 1, (count - 1) * sizeof *all);
        buffer_truncate(&folder->former, (count - 1) * sizeof *all);
    }
    former_t former = {.host = pairing->host, .checksum = pairing->checksum};
    former.host.key = pairing->guest.key;
    former.host.status.mode = host_status(pairing->host.path, false).mode;
    former.host.path = strdup(pairing->host.path);
    if (former.host.path) {
        if (text_is_chosen(&folder->rules, &former.host.key, former.host.path)) {
            keep_text(&former);
        }
        buffer_append(&folder->former, &former, sizeof former);
    }
    if (folder->former.failed) {
        forget(&former);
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

const host_entry_t *former_restore(const folder_t *folder, const file_key_t *key, buffer_t *bytes)
{
    size_t count;
    const former_t *all = formers(folder, &count);
    while (count-- > 0) {
        const host_entry_t *host = &all[count].host;
        if (same_key(&host->key, key) && is_padded_from(bytes, host->status.size) &&
            crc32_z(0, bytes->bytes, (size_t)host->status.size) == all[count].checksum) {
            const buffer_t *text = &all[count].text;
            buffer_t own = {0};
            buffer_append(&own, text->bytes, text->size);
            if (own.size > 0) {
                buffer_free(bytes);
                *bytes = own;
            } else {
                buffer_free(&own);
                buffer_truncate(bytes, (size_t)host->status.size);
            }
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
        forget(&all[i]);
    }
    buffer_free(&folder->former);
}
