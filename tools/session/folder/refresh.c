/* From the host to the guest. A file that has not changed keeps its blocks and its entries, since a
 * program may hold it open across a disk reset. */
#include "tools/session/folder/state.h"
#include "tools/session/notice.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* What an overfull folder leaves for the guest to work in. */
enum { SPARE_BLOCKS = 256, SPARE_ENTRIES = 64 };

typedef struct {
    folder_t *folder;
    host_listing_t listing;
    host_entry_t *entries;
    size_t count;
    guest_files_t *guest;
    bool used[FOLDER_BLOCKS];
    size_t free_blocks, free_entries;
    bool changed;
} refresh_t;

static host_entry_t *entry_of(const refresh_t *refresh, const pairing_t *pairing)
{
    for (size_t i = 0; i < refresh->count; i++) {
        host_entry_t *entry = &refresh->entries[i];
        if (entry->key.user == pairing->guest.key.user &&
            strcmp(entry->name, pairing->host_name) == 0) {
            return entry;
        }
    }
    return NULL;
}

static bool host_has_it_still(const folder_t *folder, const pairing_t *pairing,
                              const host_entry_t *entry)
{
    if (!entry || pairing->displaced ||
        ((entry->attributes ^ pairing->guest.attributes) & CPMFS_READ_ONLY)) {
        return false;
    }
    if (host_stamps_equal(&entry->stamp, &pairing->stamp)) {
        return true;
    }
    buffer_t bytes = {0};
    bool same = pairing_host_state(folder, pairing, &bytes) == HOST_SAME;
    buffer_free(&bytes);
    return same;
}

/* An entry that is accounted for loses its name. What the guest has not saved stays as it is. */
static void drop_outdated(refresh_t *refresh)
{
    folder_t *folder = refresh->folder;
    for (pairing_t *pairing = folder->pairings, *next; pairing; pairing = next) {
        next = pairing->next;
        host_entry_t *entry = entry_of(refresh, pairing);
        guest_file_t *file = guest_files_find(refresh->guest, &pairing->guest.key);
        bool saved = file && pairing_has_contents(folder, pairing, file) &&
                     file->attributes == pairing->guest.attributes;
        if (pairing->erased) {
            pairing_remove(folder, pairing);
        } else if (saved && !host_has_it_still(folder, pairing, entry)) {
            folder_directory_remove(folder->disk, &file->key);
            file->key.user = UINT8_MAX;
            pairing_remove(folder, pairing);
            refresh->changed = true;
        } else if (entry) {
            pairing->stamp = saved ? entry->stamp : pairing->stamp;
            entry->name[0] = '\0';
        }
    }
}

/* Of names that differ only in case, the one that is there stays; else the first in byte order. */
static void keep_new_entries(refresh_t *refresh)
{
    size_t kept = 0;
    for (size_t i = 0; i < refresh->count; i++) {
        const host_entry_t *entry = &refresh->entries[i];
        if (entry->name[0] == '\0') {
            continue;
        }
        if (guest_files_find(refresh->guest, &entry->key) ||
            pairing_find(refresh->folder, &entry->key) ||
            (kept > 0 &&
             memcmp(&refresh->entries[kept - 1].key, &entry->key, sizeof entry->key) == 0)) {
            host_leave_out(&refresh->listing, LEFT_CLASH, entry->key.user, entry->name);
        } else if (entry->stamp.size >
                   (off_t)(FOLDER_BLOCKS - FOLDER_DIRECTORY_BLOCKS) * FOLDER_BLOCK_SIZE) {
            host_leave_out(&refresh->listing, LEFT_NO_ROOM, entry->key.user, entry->name);
        } else {
            refresh->entries[kept++] = *entry;
        }
    }
    refresh->count = kept;
}

static void count_room(refresh_t *refresh)
{
    refresh->free_entries = folder_directory_survey(refresh->folder->disk, refresh->used);
    for (const pairing_t *pairing = refresh->folder->pairings; pairing; pairing = pairing->next) {
        for (size_t i = 0; i < blocks_for(pairing->guest.records); i++) {
            refresh->used[pairing->guest.blocks[i]] = true;
        }
    }
    for (size_t block = 0; block < FOLDER_BLOCKS; block++) {
        refresh->free_blocks += !refresh->used[block];
    }
}

static uint32_t records_of(const host_entry_t *entry)
{
    return (uint32_t)((entry->stamp.size + RECORD_SIZE - 1) / RECORD_SIZE);
}

static size_t count_fitting(const refresh_t *refresh, size_t spare_blocks, size_t spare_entries)
{
    size_t blocks = spare_blocks;
    size_t entries = spare_entries;
    for (size_t i = 0; i < refresh->count; i++) {
        blocks += blocks_for(records_of(&refresh->entries[i]));
        entries += entries_for(records_of(&refresh->entries[i]));
        if (blocks > refresh->free_blocks || entries > refresh->free_entries) {
            return i;
        }
    }
    return refresh->count;
}

static int by_key(const void *a, const void *b)
{
    return memcmp(&((const host_entry_t *)a)->key, &((const host_entry_t *)b)->key,
                  sizeof(file_key_t));
}

static int by_size(const void *a, const void *b)
{
    off_t first = ((const host_entry_t *)a)->stamp.size;
    off_t second = ((const host_entry_t *)b)->stamp.size;
    return first == second ? by_key(a, b) : first < second ? -1 : 1;
}

/* If they do not all fit, the largest are left out. */
static void keep_fitting_entries(refresh_t *refresh)
{
    if (count_fitting(refresh, 0, 0) == refresh->count) {
        return;
    }
    qsort(refresh->entries, refresh->count, sizeof *refresh->entries, by_size);
    size_t fitting = count_fitting(refresh, SPARE_BLOCKS, SPARE_ENTRIES);
    for (size_t i = fitting; i < refresh->count; i++) {
        host_leave_out(&refresh->listing, LEFT_NO_ROOM, refresh->entries[i].key.user,
                       refresh->entries[i].name);
    }
    refresh->count = fitting;
    qsort(refresh->entries, refresh->count, sizeof *refresh->entries, by_key);
}

/* A program may still write to the blocks of a file that the host has changed or removed, so blocks
 * that have been in use are the last to be given out again. */
static size_t take_block(refresh_t *refresh)
{
    size_t block = refresh->folder->next_block % FOLDER_BLOCKS;
    while (refresh->used[block]) {
        block = (block + 1) % FOLDER_BLOCKS;
    }
    refresh->used[block] = true;
    refresh->folder->next_block = block + 1;
    return block;
}

static bool add_file(refresh_t *refresh, const host_entry_t *entry)
{
    folder_t *folder = refresh->folder;
    guest_file_t file = {entry->key, entry->attributes, records_of(entry), NULL};
    file.blocks = calloc(blocks_for(file.records) + 1, sizeof *file.blocks);
    pairing_t *pairing = file.blocks ? pairing_add(folder, &file) : NULL;
    if (!pairing) {
        free(file.blocks);
        return false;
    }
    memcpy(pairing->host_name, entry->name, sizeof entry->name);
    pairing->stamp = entry->stamp;
    for (size_t i = 0; i < blocks_for(file.records); i++) {
        size_t block = take_block(refresh);
        file.blocks[i] = (uint16_t)block;
        folder->unread[block] = pairing;
        folder->written[block] = false;
    }
    folder_directory_add(folder->disk, &file);
    refresh->changed = true;
    return true;
}

static void tell_left_out(folder_t *folder, left_reason_t reason, const left_out_t *left)
{
    static const char *const reasons[LEFT_REASONS] = {
        [LEFT_NAME] = "for a name that does not fit CP/M's 8.3",
        [LEFT_SPECIAL] = "as links, special files or unreadable folders",
        [LEFT_CLASH] = "for a name that another file has, in other letter case",
        [LEFT_NO_ROOM] = "for want of room (8 MB, 1,024 entries)",
    };
    buffer_t names = {0};
    for (size_t i = 0; i < left->count && i < LEFT_OUT_SHOWN; i++) {
        buffer_printf(&names, "%s%s", i > 0 ? ", " : "", left->first[i]);
    }
    if (left->count > LEFT_OUT_SHOWN) {
        buffer_printf(&names, " and %zu more", left->count - LEFT_OUT_SHOWN);
    }
    unsigned long checksum = crc32_z(0, names.bytes, names.size);
    if (left->count > 0 && checksum != folder->told[reason]) {
        notice("%s: left out %s: %s", folder->path, reasons[reason], buffer_text(&names));
    }
    folder->told[reason] = checksum;
    buffer_free(&names);
}

static bool take_listing(refresh_t *refresh)
{
    refresh->entries = (host_entry_t *)(void *)refresh->listing.entries.bytes;
    refresh->count = refresh->listing.entries.size / sizeof *refresh->entries;
    refresh->guest = folder_directory_read(refresh->folder->disk);
    if (!refresh->guest) {
        return false;
    }
    drop_outdated(refresh);
    keep_new_entries(refresh);
    count_room(refresh);
    keep_fitting_entries(refresh);
    for (size_t i = 0; i < refresh->count; i++) {
        if (!add_file(refresh, &refresh->entries[i])) {
            return false;
        }
    }
    for (left_reason_t reason = 0; reason < LEFT_REASONS; reason++) {
        tell_left_out(refresh->folder, reason, &refresh->listing.left_out[reason]);
    }
    return true;
}

bool folder_refresh(folder_t *folder, bool *changed, problem_t *problem)
{
    refresh_t refresh = {.folder = folder};
    bool done = host_list(&refresh.listing, folder->path, problem) &&
                (take_listing(&refresh) || FAIL(problem, "out of memory"));
    guest_files_free(refresh.guest);
    buffer_free(&refresh.listing.entries);
    *changed = refresh.changed;
    return done;
}
