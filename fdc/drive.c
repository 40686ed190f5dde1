#include "fdc/drive.h"

media_t drive_media(const drive_t *drive)
{
    return drive->disk ? drive->disk->media : MEDIA_8_INCH;
}

uint32_t drive_revolution(const drive_t *drive)
{
    return track_revolution(drive_media(drive));
}

uint32_t drive_angle(const drive_t *drive, fdc_time_t now)
{
    return (uint32_t)(now % drive_revolution(drive));
}

fdc_time_t drive_next_index(const drive_t *drive, fdc_time_t now)
{
    return now - drive_angle(drive, now) + drive_revolution(drive);
}

const track_t *drive_track(const drive_t *drive, unsigned head)
{
    return drive->disk ? disk_track(drive->disk, drive->cylinder, head) : NULL;
}

bool drive_next_sector(const drive_t *drive, unsigned head, encoding_t encoding, fdc_time_t now,
                       drive_pass_t *pass)
{
    const track_t *track = drive_track(drive, head);
    if (!track) {
        return false;
    }
    sector_span_t spans[TRACK_MAX_SECTORS];
    track_layout(track, drive_media(drive), spans);
    fdc_time_t origin = now - drive_angle(drive, now);
    for (unsigned turn = 0; turn < 2; turn++, origin += drive_revolution(drive)) {
        for (unsigned i = 0; i < track->count; i++) {
            if (track->sectors[i].encoding == encoding && origin + spans[i].start >= now) {
                *pass = (drive_pass_t){i, origin, spans[i]};
                return true;
            }
        }
    }
    return false;
}

void drive_step(drive_t *drive, bool inward, fdc_time_t now)
{
    if (inward && drive->cylinder < DISK_MAX_CYLINDERS - 1) {
        drive->cylinder++;
    } else if (!inward && drive->cylinder > 0) {
        drive->cylinder--;
    }
    drive->last_used = now;
}

void drive_archive(drive_t *drive, archive_t *archive)
{
    archive_begin(archive, "DRIV", 1);
    ARCHIVE(archive, drive->cylinder, DISK_MAX_CYLINDERS - 1);
    ARCHIVE(archive, drive->last_used, FDC_LATEST);
    archive_end(archive);
}
