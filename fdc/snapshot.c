#include "fdc/internal.h"

enum {
    SLOWEST_BYTE_TIME = 224 + 224 / 8,
    LONGEST_DATA_DELAY = TRACK_LONGEST_ID_GAP * SLOWEST_BYTE_TIME
};

/* A device may lag the CPU by an instruction. One far behind would take for ever to catch up. */
static void archive_event(archive_t *archive, fdc_time_t *time, fdc_time_t now)
{
    ARCHIVE(archive, *time, FDC_NEVER);
    archive_require(archive,
                    *time == FDC_NEVER || (*time <= FDC_LATEST && *time + FDC_MILLISECOND >= now));
}

static void archive_unit(fdc_unit_t *unit, archive_t *archive, fdc_time_t now)
{
    ARCHIVE(archive, unit->cylinder, UINT8_MAX);
    ARCHIVE(archive, unit->target, UINT8_MAX);
    ARCHIVE(archive, unit->steps_left, UINT8_MAX);
    ARCHIVE(archive, unit->recalibrating, 1);
    archive_event(archive, &unit->step_at, now);
    ARCHIVE(archive, unit->seek_end, UINT8_MAX);
    ARCHIVE(archive, unit->ready_changed, 1);
}

static void archive_transfer(fdc_transfer_t *transfer, archive_t *archive)
{
    ARCHIVE(archive, transfer->unit, FDC_DRIVES - 1);
    ARCHIVE(archive, transfer->head, 1);
    ARCHIVE(archive, transfer->id.cylinder, UINT8_MAX);
    ARCHIVE(archive, transfer->id.head, UINT8_MAX);
    ARCHIVE(archive, transfer->id.number, UINT8_MAX);
    ARCHIVE(archive, transfer->id.size_code, UINT8_MAX);
    ARCHIVE(archive, transfer->st0, UINT8_MAX);
    ARCHIVE(archive, transfer->st1, UINT8_MAX);
    ARCHIVE(archive, transfer->st2, UINT8_MAX);
    ARCHIVE(archive, transfer->cylinder_status, UINT8_MAX);
    ARCHIVE(archive, transfer->saw_id, 1);
    ARCHIVE(archive, transfer->terminal_count, 1);
    ARCHIVE(archive, transfer->to_cpu, 1);
    ARCHIVE(archive, transfer->give_up_at, FDC_LATEST);
    ARCHIVE(archive, transfer->sector_index, UINT8_MAX);
    ARCHIVE(archive, transfer->sector_flags, UINT8_MAX);
    ARCHIVE(archive, transfer->sectors_done, UINT8_MAX);
    ARCHIVE(archive, transfer->byte_at, FDC_LATEST);
    ARCHIVE(archive, transfer->field_end, FDC_LATEST);
    ARCHIVE(archive, transfer->byte_time, SLOWEST_BYTE_TIME);
    ARCHIVE(archive, transfer->data_delay, LONGEST_DATA_DELAY);
    ARCHIVE(archive, transfer->position, FDC_MAX_SECTOR);
    ARCHIVE(archive, transfer->length, FDC_MAX_SECTOR);
    ARCHIVE(archive, transfer->scan_status, UINT8_MAX);
}

static bool phase_is_consistent(const fdc_t *fdc, fdc_time_t now)
{
    const fdc_transfer_t *transfer = &fdc->transfer;
    bool scheduled = fdc->event_at != FDC_NEVER;
    if (fdc_is_executing(fdc) && fdc->phase != FDC_PHASE_ENDING && fdc_opcode(fdc) == FDC_FORMAT &&
        transfer->give_up_at + FDC_MILLISECOND < now) {
        return false;
    }
    switch (fdc->phase) {
    case FDC_PHASE_COMMAND:
        return !scheduled && fdc->command_size < fdc_command_length(fdc->command[0]);
    case FDC_PHASE_RESULT:
        return !scheduled && fdc->result_position < fdc->result_size;
    case FDC_PHASE_BYTE_DUE:
    case FDC_PHASE_REQUEST:
        return scheduled && transfer->position < transfer->length &&
               transfer->byte_at + FDC_MILLISECOND >= now &&
               transfer->field_end > transfer->byte_at;
    default:
        return scheduled;
    }
}

void fdc_archive(fdc_t *fdc, archive_t *archive, fdc_time_t now)
{
    archive_begin(archive, "8272", 2);
    for (unsigned i = 0; i < FDC_DRIVES; i++) {
        drive_archive(&fdc->drives[i], archive);
        archive_unit(&fdc->units[i], archive, now);
    }
    ARCHIVE_ARRAY(archive, fdc->specification);
    ARCHIVE(archive, fdc->polling, 1);
    ARCHIVE(archive, fdc->phase, FDC_PHASE_RESULT);
    archive_event(archive, &fdc->event_at, now);
    if (archive->version >= 2) {
        archive_event(archive, &fdc->decoded_at, now);
    } else {
        fdc->decoded_at = FDC_NEVER;
    }
    ARCHIVE(archive, fdc->command_time, FDC_LATEST);
    ARCHIVE_ARRAY(archive, fdc->command);
    ARCHIVE_ARRAY(archive, fdc->result);
    ARCHIVE(archive, fdc->command_size, FDC_MAX_COMMAND);
    ARCHIVE(archive, fdc->result_size, FDC_MAX_RESULT);
    ARCHIVE(archive, fdc->result_position, FDC_MAX_RESULT);
    ARCHIVE(archive, fdc->data_register, UINT8_MAX);
    ARCHIVE(archive, fdc->result_interrupt, 1);
    ARCHIVE(archive, fdc->loaded_unit, FDC_DRIVES - 1);
    ARCHIVE(archive, fdc->unload_at, FDC_NEVER);
    archive_transfer(&fdc->transfer, archive);
    if (fdc_is_executing(fdc)) {
        ARCHIVE_ARRAY(archive, fdc->buffer);
    }
    fdc_summarise_units(fdc);
    archive_require(archive, phase_is_consistent(fdc, now));
    archive_end(archive);
}
