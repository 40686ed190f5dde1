#include "tools/trace/commands.h"

#include <string.h>

enum { ST0, ST1, ST2, ST3 };

static const struct {
    uint8_t status, mask, bits;
    const char *words;
} meanings[] = {
    {ST0, FDC_ST0_CODE_MASK, FDC_ST0_ABNORMAL, "abnormal end"},
    {ST0, FDC_ST0_CODE_MASK, FDC_ST0_INVALID, "invalid command"},
    {ST0, FDC_ST0_CODE_MASK, FDC_ST0_READY_CHANGED, "ready changed"},
    {ST0, 0, FDC_ST0_SEEK_END, "seek end"},
    {ST0, 0, FDC_ST0_EQUIPMENT_CHECK, "equipment check"},
    {ST0, 0, FDC_ST0_NOT_READY, "not ready"},
    {ST1, 0, FDC_ST1_END_OF_CYLINDER, "end of cylinder"},
    {ST1, 0, FDC_ST1_DATA_ERROR, "CRC error"},
    {ST1, 0, FDC_ST1_OVERRUN, "overrun"},
    {ST1, 0, FDC_ST1_NO_DATA, "sector not found"},
    {ST1, 0, FDC_ST1_NOT_WRITABLE, "write-protected"},
    {ST1, 0, FDC_ST1_MISSING_MARK, "missing address mark"},
    {ST2, 0, FDC_ST2_CONTROL_MARK, "other data mark"},
    {ST2, 0, FDC_ST2_DATA_ERROR, "in the data field"},
    {ST2, 0, FDC_ST2_WRONG_CYLINDER, "wrong cylinder"},
    {ST2, 0, FDC_ST2_SCAN_HIT, "scan hit"},
    {ST2, 0, FDC_ST2_SCAN_NOT_SATISFIED, "scan not satisfied"},
    {ST2, 0, FDC_ST2_BAD_CYLINDER, "bad cylinder"},
    {ST2, 0, FDC_ST2_MISSING_DATA_MARK, "missing data mark"},
    {ST3, 0, FDC_ST3_READY, "ready"},
    {ST3, FDC_ST3_READY, 0, "not ready"},
    {ST3, 0, FDC_ST3_WRITE_PROTECTED, "write-protected"},
    {ST3, 0, FDC_ST3_TRACK_0, "track 0"},
    {ST3, 0, FDC_ST3_TWO_SIDED, "two-sided"},
};

static bool senses_drive(const trace_fdc_t *command)
{
    return (command->command[0] & FDC_OPCODE_MASK) == FDC_SENSE_DRIVE && command->command_size > 1;
}

bool command_has_id(const trace_fdc_t *command)
{
    return command->command_size == FDC_MAX_COMMAND;
}

bool command_has_drive(const trace_fdc_t *command)
{
    return command->command_size > 1 && (command->command[0] & FDC_OPCODE_MASK) != FDC_SPECIFY;
}

/* NULL if the result does not have that status register. */
static const uint8_t *find_status(const trace_fdc_t *command, unsigned status)
{
    if (command->result_size == 0 || senses_drive(command) != (status == ST3)) {
        return NULL;
    }
    if (status == ST0 || status == ST3) {
        return command->result;
    }
    return command->result_size == FDC_MAX_RESULT ? &command->result[status] : NULL;
}

unsigned command_status_words(const trace_fdc_t *command, const char *words[COMMAND_MAX_WORDS])
{
    _Static_assert(sizeof meanings / sizeof *meanings <= COMMAND_MAX_WORDS, "room for all");
    unsigned count = 0;
    for (size_t i = 0; i < sizeof meanings / sizeof *meanings; i++) {
        const uint8_t *status = find_status(command, meanings[i].status);
        if (status && (*status & (meanings[i].mask | meanings[i].bits)) == meanings[i].bits) {
            words[count++] = meanings[i].words;
        }
    }
    return count;
}

/* A driver that gives no TC ends every good transfer at the "end of the cylinder". */
static bool has_failed(const trace_fdc_t *command)
{
    const uint8_t *st0 = find_status(command, ST0);
    bool only_ran_out = command->result_size == FDC_MAX_RESULT &&
                        command->result[ST1] == FDC_ST1_END_OF_CYLINDER &&
                        command->result[ST2] == 0;
    return st0 && (*st0 & FDC_ST0_CODE_MASK) != 0 && !only_ran_out;
}

static bool tells_nothing_new(commands_t *commands, const trace_fdc_t *command)
{
    if (senses_drive(command)) {
        bool same = commands->sensed[command->drive].known &&
                    commands->sensed[command->drive].status == command->result[0];
        commands->sensed[command->drive].known = true;
        commands->sensed[command->drive].status = command->result[0];
        return same;
    }
    return (command->command[0] & FDC_OPCODE_MASK) == FDC_SENSE_INTERRUPT &&
           command->result[0] == FDC_ST0_INVALID;
}

static void begin(commands_t *commands, const fdc_report_t *report, uint32_t revolution)
{
    commands->active = true;
    commands->entry = (trace_entry_t){
        .kind = TRACE_FDC,
        .time = report->command_time,
        .fdc = {.command_size = (uint8_t)report->command_size,
                .drive = (uint8_t)report->drive,
                .cylinder = (uint8_t)report->cylinder,
                .head = (uint8_t)report->head},
    };
    memcpy(commands->entry.fdc.command, report->command, report->command_size);
    bool follows_on = commands->last_sector.known && commands->last_sector.drive == report->drive &&
                      commands->last_sector.cylinder == report->cylinder &&
                      report->command_time - commands->last_sector.time < revolution;
    commands->waiting_since = follows_on ? commands->last_sector.time : report->command_time;
}

static void count_wait(commands_t *commands, tstates_t now, uint32_t revolution)
{
    commands->entry.revolutions_lost += (uint32_t)((now - commands->waiting_since) / revolution);
    commands->waiting_since = now;
}

static void count_sector(commands_t *commands, const fdc_t *fdc, const fdc_report_t *report)
{
    tstates_t passing = report->data_size * fdc->transfer.byte_time;
    commands->waiting_since = earlier_time(commands->waiting_since + passing, report->time);
    count_wait(commands, report->time, drive_revolution(&fdc->drives[report->drive]));
    commands->entry.fdc.sectors++;
    commands->last_sector.known = true;
    commands->last_sector.drive = (uint8_t)report->drive;
    commands->last_sector.cylinder = (uint8_t)report->cylinder;
    commands->last_sector.time = report->time;
}

static void end(commands_t *commands, trace_log_t *log, const fdc_report_t *report,
                uint32_t revolution)
{
    trace_entry_t *entry = &commands->entry;
    commands->active = false;
    entry->returned = true;
    entry->duration = report->time - entry->time;
    entry->fdc.result_size = (uint8_t)report->result_size;
    if (report->result_size > 0) {
        memcpy(entry->fdc.result, report->result, report->result_size);
    }
    entry->failed = has_failed(&entry->fdc);
    if (command_has_id(&entry->fdc)) {
        count_wait(commands, report->time, revolution);
    }
    if (tells_nothing_new(commands, &entry->fdc)) {
        log_count_poll(log, report->time);
    } else {
        log_add(log, entry);
    }
}

void commands_abandon(commands_t *commands, trace_log_t *log, tstates_t now)
{
    if (commands->active) {
        commands->active = false;
        commands->entry.duration = now - commands->entry.time;
        log_add(log, &commands->entry);
    }
}

void commands_hear(commands_t *commands, trace_log_t *log, const fdc_t *fdc,
                   const fdc_report_t *report)
{
    if (report->kind == FDC_REPORT_SEEK_END) {
        return;
    }
    uint32_t revolution = drive_revolution(&fdc->drives[report->drive]);
    if (report->kind == FDC_REPORT_COMMAND) {
        commands_abandon(commands, log, report->time);
    }
    if (!commands->active) {
        begin(commands, report, revolution);
    }
    if (report->kind == FDC_REPORT_READ || report->kind == FDC_REPORT_WRITE) {
        count_sector(commands, fdc, report);
    } else if (report->kind == FDC_REPORT_RESULT) {
        end(commands, log, report, revolution);
    }
}
