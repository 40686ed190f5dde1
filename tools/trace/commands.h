/* Makes log entries of the 8272's reports, and puts them into words. */
#ifndef COBRA80_TOOLS_TRACE_COMMANDS_H
#define COBRA80_TOOLS_TRACE_COMMANDS_H

#include "tools/trace/log.h"

enum { COMMAND_MAX_WORDS = 24 };

/* Start from {0}. */
typedef struct {
    bool active;
    trace_entry_t entry;
    tstates_t waiting_since; /* for the next sector */
    struct {
        bool known;
        uint8_t drive, cylinder;
        tstates_t time;
    } last_sector;
    struct {
        bool known;
        uint8_t status;
    } sensed[FDC_DRIVES];
} commands_t;

void commands_hear(commands_t *commands, trace_log_t *log, const fdc_t *fdc,
                   const fdc_report_t *report);

/* Ends a command that will give no result. */
void commands_abandon(commands_t *commands, trace_log_t *log, tstates_t now);

/* Whether its bytes name a sector's ID, and whether it names a drive at all. */
bool command_has_id(const trace_fdc_t *command);
bool command_has_drive(const trace_fdc_t *command);

/* The status bits of the result, in words. Returns how many. */
unsigned command_status_words(const trace_fdc_t *command, const char *words[COMMAND_MAX_WORDS]);

#endif
