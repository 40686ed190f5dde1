#include "fdc/internal.h"

#include <string.h>

/* Until Specify: 8 ms steps, 240 ms to unload, 16 ms to load, and no DMA. */
enum { DEFAULT_STEP_AND_UNLOAD = 0x8F, DEFAULT_LOAD_AND_MODE = 0x11 };

typedef struct {
    const char *name;
    unsigned length;
    void (*start)(fdc_t *fdc, fdc_time_t now);
} command_t;

static void specify(fdc_t *fdc, fdc_time_t now)
{
    memcpy(fdc->specification, &fdc->command[1], sizeof fdc->specification);
    fdc->polling = true;
    fdc_give_result(fdc, NULL, 0, now);
}

static void sense_drive(fdc_t *fdc, fdc_time_t now)
{
    const drive_t *drive = fdc_unit_drive(fdc, fdc->command[1] & FDC_UNIT_MASK);
    uint8_t st3 = fdc->command[1] & (FDC_HEAD_BIT | FDC_UNIT_MASK);
    if (drive->cylinder == 0) {
        st3 |= FDC_ST3_TRACK_0;
    }
    if (drive->disk) {
        st3 |= (uint8_t)(FDC_ST3_READY | (drive->disk->heads > 1 ? FDC_ST3_TWO_SIDED : 0) |
                         (drive->write_protected ? FDC_ST3_WRITE_PROTECTED : 0));
    }
    fdc_give_result(fdc, &st3, 1, now);
}

static void refuse(fdc_t *fdc, fdc_time_t now)
{
    fdc_give_result(fdc, &(uint8_t){FDC_ST0_INVALID}, 1, now);
}

static const command_t invalid_command = {"Invalid", 1, refuse};

static const command_t commands[FDC_OPCODE_MASK + 1] = {
    [FDC_READ_TRACK] = {"Read a Track", 9, fdc_transfer_start},
    [FDC_SPECIFY] = {"Specify", 3, specify},
    [FDC_SENSE_DRIVE] = {"Sense Drive Status", 2, sense_drive},
    [FDC_WRITE_DATA] = {"Write Data", 9, fdc_transfer_start},
    [FDC_READ_DATA] = {"Read Data", 9, fdc_transfer_start},
    [FDC_RECALIBRATE] = {"Recalibrate", 2, fdc_seek_start},
    [FDC_SENSE_INTERRUPT] = {"Sense Interrupt Status", 1, fdc_sense_interrupt},
    [FDC_WRITE_DELETED] = {"Write Deleted Data", 9, fdc_transfer_start},
    [FDC_READ_ID] = {"Read ID", 2, fdc_transfer_start},
    [FDC_READ_DELETED] = {"Read Deleted Data", 9, fdc_transfer_start},
    [FDC_FORMAT] = {"Format a Track", 6, fdc_transfer_start},
    [FDC_SEEK] = {"Seek", 3, fdc_seek_start},
    [FDC_SCAN_EQUAL] = {"Scan Equal", 9, fdc_transfer_start},
    [FDC_SCAN_LOW] = {"Scan Low or Equal", 9, fdc_transfer_start},
    [FDC_SCAN_HIGH] = {"Scan High or Equal", 9, fdc_transfer_start},
};

static const command_t *find_command(uint8_t first_byte)
{
    const command_t *command = &commands[first_byte & FDC_OPCODE_MASK];
    return command->name ? command : &invalid_command;
}

const char *fdc_command_name(uint8_t first_byte)
{
    return find_command(first_byte)->name;
}

unsigned fdc_command_length(uint8_t first_byte)
{
    return find_command(first_byte)->length;
}

/* The timers run at half speed with the 4 MHz clock of a 5.25" drive. */
fdc_time_t fdc_milliseconds(const drive_t *drive, unsigned count)
{
    return (fdc_time_t)count * FDC_MILLISECOND * (drive_media(drive) == MEDIA_8_INCH ? 1 : 2);
}

void fdc_init(fdc_t *fdc)
{
    *fdc = (fdc_t){.drives = fdc->default_drives,
                   .connected = {0, 1, 2, 3},
                   .specification = {DEFAULT_STEP_AND_UNLOAD, DEFAULT_LOAD_AND_MODE}};
    fdc_reset(fdc);
}

void fdc_reset(fdc_t *fdc)
{
    for (unsigned i = 0; i < FDC_DRIVES; i++) {
        fdc->units[i] = (fdc_unit_t){.cylinder = fdc->units[i].cylinder, .step_at = FDC_NEVER};
    }
    fdc_summarise_units(fdc);
    fdc_schedule(fdc, FDC_PHASE_COMMAND, FDC_NEVER);
    fdc->command_size = 0;
    fdc->decoded_at = FDC_NEVER;
    fdc->polling = false;
    fdc->result_interrupt = false;
    fdc->unload_at = 0;
}

/* Returns whether there was one. */
static bool cut_off_command(fdc_t *fdc, unsigned unit, fdc_time_t now)
{
    bool executing = fdc_is_executing(fdc) && fdc->transfer.unit == unit;
    if (executing) {
        fdc->transfer.st0 = FDC_ST0_READY_CHANGED | FDC_ST0_NOT_READY;
        fdc_schedule(fdc, FDC_PHASE_ENDING, now + FDC_RESPONSE_TIME);
    }
    return executing;
}

void fdc_insert(fdc_t *fdc, unsigned drive, disk_t *disk, bool write_protected, fdc_time_t now)
{
    bool changed = fdc->drives[drive].disk != disk;
    fdc->drives[drive].disk = disk;
    fdc->drives[drive].write_protected = write_protected;
    for (unsigned unit = 0; changed && unit < FDC_DRIVES; unit++) {
        if (fdc->connected[unit] == drive && !cut_off_command(fdc, unit, now) && fdc->polling) {
            fdc->units[unit].ready_changed = true;
            fdc_summarise_units(fdc);
        }
    }
}

void fdc_connect(fdc_t *fdc, unsigned unit, unsigned drive, fdc_time_t now)
{
    if (fdc->connected[unit] != drive) {
        fdc->units[unit].cylinder +=
            (uint8_t)(fdc->drives[drive].cylinder - fdc_unit_drive(fdc, unit)->cylinder);
        fdc->connected[unit] = (uint8_t)drive;
        cut_off_command(fdc, unit, now);
    }
}

uint8_t fdc_read_status(const fdc_t *fdc)
{
    unsigned status = FDC_MAIN_BUSY;
    if (fdc->phase == FDC_PHASE_COMMAND) {
        status = FDC_MAIN_REQUEST | (fdc->command_size ? FDC_MAIN_BUSY : 0);
    } else if (fdc->phase == FDC_PHASE_RESULT) {
        status |= FDC_MAIN_REQUEST | FDC_MAIN_TO_CPU;
    } else if (!fdc_uses_dma(fdc) && fdc->decoded_at == FDC_NEVER) {
        status |= FDC_MAIN_EXECUTING | (fdc->transfer.to_cpu ? FDC_MAIN_TO_CPU : 0U) |
                  (fdc->phase == FDC_PHASE_REQUEST ? FDC_MAIN_REQUEST : 0U);
    }
    return (uint8_t)(status | fdc->seeking);
}

/* The drives are polled only between commands, so their news waits for the end of one. */
bool fdc_interrupt(const fdc_t *fdc)
{
    if (fdc->phase == FDC_PHASE_COMMAND) {
        return fdc->unsensed && fdc->command_size == 0;
    }
    return fdc->result_interrupt || fdc_requests_byte(fdc);
}

static void await_command(fdc_t *fdc)
{
    fdc_schedule(fdc, FDC_PHASE_COMMAND, FDC_NEVER);
    fdc->command_size = 0;
}

uint8_t fdc_read_data(fdc_t *fdc, fdc_time_t now)
{
    if (fdc_requests_byte(fdc) && fdc->transfer.to_cpu) {
        fdc->data_register = fdc_transfer_byte(fdc, 0, now);
    } else if (fdc->phase == FDC_PHASE_RESULT) {
        fdc->result_interrupt = false;
        fdc->data_register = fdc->result[fdc->result_position++];
        if (fdc->result_position == fdc->result_size) {
            await_command(fdc);
        }
    }
    return fdc->data_register;
}

static void take_command_byte(fdc_t *fdc, uint8_t value, fdc_time_t now)
{
    fdc->command[fdc->command_size++] = value;
    const command_t *command = find_command(fdc->command[0]);
    if (fdc->command_size == command->length) {
        fdc->command_time = now;
        fdc_report(fdc, (fdc_report_t){.kind = FDC_REPORT_COMMAND, .time = now});
        command->start(fdc, now);
    }
}

void fdc_write_data(fdc_t *fdc, uint8_t value, fdc_time_t now)
{
    fdc->data_register = value;
    if (fdc_requests_byte(fdc) && !fdc->transfer.to_cpu) {
        fdc_transfer_byte(fdc, value, now);
    } else if (fdc->phase == FDC_PHASE_COMMAND) {
        take_command_byte(fdc, value, now);
    }
}

void fdc_give_result(fdc_t *fdc, const uint8_t *bytes, unsigned count, fdc_time_t now)
{
    fdc_report(fdc,
               (fdc_report_t){
                   .kind = FDC_REPORT_RESULT, .time = now, .result = bytes, .result_size = count});
    if (count == 0) {
        await_command(fdc);
        return;
    }
    memcpy(fdc->result, bytes, count);
    fdc->result_size = (uint8_t)count;
    fdc->result_position = 0;
    fdc_schedule(fdc, FDC_PHASE_RESULT, FDC_NEVER);
}

void fdc_run_event(fdc_t *fdc)
{
    if (fdc->decoded_at == fdc_next_event(fdc)) {
        fdc->decoded_at = FDC_NEVER;
    } else if (fdc->next_step < fdc->event_at) {
        fdc_seek_step(fdc);
    } else if (fdc->event_at != FDC_NEVER) {
        fdc_transfer_event(fdc, fdc->event_at);
    }
}

static void describe_command(const fdc_t *fdc, fdc_report_t *report)
{
    report->command = fdc->command;
    report->command_size = fdc->command_size;
    report->command_time = fdc->command_time;
    if (fdc_is_executing(fdc)) {
        report->drive = fdc->transfer.unit;
        report->head = fdc->transfer.head;
    } else if (fdc->command_size > 1 && fdc_opcode(fdc) != FDC_SPECIFY) {
        report->drive = fdc->command[1] & FDC_UNIT_MASK;
        report->head = (fdc->command[1] & FDC_HEAD_BIT) != 0;
    } else if (report->result_size > 0) {
        report->drive = report->result[0] & FDC_UNIT_MASK;
    }
}

void fdc_report(const fdc_t *fdc, fdc_report_t report)
{
    if (report.kind != FDC_REPORT_SEEK_END) {
        describe_command(fdc, &report);
    }
    report.drive = fdc->connected[report.drive];
    report.cylinder = fdc->drives[report.drive].cylinder;
    report.disk = fdc->drives[report.drive].disk;
    for (const fdc_observer_t *observer = fdc->observers; observer; observer = observer->next) {
        observer->report(observer->context, &report);
    }
}

void fdc_add_observer(fdc_t *fdc, fdc_observer_t *observer)
{
    fdc_remove_observer(fdc, observer);
    observer->next = fdc->observers;
    fdc->observers = observer;
}

void fdc_remove_observer(fdc_t *fdc, const fdc_observer_t *observer)
{
    for (fdc_observer_t **link = &fdc->observers; *link; link = &(*link)->next) {
        if (*link == observer) {
            *link = observer->next;
            return;
        }
    }
}
