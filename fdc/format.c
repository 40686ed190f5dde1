/* Format a Track. It runs from one index pulse to the next, which is in `give_up_at`, and collects
 * the ID of each sector in the buffer. */
#include "fdc/internal.h"

#include <string.h>

enum { COMMAND_N = 2, COMMAND_SC = 3, COMMAND_GPL = 4, COMMAND_FILLER = 5 };

static sector_span_t span_of(fdc_t *fdc, unsigned index)
{
    media_t media = drive_media(fdc_transfer_drive(fdc));
    encoding_t encoding = fdc_encoding(fdc);
    uint32_t size = fdc_sector_size(fdc->command[COMMAND_N]);
    sector_span_t first = track_span_at(media, encoding, size, 0);
    uint32_t pitch = first.end + fdc->command[COMMAND_GPL] * first.byte_time;
    return track_span_at(media, encoding, size, track_lead_in(media, encoding) + index * pitch);
}

static sector_id_t collected_id(const fdc_t *fdc, unsigned index)
{
    const uint8_t *bytes = &fdc->buffer[index * TRACK_ID_BYTES];
    return (sector_id_t){bytes[0], bytes[1], bytes[2], bytes[3]};
}

static void ask_for_id(fdc_t *fdc)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    uint32_t revolution = drive_revolution(fdc_transfer_drive(fdc));
    sector_span_t span = span_of(fdc, transfer->sectors_done);
    if (transfer->sectors_done >= fdc->command[COMMAND_SC] || transfer->terminal_count ||
        span.data_start >= revolution) {
        fdc_schedule(fdc, FDC_PHASE_ENDING, transfer->give_up_at);
        return;
    }
    fdc_time_t id_end = transfer->give_up_at - revolution + span.id_end;
    transfer->position = transfer->sectors_done * (uint32_t)TRACK_ID_BYTES;
    transfer->length = transfer->position + TRACK_ID_BYTES;
    transfer->byte_time = span.byte_time;
    memset(&fdc->buffer[transfer->position], 0, TRACK_ID_BYTES);
    fdc_transfer_field(fdc, id_end - (TRACK_ID_BYTES + TRACK_CRC_BYTES + 1) * span.byte_time,
                       id_end);
}

void fdc_format_start(fdc_t *fdc, fdc_time_t now)
{
    const drive_t *drive = fdc_transfer_drive(fdc);
    fdc->transfer.give_up_at = drive_next_index(drive, now) + drive_revolution(drive);
    ask_for_id(fdc);
}

void fdc_format_field_ended(fdc_t *fdc, fdc_time_t now)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    fdc_transfer_drive(fdc)->last_used = now;
    if (transfer->position == transfer->length && transfer->sectors_done < TRACK_MAX_SECTORS) {
        transfer->id = collected_id(fdc, transfer->sectors_done++);
        transfer->id.number++;
    }
    ask_for_id(fdc);
}

/* A sector that the index hole cuts short, or whose ID gives another size, cannot be read well. */
static bool add_sector(fdc_t *fdc, unsigned index)
{
    drive_t *drive = fdc_transfer_drive(fdc);
    sector_id_t id = collected_id(fdc, index);
    sector_t *sector =
        disk_add_sector(drive->disk, drive->cylinder, fdc->transfer.head, id, fdc_encoding(fdc),
                        fdc_sector_size(fdc->command[COMMAND_N]), fdc->command[COMMAND_FILLER]);
    if (sector && (span_of(fdc, index).end > drive_revolution(drive) ||
                   id.size_code != fdc->command[COMMAND_N])) {
        sector->flags |= SECTOR_DATA_ERROR;
    }
    return sector != NULL;
}

void fdc_format_commit(fdc_t *fdc, fdc_time_t now)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    drive_t *drive = fdc_transfer_drive(fdc);
    if (!drive->disk || (transfer->st0 & FDC_ST0_NOT_READY) ||
        (transfer->st1 & FDC_ST1_NOT_WRITABLE)) {
        return;
    }
    if (drive->write_protected) {
        fdc_transfer_fail(fdc, FDC_ST1_NOT_WRITABLE, 0);
        return;
    }
    fdc_report(fdc, (fdc_report_t){.kind = FDC_REPORT_FORMAT,
                                   .time = now,
                                   .data = fdc->buffer,
                                   .data_size = transfer->sectors_done * (size_t)TRACK_ID_BYTES});
    bool written = disk_erase_track(drive->disk, drive->cylinder, transfer->head);
    for (unsigned i = 0; written && i < transfer->sectors_done; i++) {
        written = add_sector(fdc, i);
    }
    drive->disk->revision++;
    if (!written) {
        transfer->st0 |= FDC_ST0_ABNORMAL | FDC_ST0_EQUIPMENT_CHECK;
    }
}
