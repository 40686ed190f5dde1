#include "tools/debugger/stand_in.h"

#include <stdlib.h>
#include <string.h>

static size_t size_of_disk(const disk_t *disk)
{
    size_t size = sizeof *disk;
    for (unsigned cylinder = 0; cylinder < disk->cylinders; cylinder++) {
        for (unsigned head = 0; head < disk->heads; head++) {
            const track_t *track = disk_track(disk, cylinder, head);
            for (unsigned i = 0; i < track->count; i++) {
                const sector_t *sector = &track->sectors[i];
                size += sizeof *sector + sector->size + sector->storage.surplus.size;
            }
        }
    }
    return size;
}

void disk_version_release(disk_version_t *version, size_t *used)
{
    if (version && --version->users == 0) {
        *used -= version->size;
        disk_free(version->disk);
        free(version);
    }
}

static void follow(stand_in_t *stand_in, disk_version_t *version, size_t *used)
{
    if (version) {
        version->users++;
    }
    disk_version_release(stand_in->version, used);
    stand_in->version = version;
}

static bool read_record(void *context, uint32_t record, uint8_t bytes[RECORD_SIZE])
{
    const stand_in_t *stand_in = context;
    if (record >= stand_in->record_count || !stand_in->covered[record]) {
        return stand_in->real_volume->read(stand_in->real_volume->context, record, bytes);
    }
    memcpy(bytes, stand_in->records + (size_t)record * RECORD_SIZE, RECORD_SIZE);
    return true;
}

static bool write_record(void *context, uint32_t record, const uint8_t bytes[RECORD_SIZE])
{
    stand_in_t *stand_in = context;
    stand_in_cover(stand_in, record, bytes);
    return record < stand_in->record_count;
}

/* A refresh that changed anything has cut the history, so those of the past did nothing. */
static void refresh(void *context)
{
    (void)context;
}

void stand_in_init(stand_in_t *stand_in, const medium_t *real)
{
    *stand_in = (stand_in_t){.real_disk = real->disk, .real_volume = real->volume};
    if (real->volume) {
        const dpb_t *dpb = &real->volume->dpb;
        stand_in->volume = (volume_t){*dpb, stand_in, read_record, write_record, refresh};
        stand_in->record_count = (size_t)dpb->off * dpb->spt + (((size_t)dpb->dsm + 1) << dpb->bsh);
    }
}

void stand_in_free(stand_in_t *stand_in, size_t *used)
{
    disk_version_release(stand_in->version, used);
    disk_free(stand_in->disk);
    free(stand_in->records);
    free(stand_in->covered);
    *stand_in = (stand_in_t){0};
}

disk_version_t *stand_in_keep(stand_in_t *stand_in, const disk_t *disk, size_t *used)
{
    if (stand_in->version && stand_in->version->disk->revision == disk->revision) {
        stand_in->version->users++;
        return stand_in->version;
    }
    disk_version_t *version = malloc(sizeof *version);
    disk_t *copy = version ? disk_copy(disk) : NULL;
    if (!copy) {
        free(version);
        return NULL;
    }
    *version = (disk_version_t){copy, 1, size_of_disk(copy)};
    *used += version->size;
    follow(stand_in, version, used);
    return version;
}

static bool reset_layer(stand_in_t *stand_in)
{
    if (!stand_in->records) {
        stand_in->records = calloc(stand_in->record_count, RECORD_SIZE);
    }
    free(stand_in->covered);
    stand_in->covered = calloc(stand_in->record_count, sizeof *stand_in->covered);
    return stand_in->records && stand_in->covered;
}

bool stand_in_reset(stand_in_t *stand_in, disk_version_t *version, size_t *used)
{
    if (!version) {
        return !stand_in->real_volume || reset_layer(stand_in);
    }
    if (stand_in->disk && stand_in->version == version &&
        stand_in->disk->revision == version->disk->revision) {
        return true;
    }
    disk_t *copy = disk_copy(version->disk);
    if (!copy) {
        return false;
    }
    disk_free(stand_in->disk);
    stand_in->disk = copy;
    follow(stand_in, version, used);
    return true;
}

void stand_in_withdraw(stand_in_t *stand_in, disk_version_t *version, size_t *used)
{
    disk_free(stand_in->disk);
    stand_in->disk = NULL;
    follow(stand_in, version, used);
}

void stand_in_cover(stand_in_t *stand_in, uint32_t record, const uint8_t bytes[RECORD_SIZE])
{
    if (record < stand_in->record_count) {
        memcpy(stand_in->records + (size_t)record * RECORD_SIZE, bytes, RECORD_SIZE);
        stand_in->covered[record] = true;
    }
}

static void point(computer_t *computer, unsigned drive, disk_t *disk, volume_t *volume)
{
    computer->bios.drives[drive].medium.disk = computer->machine.fdc.drives[drive].disk = disk;
    computer->bios.drives[drive].medium.volume = volume;
}

void stand_in_connect(stand_in_t *stand_in, computer_t *computer, unsigned drive)
{
    point(computer, drive, stand_in->disk, stand_in->real_volume ? &stand_in->volume : NULL);
}

/* The real disk's revision only ever rises, since that is how saving knows of a change. */
static void commit_disk(stand_in_t *stand_in, bool is_present)
{
    disk_t *real = stand_in->real_disk;
    if (!is_present) {
        disk_t present = *real;
        *real = *stand_in->disk;
        *stand_in->disk = present;
        real->revision = present.revision + 1;
    }
}

static bool commit_layer(const stand_in_t *stand_in)
{
    const volume_t *real = stand_in->real_volume;
    bool changed = false;
    for (uint32_t record = 0; record < stand_in->record_count; record++) {
        const uint8_t *past = stand_in->records + (size_t)record * RECORD_SIZE;
        uint8_t present[RECORD_SIZE];
        if (stand_in->covered[record] && (!real->read(real->context, record, present) ||
                                          memcmp(past, present, RECORD_SIZE) != 0)) {
            changed = real->write(real->context, record, past) || changed;
        }
    }
    return changed;
}

bool stand_in_commit(stand_in_t *stand_in, computer_t *computer, unsigned drive, bool is_present)
{
    point(computer, drive, stand_in->real_disk, stand_in->real_volume);
    if (!stand_in->real_disk) {
        return stand_in->real_volume && commit_layer(stand_in);
    }
    bios_buffer_t *buffer = &computer->bios.buffer;
    bool buffer_is_current = buffer->revision == stand_in->disk->revision;
    commit_disk(stand_in, is_present);
    if (buffer->drive == drive) {
        buffer->revision = stand_in->real_disk->revision - (buffer_is_current ? 0 : 1);
    }
    return !is_present;
}

bool disk_version_matches(const disk_version_t *version, disk_t *disk)
{
    buffer_t bytes[2] = {{0}, {0}};
    archive_t archives[] = {archive_for_saving(&bytes[0]), archive_for_saving(&bytes[1])};
    disk_archive(version->disk, &archives[0]);
    disk_archive(disk, &archives[1]);
    bool same = !bytes[0].failed && !bytes[1].failed && bytes[0].size == bytes[1].size &&
                memcmp(bytes[0].bytes, bytes[1].bytes, bytes[0].size) == 0;
    buffer_free(&bytes[0]);
    buffer_free(&bytes[1]);
    return same;
}
