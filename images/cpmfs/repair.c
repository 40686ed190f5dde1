#include "images/cpmfs/check.h"
#include "images/cpmfs/entry.h"

#include <stdio.h>
#include <string.h>

enum { NAME_ATTEMPTS = 10000 };

static bool heal_sector(cpmfs_t *fs, const cpmfs_fault_t *fault)
{
    for (long i = 0; fs->disk->hard && i < fault->records; i++) {
        uint8_t blank[RECORD_SIZE];
        memset(blank, USER_FREE, sizeof blank);
        record_write(fs,
                     (uint32_t)(fault->block * (long)fs->block_records +
                                (fault->record + i) % (long)fs->block_records),
                     blank);
    }
    if (fs->disk->hard) {
        return true;
    }
    const sector_place_t *place = &fault->place;
    size_t size = fs->format.sector_size;
    uint8_t filler = fs->format.inverted ? (uint8_t)~USER_FREE : USER_FREE;
    sector_t *sector = disk_find_sector(fs->disk, place->cylinder, place->head, place->id.number);
    if (!sector) {
        return disk_add_sector(fs->disk, place->cylinder, place->head, place->id, place->encoding,
                               size, filler) != NULL;
    }
    size_t kept = sector->flags & SECTOR_NO_DATA ? 0 : sector->size;
    if (fault->role >= ROLE_DIRECTORY && sector->size < size) {
        if (!sector_resize(sector, size)) {
            return false;
        }
        sector->id.size_code = place->id.size_code;
    }
    memset(sector->data + kept, filler, sector->size - kept);
    sector->flags = 0;
    fs->disk->revision++;
    return true;
}

static const uint8_t *last_dash(const uint8_t *name)
{
    for (unsigned i = NAME_LENGTH; i > 0; i--) {
        if (name[i - 1] == '-') {
            return name + i - 1;
        }
    }
    return NULL;
}

static void mend_name(cpmfs_t *fs, const cpmfs_file_t *file)
{
    uint8_t name[CPMFS_NAME_SIZE];
    for (unsigned i = 0; i < CPMFS_NAME_SIZE; i++) {
        name[i] = file->name[i] == ' ' || is_name_character(file->name[i]) ? file->name[i] : '-';
    }
    for (unsigned attempt = 1; attempt < NAME_ATTEMPTS; attempt++) {
        if (!cpmfs_find_name(fs, file->user, name)) {
            for (size_t i = 0; i < file->extent_count; i++) {
                entry_set_name(fs->entries[file->extents[i].entry], name);
            }
            return;
        }
        char suffix[NAME_LENGTH];
        size_t length = (size_t)snprintf(suffix, sizeof suffix, "-%u", attempt);
        const uint8_t *space = memchr(name, ' ', NAME_LENGTH - length);
        const uint8_t *dash = attempt > 1 ? last_dash(name) : space;
        size_t at = dash && dash + length <= name + NAME_LENGTH ? (size_t)(dash - name)
                                                                : NAME_LENGTH - length;
        memcpy(name + at, suffix, length);
    }
}

/* Each new name is scanned before the next is chosen, so that no two files get the same. */
static void mend_names(cpmfs_t *fs)
{
    for (unsigned i = 0; i < fs->entry_count; i++) {
        const uint8_t *entry = fs->entries[i];
        const cpmfs_file_t *file = fs->entry_kinds[i] == ENTRY_FILE
                                       ? cpmfs_find_name(fs, entry[AT_USER], entry + AT_NAME)
                                       : NULL;
        if (file &&
            (!name_is_printable(file->name) || (file->records > 0 && strpbrk(file->text, "?*")))) {
            mend_name(fs, file);
            cpmfs_scan_directory(fs);
        }
    }
}

/* A new block with the contents of `source`, or with zeros if that is 0. Returns 0 if the disk is
 * full. The search goes on from `*next`. */
static unsigned copy_block(cpmfs_t *fs, unsigned source, unsigned *next)
{
    while (*next < fs->block_count && !block_is_usable(fs, *next)) {
        ++*next;
    }
    if (*next == fs->block_count) {
        return 0;
    }
    for (unsigned i = 0; i < fs->block_records; i++) {
        uint8_t bytes[RECORD_SIZE] = {0};
        if (source != 0) {
            cpmfs_read_record(fs, source * fs->block_records + i, bytes);
        }
        record_write(fs, *next * fs->block_records + i, bytes);
    }
    return (*next)++;
}

/* Cuts a file back to its last block. */
static void drop_records_without_blocks(cpmfs_t *fs, const cpmfs_file_t *file, uint32_t end)
{
    for (size_t i = 0; i < file->extent_count; i++) {
        const cpmfs_extent_t *extent = &file->extents[i];
        uint8_t *entry = fs->entries[extent->entry];
        if (extent->first_record >= end && i > 0) {
            entry[AT_USER] = USER_FREE;
        } else if (extent->first_record + extent->records > end) {
            entry_set_end(fs, entry, end);
            entry[AT_S1] = 0;
        }
    }
}

static void mend_block(cpmfs_t *fs, const cpmfs_fault_t *fault, unsigned *next_free)
{
    uint8_t *entry = fs->entries[fault->entry];
    uint32_t entry_room = (fs->format.dpb.exm + 1U) * EXTENT_RECORDS;
    const cpmfs_extent_t *extent = fault->file->extents;
    while (extent->entry != fault->entry) {
        extent++;
    }
    uint32_t within = (uint32_t)fault->record - extent->first_record;
    bool shared = fault->kind == FAULT_CROSS_LINK;
    bool needed = within < extent->records && within < entry_room;
    unsigned block = needed ? copy_block(fs, shared ? (unsigned)fault->block : 0, next_free) : 0;
    if (block != 0 || !needed || !shared) {
        entry_set_block(fs, entry, within / fs->block_records, block);
    }
}

static void mend_entry(cpmfs_t *fs, const cpmfs_fault_t *fault, unsigned *next_free)
{
    if (fault->kind == FAULT_CROSS_LINK || fault->kind == FAULT_BLOCK_OUT_OF_RANGE) {
        mend_block(fs, fault, next_free);
    } else if (fault->kind == FAULT_DUPLICATE_EXTENT ||
               (fault->kind == FAULT_BAD_EXTENT && !fault->file)) {
        fs->entries[fault->entry][AT_USER] = USER_FREE;
    } else if (fault->kind == FAULT_RECORD_COUNT) {
        entry_set_end(fs, fs->entries[fault->entry],
                      (uint32_t)fault->record + (uint32_t)fault->records);
    } else if (fault->kind == FAULT_BAD_EXTENT && fault->entry >= 0) {
        fs->entries[fault->entry][AT_RC] = EXTENT_RECORDS;
    } else if (fault->kind == FAULT_BAD_EXTENT) {
        drop_records_without_blocks(fs, fault->file, (uint32_t)fault->record);
    }
}

static bool mend_faults(cpmfs_t *fs)
{
    cpmfs_faults_t faults;
    bool ok = cpmfs_check(fs, &faults);
    unsigned next_free = 0;
    for (size_t i = 0; ok && i < faults.count; i++) {
        const cpmfs_fault_t *fault = &faults.faults[i];
        if (fault->kind == FAULT_SECTOR && !fault->harmless) {
            ok = heal_sector(fs, fault);
        } else if (!fault->harmless) {
            mend_entry(fs, fault, &next_free);
        }
    }
    cpmfs_faults_free(&faults);
    for (unsigned i = 0; i < fs->entry_count; i++) {
        fs->entry_kinds[i] = ENTRY_FREE; /* none is unreadable now */
    }
    cpmfs_commit_directory(fs);
    return ok;
}

/* One mend can uncover another: an erased duplicate frees blocks, a new hole ends a file. */
bool cpmfs_repair(cpmfs_t *fs, problem_t *problem)
{
    enum { PASSES = 3 };
    mend_names(fs);
    for (int pass = 0; pass < PASSES; pass++) {
        if (!mend_faults(fs)) {
            return FAIL(problem, "a missing sector cannot be added to its track");
        }
    }
    return true;
}
