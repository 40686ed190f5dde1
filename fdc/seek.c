/* Seek, Recalibrate and Sense Interrupt Status. Each drive steps on its own. */
#include "fdc/internal.h"

enum { RECALIBRATE_STEPS = 77, SLOWEST_STEP_MS = 16 };

void fdc_summarise_units(fdc_t *fdc)
{
    fdc->seeking = 0;
    fdc->unsensed = 0;
    fdc->next_step = FDC_NEVER;
    for (unsigned i = 0; i < FDC_DRIVES; i++) {
        const fdc_unit_t *unit = &fdc->units[i];
        fdc->seeking |= (uint8_t)((unit->step_at != FDC_NEVER || unit->seek_end) << i);
        fdc->unsensed |= (uint8_t)((unit->seek_end || unit->ready_changed) << i);
        if (unit->step_at < fdc->next_step) {
            fdc->next_step = unit->step_at;
        }
    }
}

void fdc_seek_start(fdc_t *fdc, fdc_time_t now)
{
    fdc_unit_t *unit = &fdc->units[fdc->command[1] & FDC_UNIT_MASK];
    unit->recalibrating = fdc_opcode(fdc) == FDC_RECALIBRATE;
    if (unit->recalibrating) {
        unit->cylinder = 0;
        unit->steps_left = RECALIBRATE_STEPS;
    } else {
        unit->target = fdc->command[2];
    }
    unit->seek_end = 0;
    unit->ready_changed = false;
    unit->step_at = now + FDC_RESPONSE_TIME;
    fdc_summarise_units(fdc);
    fdc_give_result(fdc, NULL, 0, now);
}

/* The ST0 with which the seek ends now, or 0 if it goes on. */
static unsigned seek_outcome(const fdc_unit_t *unit, const drive_t *drive)
{
    if (!drive->disk) {
        return FDC_ST0_SEEK_END | FDC_ST0_ABNORMAL | FDC_ST0_NOT_READY;
    }
    if (unit->recalibrating ? drive->cylinder == 0 : unit->cylinder == unit->target) {
        return FDC_ST0_SEEK_END;
    }
    if (unit->recalibrating && unit->steps_left == 0) {
        return FDC_ST0_SEEK_END | FDC_ST0_ABNORMAL | FDC_ST0_EQUIPMENT_CHECK;
    }
    return 0;
}

static void step(fdc_t *fdc, fdc_unit_t *unit, drive_t *drive)
{
    bool inward = !unit->recalibrating && unit->cylinder < unit->target;
    if (unit->recalibrating) {
        unit->steps_left--;
    } else {
        unit->cylinder = (uint8_t)(unit->cylinder + (inward ? 1 : -1));
    }
    drive_step(drive, inward, unit->step_at);
    unit->step_at += fdc_milliseconds(drive, SLOWEST_STEP_MS - (fdc->specification[0] >> 4U));
}

void fdc_seek_step(fdc_t *fdc)
{
    fdc_time_t now = fdc->next_step;
    for (unsigned i = 0; i < FDC_DRIVES; i++) {
        fdc_unit_t *unit = &fdc->units[i];
        if (unit->step_at != now) {
            continue;
        }
        unsigned outcome = seek_outcome(unit, fdc_unit_drive(fdc, i));
        if (outcome) {
            unit->seek_end = (uint8_t)(outcome | i);
            unit->step_at = FDC_NEVER;
            fdc_report(fdc, (fdc_report_t){.kind = FDC_REPORT_SEEK_END, .time = now, .drive = i});
        } else {
            step(fdc, unit, fdc_unit_drive(fdc, i));
        }
    }
    fdc_summarise_units(fdc);
}

/* Takes the next ST0 that waits, seeks first. */
static uint8_t take_interrupt(fdc_t *fdc)
{
    for (unsigned i = 0; i < FDC_DRIVES; i++) {
        uint8_t st0 = fdc->units[i].seek_end;
        if (st0) {
            fdc->units[i].seek_end = 0;
            return st0;
        }
    }
    for (unsigned i = 0; i < FDC_DRIVES; i++) {
        if (fdc->units[i].ready_changed) {
            fdc->units[i].ready_changed = false;
            unsigned not_ready = fdc_unit_drive(fdc, i)->disk ? 0 : FDC_ST0_NOT_READY;
            return (uint8_t)(FDC_ST0_READY_CHANGED | not_ready | i);
        }
    }
    return FDC_ST0_INVALID;
}

void fdc_sense_interrupt(fdc_t *fdc, fdc_time_t now)
{
    uint8_t st0 = take_interrupt(fdc);
    const uint8_t result[] = {st0, fdc->units[st0 & FDC_UNIT_MASK].cylinder};
    fdc_summarise_units(fdc);
    fdc_give_result(fdc, result, st0 == FDC_ST0_INVALID ? 1 : sizeof result, now);
}
