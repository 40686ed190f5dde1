#include "images/cpmfs/map.h"

#include "images/cpmfs/entry.h"

#include <stdlib.h>

enum { SECTOR_NUMBERS = 256, MAP_SIZE = DISK_MAX_CYLINDERS * DISK_MAX_HEADS * SECTOR_NUMBERS };

static size_t index_of(unsigned cylinder, unsigned head, unsigned number)
{
    return (cylinder * DISK_MAX_HEADS + head) * SECTOR_NUMBERS + number;
}

/* The table holds each record plus 1, so that 0 is none. */
bool cpmfs_map_make(cpmfs_map_t *map, const cpmfs_t *fs)
{
    *map = (cpmfs_map_t){.records = calloc(MAP_SIZE, sizeof *map->records)};
    if (!map->records) {
        return false;
    }
    sector_place_t place;
    for (unsigned track = 0; track < fs->format.dpb.off; track++) {
        if (format_place(&fs->format, track, 0, &place)) {
            map->system_tracks[place.cylinder][place.head] = true;
        }
    }
    unsigned offset;
    for (uint32_t record = fs->disk->hard ? 0 : fs->block_count * fs->block_records; record > 0;
         record--) {
        if (format_place_record(&fs->format, record - 1, &place, &offset)) {
            map->records[index_of(place.cylinder, place.head, place.id.number)] = record;
        }
    }
    return true;
}

void cpmfs_map_free(cpmfs_map_t *map)
{
    free(map->records);
    map->records = NULL;
}

cpmfs_use_t cpmfs_record_use(const cpmfs_t *fs, uint32_t disk_record)
{
    static const cpmfs_role_t roles[] = {
        [BLOCK_FREE] = ROLE_FREE,         [BLOCK_DIRECTORY] = ROLE_DIRECTORY,
        [BLOCK_RESERVED] = ROLE_RESERVED, [BLOCK_FILE] = ROLE_FILE,
        [BLOCK_DELETED] = ROLE_DELETED,
    };
    unsigned number = disk_record / fs->block_records;
    if (number >= fs->block_count) {
        return (cpmfs_use_t){.role = ROLE_OUTSIDE};
    }
    const cpmfs_block_t *block = &fs->blocks[number];
    return (cpmfs_use_t){roles[block->role], number, disk_record, block->file,
                         block->record + disk_record % fs->block_records};
}

cpmfs_use_t cpmfs_map_use(const cpmfs_map_t *map, const cpmfs_t *fs, unsigned cylinder,
                          unsigned head, unsigned number)
{
    if (cylinder >= DISK_MAX_CYLINDERS || head >= DISK_MAX_HEADS || number >= SECTOR_NUMBERS) {
        return (cpmfs_use_t){.role = ROLE_OUTSIDE};
    }
    uint32_t record = map->records[index_of(cylinder, head, number)];
    if (record > 0) {
        return cpmfs_record_use(fs, record - 1);
    }
    return (cpmfs_use_t){.role = map->system_tracks[cylinder][head] ? ROLE_SYSTEM : ROLE_OUTSIDE};
}

const char *cpmfs_role_name(cpmfs_role_t role)
{
    static const char *const names[] = {
        [ROLE_OUTSIDE] = "outside",   [ROLE_SYSTEM] = "system", [ROLE_DIRECTORY] = "directory",
        [ROLE_RESERVED] = "reserved", [ROLE_FILE] = "file",     [ROLE_FREE] = "free",
        [ROLE_DELETED] = "deleted",
    };
    return names[role];
}

static size_t add_extent_sectors(const cpmfs_t *fs, const cpmfs_extent_t *extent,
                                 cpmfs_file_sector_t *sectors)
{
    size_t count = 0;
    for (uint32_t i = 0; i < extent->records && i / fs->block_records < CPMFS_MAX_POINTERS; i++) {
        unsigned block = extent->blocks[i / fs->block_records], within = i % fs->block_records;
        if (!block_is_for_files(fs, block) && !block_is_wrapped(fs, block)) {
            continue;
        }
        sector_place_t place;
        unsigned offset;
        record_sector(fs, block * fs->block_records + within, &place, &offset);
        if (count == 0 || offset == 0 || within == 0) {
            sectors[count++] = (cpmfs_file_sector_t){place, block, extent->first_record + i, 0, 0};
        }
        sectors[count - 1].records++;
        sectors[count - 1].health = record_health(fs, block * fs->block_records + within);
    }
    return count;
}

cpmfs_file_sector_t *cpmfs_file_sectors(const cpmfs_t *fs, const cpmfs_file_t *file, size_t *count)
{
    size_t most = 1;
    for (size_t i = 0; i < file->extent_count; i++) {
        most += file->extents[i].records;
    }
    cpmfs_file_sector_t *sectors = calloc(most, sizeof *sectors);
    *count = 0;
    for (size_t i = 0; sectors && i < file->extent_count; i++) {
        if (!file->extents[i].duplicate) {
            *count += add_extent_sectors(fs, &file->extents[i], sectors + *count);
        }
    }
    return sectors;
}
