#include "images/disk.h"

#include <string.h>
#include <zlib.h>

static uint32_t fingerprint(const sector_t *sector)
{
    return (uint32_t)crc32(sector->flags + 16 * sector->size, sector->data, (uInt)sector->size);
}

void sector_seal(sector_t *sector)
{
    sector->capture.fingerprint = fingerprint(sector);
}

bool sector_is_as_captured(const sector_t *sector)
{
    return sector->capture.fingerprint == fingerprint(sector);
}

recovery_t sector_recovery(const sector_t *sector)
{
    return sector->capture.recovery && sector_is_as_captured(sector) ? sector->capture.recovery
                                                                     : RECOVERY_NONE;
}

unsigned sector_reading_count(const sector_t *sector)
{
    size_t stored = sector->capture.readings.size;
    return stored > 0 && sector->size > 0 && sector_is_as_captured(sector)
               ? 1 + (unsigned)(stored / sector->size)
               : 1;
}

const uint8_t *sector_reading(const sector_t *sector, uint64_t revolution)
{
    size_t which = (size_t)(revolution % sector_reading_count(sector));
    return which ? sector->capture.readings.bytes + (which - 1) * sector->size : sector->data;
}

void sector_add_reading(sector_t *sector, const uint8_t *data)
{
    sector_seal(sector);
    unsigned count = sector_reading_count(sector);
    for (unsigned i = 0; i < count; i++) {
        if (memcmp(sector_reading(sector, i), data, sector->size) == 0) {
            return;
        }
    }
    if (count < SECTOR_MAX_READINGS) {
        buffer_append(&sector->capture.readings, data, sector->size);
    }
}

static bool has_capture(const disk_t *disk)
{
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        const track_t *track = &disk->tracks[i / disk->heads][i % disk->heads];
        for (unsigned j = 0; j < track->count; j++) {
            if (track->sectors[j].capture.end || track->sectors[j].capture.fingerprint) {
                return true;
            }
        }
    }
    return false;
}

static void archive_sector(sector_capture_t *capture, archive_t *archive)
{
    enum { LATEST = 16 * TRACK_TURN };
    ARCHIVE(archive, capture->id_at, TRACK_TURN - 1);
    ARCHIVE(archive, capture->data_at, LATEST);
    ARCHIVE(archive, capture->end, LATEST);
    archive_require(archive,
                    capture->id_at <= capture->data_at && capture->data_at <= capture->end);
    ARCHIVE(archive, capture->mark, UINT8_MAX);
    ARCHIVE(archive, capture->recovery, RECOVERY_REFUTED);
    ARCHIVE(archive, capture->fingerprint, UINT32_MAX);
    archive_run(archive, &capture->readings, (size_t)SECTOR_MAX_READINGS * SECTOR_MAX_SIZE);
}

void capture_archive(disk_t *disk, archive_t *archive)
{
    if (!archive_begin_optional(archive, "CAPT", 1, !archive->loading && has_capture(disk))) {
        return;
    }
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        track_t *track = &disk->tracks[i / disk->heads][i % disk->heads];
        ARCHIVE(archive, track->capture.turn_time, UINT32_MAX);
        ARCHIVE(archive, track->capture.source, UINT16_MAX);
        ARCHIVE(archive, track->capture.revolutions, UINT8_MAX);
        archive_run(archive, &track->capture.noise, TRACK_ARCS);
        for (unsigned j = 0; j < track->count; j++) {
            archive_sector(&track->sectors[j].capture, archive);
        }
    }
    archive_end(archive);
}
