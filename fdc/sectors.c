/* The commands that look for ID fields: reads, writes, scans, Read ID and Read a Track. */
#include "fdc/internal.h"

#include <string.h>

enum {
    COMMAND_EOT = 6,
    COMMAND_DTL = 8, /* STP in a scan */
    BAD_CYLINDER = 0xFF,
    FM_GAP_BYTE = 0xFF,
    MFM_GAP_BYTE = 0x4E,
    FLAG_MASK = SECTOR_DELETED | SECTOR_DATA_ERROR | SECTOR_NO_DATA | SECTOR_ID_ERROR,
};

/* Looked up afresh each time, as the host or a stepping head may have changed the track. */
static sector_t *current_sector(fdc_t *fdc)
{
    const fdc_transfer_t *transfer = &fdc->transfer;
    const track_t *track = drive_track(fdc_transfer_drive(fdc), transfer->head);
    return track && transfer->sector_index < track->count ? &track->sectors[transfer->sector_index]
                                                          : NULL;
}

static bool same_id(sector_id_t a, sector_id_t b)
{
    return a.cylinder == b.cylinder && a.head == b.head && a.number == b.number &&
           a.size_code == b.size_code;
}

static void await_id(fdc_t *fdc, fdc_time_t now)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    drive_pass_t pass;
    if (!drive_next_sector(fdc_transfer_drive(fdc), transfer->head, fdc_encoding(fdc), now,
                           &pass) ||
        pass.origin + pass.span.id_end >= transfer->give_up_at) {
        fdc_schedule(fdc, FDC_PHASE_SEARCH, transfer->give_up_at);
        return;
    }
    fdc_time_t id_end = pass.origin + pass.span.id_end;
    transfer->sector_index = (uint8_t)pass.index;
    transfer->byte_time = pass.span.byte_time;
    transfer->data_delay = pass.span.data_start - pass.span.id_end;
    fdc_schedule(fdc, FDC_PHASE_SEARCH, id_end > now ? id_end : now + 1);
}

static void search(fdc_t *fdc, fdc_time_t now)
{
    const drive_t *drive = fdc_transfer_drive(fdc);
    fdc->transfer.give_up_at = drive_next_index(drive, now) + drive_revolution(drive);
    fdc->transfer.saw_id = false;
    fdc->transfer.cylinder_status = 0;
    await_id(fdc, now);
}

void fdc_sectors_start(fdc_t *fdc, fdc_time_t now)
{
    if (fdc_opcode(fdc) == FDC_READ_TRACK) {
        /* From just before the hole, so that it counts as the first of the two. */
        now = drive_next_index(fdc_transfer_drive(fdc), now) - 1;
    }
    search(fdc, now);
}

static void give_up(fdc_t *fdc, fdc_time_t now)
{
    const fdc_transfer_t *transfer = &fdc->transfer;
    unsigned st1 = transfer->saw_id ? FDC_ST1_NO_DATA : FDC_ST1_MISSING_MARK;
    if (fdc_opcode(fdc) == FDC_READ_ID) {
        st1 |= FDC_ST1_NO_DATA;
    }
    fdc_transfer_fail(fdc, st1, transfer->cylinder_status);
    fdc_transfer_finish(fdc, now);
}

/* Whether the sector's data mark is not the kind that the command reads. */
static bool has_other_mark(const fdc_t *fdc)
{
    bool deleted = fdc->transfer.sector_flags & SECTOR_DELETED;
    return !fdc_command_writes(fdc) && fdc_opcode(fdc) != FDC_READ_TRACK &&
           deleted != (fdc_opcode(fdc) == FDC_READ_DELETED);
}

static bool skips_sector(const fdc_t *fdc)
{
    return (fdc->command[0] & FDC_SKIP) && has_other_mark(fdc);
}

/* A field that is shorter than the command says runs on into the gap, and fails its CRC. */
static void fetch_data(fdc_t *fdc, const sector_t *sector, uint32_t size, fdc_time_t now)
{
    size_t stored = sector->size < size ? sector->size : size;
    memcpy(fdc->buffer, sector_reading(sector, now / drive_revolution(fdc_transfer_drive(fdc))),
           stored);
    memset(fdc->buffer + stored, sector->encoding == ENCODING_FM ? FM_GAP_BYTE : MFM_GAP_BYTE,
           size - stored);
    if (stored < size || sector->id.size_code != fdc->transfer.id.size_code) {
        fdc->transfer.sector_flags |= SECTOR_DATA_ERROR;
    }
}

static uint32_t bytes_to_move(const fdc_t *fdc, uint32_t size)
{
    uint32_t limit = fdc->command[COMMAND_DTL];
    bool limited = fdc->transfer.id.size_code == 0 && !fdc_command_scans(fdc) && limit < size;
    return skips_sector(fdc) ? 0 : limited ? limit : size;
}

static void start_data_field(fdc_t *fdc, const sector_t *sector, fdc_time_t now)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    fdc_time_t data_start = now + transfer->data_delay;
    uint32_t size = fdc_sector_size(transfer->id.size_code);
    bool writing = fdc_command_writes(fdc);
    transfer->sector_flags = sector->flags & FLAG_MASK;
    if (!writing && (sector->flags & SECTOR_NO_DATA)) {
        fdc_transfer_fail(fdc, FDC_ST1_MISSING_MARK, FDC_ST2_MISSING_DATA_MARK);
        fdc_schedule(fdc, FDC_PHASE_ENDING, data_start + FDC_RESPONSE_TIME);
        return;
    }
    if (writing) {
        memset(fdc->buffer, 0, size);
    } else {
        fetch_data(fdc, sector, size, now);
    }
    transfer->position = 0;
    transfer->length = bytes_to_move(fdc, size);
    transfer->scan_status = FDC_ST2_SCAN_HIT;
    /* A byte is asked for before it is written, and offered after it is read. */
    fdc_transfer_field(fdc, writing ? data_start : data_start + transfer->byte_time,
                       data_start + (size + TRACK_CRC_BYTES) * transfer->byte_time);
}

static void note_other_id(fdc_transfer_t *transfer, const sector_t *sector)
{
    transfer->saw_id = true;
    if (sector->id.cylinder != transfer->id.cylinder && !(sector->flags & SECTOR_ID_ERROR)) {
        transfer->cylinder_status |= FDC_ST2_WRONG_CYLINDER;
        if (sector->id.cylinder == BAD_CYLINDER) {
            transfer->cylinder_status |= FDC_ST2_BAD_CYLINDER;
        }
    }
}

/* Returns whether the search is over. */
static bool consider_id(fdc_t *fdc, const sector_t *sector, fdc_time_t now)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    bool damaged = sector->flags & SECTOR_ID_ERROR;
    bool wanted = same_id(sector->id, transfer->id);
    if (fdc_opcode(fdc) == FDC_READ_TRACK) {
        transfer->st1 |=
            (uint8_t)((wanted ? 0 : FDC_ST1_NO_DATA) | (damaged ? FDC_ST1_DATA_ERROR : 0));
        start_data_field(fdc, sector, now);
    } else if (fdc_opcode(fdc) == FDC_READ_ID ? damaged : !wanted) {
        note_other_id(transfer, sector);
        return false;
    } else if (fdc_opcode(fdc) == FDC_READ_ID) {
        transfer->id = sector->id;
        fdc_transfer_finish(fdc, now);
    } else if (damaged) {
        fdc_transfer_fail(fdc, FDC_ST1_DATA_ERROR, 0);
        fdc_transfer_finish(fdc, now);
    } else {
        start_data_field(fdc, sector, now);
    }
    return true;
}

void fdc_sectors_id_passed(fdc_t *fdc, fdc_time_t now)
{
    const sector_t *sector = current_sector(fdc);
    fdc_transfer_drive(fdc)->last_used = now;
    if (now >= fdc->transfer.give_up_at) {
        give_up(fdc, now);
    } else if (!sector || !consider_id(fdc, sector, now)) {
        await_id(fdc, now);
    }
}

/* FFh on either side matches anything. The first byte that differs decides the comparison. */
void fdc_sectors_compare(fdc_t *fdc, uint8_t from_disk, uint8_t from_cpu)
{
    if (from_disk == from_cpu || from_disk == 0xFF || from_cpu == 0xFF ||
        fdc->transfer.scan_status != FDC_ST2_SCAN_HIT) {
        return;
    }
    bool satisfied = fdc_opcode(fdc) == (from_disk < from_cpu ? FDC_SCAN_LOW : FDC_SCAN_HIGH);
    fdc->transfer.scan_status = satisfied ? 0 : FDC_ST2_SCAN_NOT_SATISFIED;
}

static void report_sector(fdc_t *fdc, fdc_report_kind_t kind, const sector_t *sector,
                          fdc_time_t now)
{
    fdc_report(fdc, (fdc_report_t){.kind = kind,
                                   .time = now,
                                   .sector = sector,
                                   .sector_index = fdc->transfer.sector_index,
                                   .data = fdc->buffer,
                                   .data_size = fdc_sector_size(fdc->transfer.id.size_code)});
}

/* These three return whether the command may go on to another sector. */

static bool end_write(fdc_t *fdc, fdc_time_t now)
{
    drive_t *drive = fdc_transfer_drive(fdc);
    sector_t *sector = current_sector(fdc);
    uint32_t size = fdc_sector_size(fdc->transfer.id.size_code);
    if (drive->write_protected) {
        fdc_transfer_fail(fdc, FDC_ST1_NOT_WRITABLE, 0);
        return false;
    }
    if (!sector || !same_id(sector->id, fdc->transfer.id)) {
        fdc_transfer_fail(fdc, FDC_ST1_NO_DATA, 0);
        return false;
    }
    report_sector(fdc, FDC_REPORT_WRITE, sector, now);
    if (sector->size != size && !sector_resize(sector, size)) {
        fdc->transfer.st0 |= FDC_ST0_ABNORMAL | FDC_ST0_EQUIPMENT_CHECK;
        return false;
    }
    memcpy(sector->data, fdc->buffer, size);
    sector->flags = fdc_opcode(fdc) == FDC_WRITE_DELETED ? SECTOR_DELETED : 0;
    drive->disk->revision++;
    return true;
}

static bool end_read(fdc_t *fdc, fdc_time_t now)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    const sector_t *sector = current_sector(fdc);
    if (has_other_mark(fdc)) {
        transfer->st2 |= FDC_ST2_CONTROL_MARK;
    }
    if (skips_sector(fdc)) {
        return true;
    }
    if (sector) {
        report_sector(fdc, FDC_REPORT_READ, sector, now);
    }
    if (transfer->sector_flags & SECTOR_DATA_ERROR) {
        fdc_transfer_fail(fdc, FDC_ST1_DATA_ERROR, FDC_ST2_DATA_ERROR);
        return fdc_opcode(fdc) == FDC_READ_TRACK;
    }
    return !has_other_mark(fdc) || fdc_command_scans(fdc);
}

static bool end_scan(fdc_t *fdc)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    uint8_t status = skips_sector(fdc) ? FDC_ST2_SCAN_NOT_SATISFIED : transfer->scan_status;
    transfer->st2 = (uint8_t)((transfer->st2 & ~FDC_ST2_SCAN_NOT_SATISFIED) | status);
    return status == FDC_ST2_SCAN_NOT_SATISFIED && (skips_sector(fdc) || !has_other_mark(fdc));
}

/* Moves the ID register on. Returns false after the cylinder's last sector, where a read or a write
 * without terminal count leaves it. */
static bool advance_id(fdc_t *fdc)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    bool whole_track = fdc_opcode(fdc) == FDC_READ_TRACK;
    bool multi_track = (fdc->command[0] & FDC_MULTI_TRACK) && !whole_track;
    transfer->sectors_done++;
    if ((whole_track ? transfer->sectors_done : transfer->id.number) != fdc->command[COMMAND_EOT]) {
        bool alternate = fdc_command_scans(fdc) && fdc->command[COMMAND_DTL] == 2;
        transfer->id.number = (uint8_t)(transfer->id.number + 1 + alternate);
        return true;
    }
    bool has_other_side = multi_track && transfer->head == 0;
    if (!has_other_side && !transfer->terminal_count && !fdc_command_scans(fdc)) {
        return false;
    }
    transfer->id.number = 1;
    transfer->id.head ^= multi_track;
    if (has_other_side) {
        transfer->head = !transfer->terminal_count;
        return true;
    }
    transfer->id.cylinder++;
    return false;
}

void fdc_sectors_field_ended(fdc_t *fdc, fdc_time_t now)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    bool goes_on = (fdc_command_writes(fdc) ? end_write(fdc, now) : end_read(fdc, now)) &&
                   !(transfer->st1 & FDC_ST1_OVERRUN) && (!fdc_command_scans(fdc) || end_scan(fdc));
    if (goes_on) {
        bool more = advance_id(fdc);
        if (more && !transfer->terminal_count) {
            search(fdc, now);
            return;
        }
        if (!transfer->terminal_count && !fdc_command_scans(fdc)) {
            fdc_transfer_fail(fdc, FDC_ST1_END_OF_CYLINDER, 0);
        }
    }
    fdc_transfer_finish(fdc, now);
}
