/* What the parts of the controller share: fdc.c has the registers and phases, seek.c the heads,
 * transfer.c the flow of bytes, sectors.c the commands that find sectors, format.c the other. */
#ifndef COBRA80_FDC_INTERNAL_H
#define COBRA80_FDC_INTERNAL_H

#include "fdc/fdc.h"

/* How long the chip takes over a command that has nothing to wait for. The data sheet gives no
 * figure; this leaves a driver time to reach its HALT. */
enum { FDC_RESPONSE_TIME = FDC_MILLISECOND / 4 };

static inline unsigned fdc_opcode(const fdc_t *fdc)
{
    return fdc->command[0] & FDC_OPCODE_MASK;
}

static inline encoding_t fdc_encoding(const fdc_t *fdc)
{
    return fdc->command[0] & FDC_MFM ? ENCODING_MFM : ENCODING_FM;
}

static inline bool fdc_is_executing(const fdc_t *fdc)
{
    return fdc->phase != FDC_PHASE_COMMAND && fdc->phase != FDC_PHASE_RESULT;
}

static inline bool fdc_uses_dma(const fdc_t *fdc)
{
    enum { NON_DMA = 1 };
    return !(fdc->specification[1] & NON_DMA);
}

static inline bool fdc_requests_byte(const fdc_t *fdc)
{
    return fdc->phase == FDC_PHASE_REQUEST && !fdc_uses_dma(fdc);
}

static inline drive_t *fdc_unit_drive(const fdc_t *fdc, unsigned unit)
{
    return &fdc->drives[fdc->connected[unit]];
}

static inline drive_t *fdc_transfer_drive(fdc_t *fdc)
{
    return fdc_unit_drive(fdc, fdc->transfer.unit);
}

static inline void fdc_schedule(fdc_t *fdc, fdc_phase_t phase, fdc_time_t time)
{
    fdc->phase = phase;
    fdc->event_at = time;
}

static inline uint32_t fdc_sector_size(unsigned size_code)
{
    return 128U << (size_code < FDC_MAX_SIZE_CODE ? size_code : FDC_MAX_SIZE_CODE);
}

/* fdc.c */
unsigned fdc_command_length(uint8_t first_byte);
fdc_time_t fdc_milliseconds(const drive_t *drive, unsigned count);
void fdc_give_result(fdc_t *fdc, const uint8_t *bytes, unsigned count, fdc_time_t now);
/* Adds the command and the place to a report, and hands it to the observers. */
void fdc_report(const fdc_t *fdc, fdc_report_t report);

/* seek.c */
void fdc_seek_start(fdc_t *fdc, fdc_time_t now);
void fdc_seek_step(fdc_t *fdc);
void fdc_sense_interrupt(fdc_t *fdc, fdc_time_t now);
void fdc_summarise_units(fdc_t *fdc);

/* transfer.c */
void fdc_transfer_start(fdc_t *fdc, fdc_time_t now);
void fdc_transfer_event(fdc_t *fdc, fdc_time_t now);
/* Moves buffer[position] up to buffer[length], from `first_byte` on, and waits for `field_end`. */
void fdc_transfer_field(fdc_t *fdc, fdc_time_t first_byte, fdc_time_t field_end);
uint8_t fdc_transfer_byte(fdc_t *fdc, uint8_t from_cpu, fdc_time_t now);
void fdc_transfer_fail(fdc_t *fdc, unsigned st1, unsigned st2);
void fdc_transfer_finish(fdc_t *fdc, fdc_time_t now);
bool fdc_command_writes(const fdc_t *fdc);
bool fdc_command_scans(const fdc_t *fdc);

/* sectors.c */
void fdc_sectors_start(fdc_t *fdc, fdc_time_t now);
void fdc_sectors_id_passed(fdc_t *fdc, fdc_time_t now);
void fdc_sectors_field_ended(fdc_t *fdc, fdc_time_t now);
void fdc_sectors_compare(fdc_t *fdc, uint8_t from_disk, uint8_t from_cpu);

/* format.c */
void fdc_format_start(fdc_t *fdc, fdc_time_t now);
void fdc_format_field_ended(fdc_t *fdc, fdc_time_t now);
void fdc_format_commit(fdc_t *fdc, fdc_time_t now);

#endif
