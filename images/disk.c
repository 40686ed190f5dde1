#include "images/disk.h"

#include "images/hard_disk.h"

#include <stdlib.h>
#include <string.h>

enum { SMALLEST_SECTOR = 128, LARGEST_SIZE_CODE = 8, ALL_SECTOR_FLAGS = 15 };

disk_t *disk_new(media_t media)
{
    disk_t *disk = calloc(1, sizeof *disk);
    if (disk) {
        disk->media = media;
    }
    return disk;
}

void track_clear(track_t *track)
{
    for (unsigned i = 0; i < track->count; i++) {
        free(track->sectors[i].data);
        buffer_free(&track->sectors[i].storage.surplus);
        buffer_free(&track->sectors[i].capture.readings);
    }
    free(track->sectors);
    buffer_free(&track->capture.cells.bits);
    buffer_free(&track->capture.noise);
    *track = (track_t){0};
}

static void clear_disk(disk_t *disk)
{
    for (unsigned cylinder = 0; cylinder < DISK_MAX_CYLINDERS; cylinder++) {
        for (unsigned head = 0; head < DISK_MAX_HEADS; head++) {
            track_clear(&disk->tracks[cylinder][head]);
        }
    }
    buffer_free(&disk->comment);
    buffer_free(&disk->header);
    buffer_free(&disk->trailer);
    hard_disk_free(disk->hard);
    disk->hard = NULL;
    disk->cylinders = disk->heads = 0;
}

void disk_free(disk_t *disk)
{
    if (disk) {
        clear_disk(disk);
        free(disk);
    }
}

static bool copy_buffer(buffer_t *to, const buffer_t *from)
{
    *to = (buffer_t){0};
    if (from->size > 0) {
        buffer_append(to, from->bytes, from->size);
    }
    return !to->failed;
}

sector_t *track_add_copy(track_t *track, const sector_t *sector)
{
    sector_t *copy = track_add_sector(track, sector->id, sector->encoding, sector->size, 0);
    if (!copy) {
        return NULL;
    }
    uint8_t *data = memcpy(copy->data, sector->data, sector->size);
    *copy = *sector;
    copy->data = data;
    bool has_surplus = copy_buffer(&copy->storage.surplus, &sector->storage.surplus);
    return copy_buffer(&copy->capture.readings, &sector->capture.readings) && has_surplus ? copy
                                                                                          : NULL;
}

bool track_copy(track_t *to, const track_t *from)
{
    to->storage = from->storage;
    to->capture = from->capture;
    bool ok = copy_buffer(&to->capture.cells.bits, &from->capture.cells.bits);
    to->capture.cells.count = ok ? from->capture.cells.count : 0;
    ok = copy_buffer(&to->capture.noise, &from->capture.noise) && ok;
    for (unsigned i = 0; ok && i < from->count; i++) {
        ok = track_add_copy(to, &from->sectors[i]) != NULL;
    }
    return ok;
}

disk_t *disk_copy(const disk_t *disk)
{
    disk_t *copy = disk_new(disk->media);
    bool ok = copy && copy_buffer(&copy->comment, &disk->comment) &&
              copy_buffer(&copy->header, &disk->header) &&
              copy_buffer(&copy->trailer, &disk->trailer);
    if (ok && disk->hard) {
        copy->hard = hard_disk_copy(disk->hard);
        ok = copy->hard != NULL;
    }
    for (unsigned cylinder = 0; ok && cylinder < disk->cylinders; cylinder++) {
        for (unsigned head = 0; ok && head < disk->heads; head++) {
            ok = track_copy(&copy->tracks[cylinder][head], &disk->tracks[cylinder][head]);
        }
    }
    if (!ok) {
        disk_free(copy);
        return NULL;
    }
    copy->cylinders = disk->cylinders;
    copy->heads = disk->heads;
    copy->revision = disk->revision;
    return copy;
}

const track_t *disk_track(const disk_t *disk, unsigned cylinder, unsigned head)
{
    return cylinder < disk->cylinders && head < disk->heads ? &disk->tracks[cylinder][head] : NULL;
}

static track_t *grow_to_track(disk_t *disk, unsigned cylinder, unsigned head)
{
    if (cylinder >= DISK_MAX_CYLINDERS || head >= DISK_MAX_HEADS) {
        return NULL;
    }
    if (cylinder >= disk->cylinders) {
        disk->cylinders = cylinder + 1;
    }
    if (head >= disk->heads) {
        disk->heads = head + 1;
    }
    return &disk->tracks[cylinder][head];
}

bool disk_erase_track(disk_t *disk, unsigned cylinder, unsigned head)
{
    track_t *track = grow_to_track(disk, cylinder, head);
    if (!track) {
        return false;
    }
    track_clear(track);
    disk->revision++;
    return true;
}

sector_t *track_add_sector(track_t *track, sector_id_t id, encoding_t encoding, size_t size,
                           uint8_t filler)
{
    if (size > SECTOR_MAX_SIZE || track->count >= TRACK_MAX_SECTORS) {
        return NULL;
    }
    sector_t *sectors = realloc(track->sectors, (track->count + 1) * sizeof *sectors);
    if (!sectors) {
        return NULL;
    }
    track->sectors = sectors;
    uint8_t *data = malloc(size ? size : 1);
    if (!data) {
        return NULL;
    }
    memset(data, filler, size);
    sectors[track->count] = (sector_t){.id = id, .encoding = encoding, .size = size, .data = data};
    return &sectors[track->count++];
}

sector_t *disk_add_sector(disk_t *disk, unsigned cylinder, unsigned head, sector_id_t id,
                          encoding_t encoding, size_t size, uint8_t filler)
{
    track_t *track = size <= SECTOR_MAX_SIZE ? grow_to_track(disk, cylinder, head) : NULL;
    sector_t *sector = track ? track_add_sector(track, id, encoding, size, filler) : NULL;
    disk->revision += sector != NULL;
    return sector;
}

bool sector_resize(sector_t *sector, size_t size)
{
    uint8_t *data = size <= SECTOR_MAX_SIZE ? realloc(sector->data, size ? size : 1) : NULL;
    if (!data) {
        return false;
    }
    if (size > sector->size) {
        memset(data + sector->size, 0, size - sector->size);
    }
    sector->data = data;
    sector->size = size;
    return true;
}

static unsigned sickness(const sector_t *sector)
{
    if (sector->flags & SECTOR_NO_DATA) {
        return 2;
    }
    return sector->flags & (SECTOR_DATA_ERROR | SECTOR_ID_ERROR) ? 1 : 0;
}

sector_t *disk_find_sector(const disk_t *disk, unsigned cylinder, unsigned head, unsigned number)
{
    const track_t *track = disk_track(disk, cylinder, head);
    sector_t *best = NULL;
    for (unsigned i = 0; track && i < track->count; i++) {
        sector_t *sector = &track->sectors[i];
        if (sector->id.number != number) {
            continue;
        }
        if (sickness(sector) == 0) {
            return sector;
        }
        if (!best || sickness(sector) < sickness(best)) {
            best = sector;
        }
    }
    return best;
}

size_t sector_size_of_code(unsigned size_code)
{
    return (size_t)SMALLEST_SECTOR
           << (size_code < LARGEST_SIZE_CODE ? size_code : LARGEST_SIZE_CODE);
}

/* Sector data is stored in full, so that a small snapshot cannot claim much memory. */
static void archive_sector(sector_t *sector, archive_t *archive)
{
    ARCHIVE(archive, sector->id.cylinder, UINT8_MAX);
    ARCHIVE(archive, sector->id.head, UINT8_MAX);
    ARCHIVE(archive, sector->id.number, UINT8_MAX);
    ARCHIVE(archive, sector->id.size_code, UINT8_MAX);
    ARCHIVE(archive, sector->encoding, ENCODING_MFM);
    ARCHIVE(archive, sector->flags, ALL_SECTOR_FLAGS);
    size_t size = (size_t)archive_number(archive, sector->size, SECTOR_MAX_SIZE);
    if (archive->loading && !archive_require(archive, sector_resize(sector, size))) {
        return;
    }
    archive_bytes(archive, sector->data, size);
    sector_note_t *note = &sector->storage.note;
    ARCHIVE(archive, note->form, UINT8_MAX);
    ARCHIVE(archive, note->owner, UINT8_MAX);
    archive_bytes(archive, note->bytes, sizeof note->bytes);
    ARCHIVE(archive, note->numbers[0], UINT32_MAX);
    ARCHIVE(archive, note->numbers[1], UINT32_MAX);
    archive_run(archive, &sector->storage.surplus, DISK_MAX_BYTES);
}

static void archive_track_storage(track_storage_t *storage, archive_t *archive)
{
    ARCHIVE(archive, storage->listed, true);
    ARCHIVE(archive, storage->rate, UINT16_MAX);
    ARCHIVE(archive, storage->blank_encoding, ENCODING_MFM);
    ARCHIVE(archive, storage->size_code, UINT8_MAX);
    ARCHIVE(archive, storage->note.owner, UINT8_MAX);
    for (size_t i = 0; i < sizeof storage->note.bytes; i++) {
        ARCHIVE(archive, storage->note.bytes[i], UINT8_MAX);
    }
}

static void archive_track(disk_t *disk, unsigned cylinder, unsigned head, archive_t *archive)
{
    track_t *track = &disk->tracks[cylinder][head];
    archive_track_storage(&track->storage, archive);
    unsigned count = (unsigned)archive_number(archive, track->count, TRACK_MAX_SECTORS);
    for (unsigned i = 0; i < count && !archive->failed; i++) {
        sector_t *sector = archive->loading ? disk_add_sector(disk, cylinder, head,
                                                              (sector_id_t){0}, ENCODING_FM, 0, 0)
                                            : &track->sectors[i];
        archive_require(archive, sector != NULL);
        if (sector) {
            archive_sector(sector, archive);
        }
    }
}

/* The revision is the host's affair and is not stored: loading counts as a change. */
void disk_archive(disk_t *disk, archive_t *archive)
{
    archive_begin(archive, "DISK", 1);
    if (archive->loading) {
        clear_disk(disk);
        disk->revision++;
    }
    ARCHIVE(archive, disk->cylinders, DISK_MAX_CYLINDERS);
    ARCHIVE(archive, disk->heads, DISK_MAX_HEADS);
    ARCHIVE(archive, disk->media, MEDIA_5_INCH);
    archive_run(archive, &disk->comment, DISK_MAX_BYTES);
    archive_run(archive, &disk->header, DISK_MAX_BYTES);
    archive_run(archive, &disk->trailer, DISK_MAX_BYTES);
    for (unsigned cylinder = 0; cylinder < disk->cylinders; cylinder++) {
        for (unsigned head = 0; head < disk->heads; head++) {
            archive_track(disk, cylinder, head, archive);
        }
    }
    capture_archive(disk, archive);
    hard_disk_archive(disk, archive);
    archive_end(archive);
}
