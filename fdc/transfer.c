/* The execution phase: loading the head, moving a field's bytes in time, and the result. */
#include "fdc/internal.h"

#include <string.h>

enum {
    LOAD_UNIT_MS = 2,
    LONGEST_LOAD = 128,
    UNLOAD_UNIT_MS = 16,
    LONGEST_UNLOAD = 16,
    WINDOW_PARTS = 32,
    DECODING_TIME = 12 * FDC_MILLISECOND / 1000, /* the data sheet lets the status settle so long */
};

bool fdc_command_writes(const fdc_t *fdc)
{
    unsigned opcode = fdc_opcode(fdc);
    return opcode == FDC_WRITE_DATA || opcode == FDC_WRITE_DELETED || opcode == FDC_FORMAT;
}

bool fdc_command_scans(const fdc_t *fdc)
{
    unsigned opcode = fdc_opcode(fdc);
    return opcode == FDC_SCAN_EQUAL || opcode == FDC_SCAN_LOW || opcode == FDC_SCAN_HIGH;
}

/* Returns when the head has settled. A timer set to 0 runs for its whole range. */
static fdc_time_t load_head(fdc_t *fdc, fdc_time_t now)
{
    bool loaded = fdc->loaded_unit == fdc->transfer.unit && now < fdc->unload_at;
    unsigned units = fdc->specification[1] >> 1U;
    fdc->loaded_unit = fdc->transfer.unit;
    fdc->unload_at = FDC_NEVER;
    return loaded ? now
                  : now + fdc_milliseconds(fdc_transfer_drive(fdc),
                                           LOAD_UNIT_MS * (units ? units : LONGEST_LOAD));
}

static void release_head(fdc_t *fdc, fdc_time_t now)
{
    unsigned units = fdc->specification[0] & 0x0FU;
    if (fdc->unload_at == FDC_NEVER) {
        fdc_transfer_drive(fdc)->last_used = now;
        fdc->unload_at = now + fdc_milliseconds(fdc_transfer_drive(fdc),
                                                UNLOAD_UNIT_MS * (units ? units : LONGEST_UNLOAD));
    }
}

void fdc_transfer_fail(fdc_t *fdc, unsigned st1, unsigned st2)
{
    fdc->transfer.st0 |= FDC_ST0_ABNORMAL;
    fdc->transfer.st1 |= (uint8_t)st1;
    fdc->transfer.st2 |= (uint8_t)st2;
}

void fdc_transfer_start(fdc_t *fdc, fdc_time_t now)
{
    const uint8_t *command = fdc->command;
    fdc->transfer = (fdc_transfer_t){
        .unit = command[1] & FDC_UNIT_MASK,
        .head = (command[1] & FDC_HEAD_BIT) != 0,
        .id = fdc->command_size == FDC_MAX_COMMAND
                  ? (sector_id_t){command[2], command[3], command[4], command[5]}
                  : fdc->transfer.id,
        .to_cpu = !fdc_command_writes(fdc) && !fdc_command_scans(fdc),
    };
    drive_t *drive = fdc_transfer_drive(fdc);
    fdc->decoded_at = now + DECODING_TIME;
    fdc_schedule(fdc, FDC_PHASE_ENDING, now + FDC_RESPONSE_TIME);
    if (!drive->disk) {
        fdc->transfer.st0 = FDC_ST0_ABNORMAL | FDC_ST0_NOT_READY;
    } else if (drive->write_protected && fdc_command_writes(fdc)) {
        fdc_transfer_fail(fdc, FDC_ST1_NOT_WRITABLE, 0);
    } else {
        drive->last_used = now;
        (fdc_opcode(fdc) == FDC_FORMAT ? fdc_format_start : fdc_sectors_start)(fdc,
                                                                               load_head(fdc, now));
    }
}

void fdc_transfer_finish(fdc_t *fdc, fdc_time_t now)
{
    const fdc_transfer_t *transfer = &fdc->transfer;
    const uint8_t result[FDC_MAX_RESULT] = {
        (uint8_t)(transfer->st0 | transfer->head << FDC_HEAD_SHIFT | transfer->unit),
        transfer->st1,
        transfer->st2,
        transfer->id.cylinder,
        transfer->id.head,
        transfer->id.number,
        transfer->id.size_code,
    };
    release_head(fdc, now);
    fdc_give_result(fdc, result, sizeof result, now);
    fdc->result_interrupt = true;
}

static void await_byte_or_end(fdc_t *fdc)
{
    const fdc_transfer_t *transfer = &fdc->transfer;
    if (transfer->position < transfer->length && !transfer->terminal_count) {
        fdc_schedule(fdc, FDC_PHASE_BYTE_DUE, transfer->byte_at);
    } else {
        fdc_schedule(fdc, FDC_PHASE_TAIL, transfer->field_end);
    }
}

void fdc_transfer_field(fdc_t *fdc, fdc_time_t first_byte, fdc_time_t field_end)
{
    fdc->transfer.byte_at = first_byte;
    fdc->transfer.field_end = field_end;
    await_byte_or_end(fdc);
}

/* At 8 MHz the CPU has 27 microseconds in FM and 13 in MFM to read, and 31 and 15 to write. */
static uint32_t service_window(const fdc_t *fdc)
{
    unsigned parts = (fdc_command_writes(fdc) ? 31U : 27U) - (fdc_encoding(fdc) == ENCODING_MFM);
    return fdc->transfer.byte_time * parts / WINDOW_PARTS;
}

uint8_t fdc_transfer_byte(fdc_t *fdc, uint8_t from_cpu, fdc_time_t now)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    uint8_t *byte = &fdc->buffer[transfer->position++];
    if (fdc_command_scans(fdc)) {
        fdc_sectors_compare(fdc, *byte, from_cpu);
    } else if (!transfer->to_cpu) {
        *byte = from_cpu;
    }
    fdc_transfer_drive(fdc)->last_used = now;
    transfer->byte_at += transfer->byte_time;
    await_byte_or_end(fdc);
    return *byte;
}

size_t fdc_stream(fdc_t *fdc, uint8_t *bytes, size_t limit, fdc_time_t *now, fdc_time_t until)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    until = fdc->next_step < until ? fdc->next_step : until;
    if (!fdc_requests_byte(fdc) || *now != transfer->byte_at || *now >= until || limit == 0 ||
        transfer->terminal_count || transfer->byte_time < TRACK_LEAST_BYTE_TIME ||
        fdc->decoded_at != FDC_NEVER || fdc_command_scans(fdc)) {
        return 0;
    }
    size_t count = transfer->length - transfer->position;
    fdc_time_t in_time = (until - *now - 1) / transfer->byte_time + 1;
    count = count < limit ? count : limit;
    count = count < in_time ? count : (size_t)in_time;
    uint8_t *field = fdc->buffer + transfer->position;
    memcpy(transfer->to_cpu ? bytes : field, transfer->to_cpu ? field : bytes, count);
    transfer->position += (uint32_t)count - 1;
    *now = transfer->byte_at += (count - 1) * transfer->byte_time;
    fdc->data_register = fdc_transfer_byte(fdc, bytes[count - 1], *now);
    return count;
}

void fdc_terminal_count(fdc_t *fdc, fdc_time_t now)
{
    if (!fdc_is_executing(fdc) || fdc_opcode(fdc) == FDC_READ_ID) {
        return;
    }
    fdc->transfer.terminal_count = true;
    if (fdc->phase == FDC_PHASE_SEARCH) {
        fdc_schedule(fdc, FDC_PHASE_ENDING, now + FDC_RESPONSE_TIME);
    } else if (fdc->phase == FDC_PHASE_BYTE_DUE) {
        await_byte_or_end(fdc);
    }
}

/* The chip goes on writing whatever its data register holds. */
static void overrun(fdc_t *fdc)
{
    fdc_transfer_t *transfer = &fdc->transfer;
    if (fdc_command_writes(fdc) && fdc_opcode(fdc) != FDC_FORMAT) {
        memset(fdc->buffer + transfer->position, fdc->data_register,
               transfer->length - transfer->position);
    }
    fdc_transfer_fail(fdc, FDC_ST1_OVERRUN, 0);
    transfer->terminal_count = true;
    await_byte_or_end(fdc);
}

void fdc_transfer_event(fdc_t *fdc, fdc_time_t now)
{
    bool formatting = fdc_opcode(fdc) == FDC_FORMAT;
    switch (fdc->phase) {
    case FDC_PHASE_SEARCH:
        fdc_sectors_id_passed(fdc, now);
        break;
    case FDC_PHASE_BYTE_DUE:
        fdc_schedule(fdc, FDC_PHASE_REQUEST, now + service_window(fdc));
        break;
    case FDC_PHASE_REQUEST:
        overrun(fdc);
        break;
    case FDC_PHASE_TAIL:
        (formatting ? fdc_format_field_ended : fdc_sectors_field_ended)(fdc, now);
        break;
    default:
        if (formatting) {
            fdc_format_commit(fdc, now);
        }
        fdc_transfer_finish(fdc, now);
        break;
    }
}
