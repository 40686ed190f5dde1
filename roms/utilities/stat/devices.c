/* STAT's commands that look like devices: the IOBYTE's assignments, DEV:, VAL:, USR: and DSK:. */
#include "roms/utilities/stat/stat.h"

enum { CHOICES = 4, FIELD_BITS = 2, FIELD_MASK = CHOICES - 1, NOT_FOUND = CHOICES };

typedef char name_t[sizeof "CON:"];

static const name_t logical[CHOICES] = {"CON:", "RDR:", "PUN:", "LST:"};
static const name_t physical[CHOICES][CHOICES] = {
    {"TTY:", "CRT:", "BAT:", "UC1:"},
    {"TTY:", "PTR:", "UR1:", "UR2:"},
    {"TTY:", "PTP:", "UP1:", "UP2:"},
    {"TTY:", "CRT:", "LPT:", "UL1:"},
};
static const name_t report_names[CHOICES] = {"DEV:", "VAL:", "USR:", "DSK:"};

static const char *at;

/* Takes one of four names from the command, and returns which. */
static uint8_t take_name(const name_t *names)
{
    uint8_t which = 0;
    for (; which != NOT_FOUND; which++) {
        const char *rest = after_prefix(at, *names++);
        if (rest) {
            at = skip_spaces(rest);
            break;
        }
    }
    return which;
}

static void take_delimiter(char delimiter)
{
    if (*at != delimiter) {
        fail("\nBad Delimiter");
    }
    at = skip_spaces(at + 1);
}

static void show_assignments(void)
{
    uint8_t fields = iobyte;
    for (uint8_t device = 0; device != CHOICES; device++) {
        put_text(logical[device]);
        put_text(" is ");
        put_text(physical[device][fields & FIELD_MASK]);
        put_newline();
        fields >>= FIELD_BITS;
    }
}

static void show_valid_commands(void)
{
    put_text("\nTemp R/O Disk: d:=R/O"
             "\nSet Indicator: d:filename.typ $R/O $R/W $SYS $DIR"
             "\nDisk Status  : DSK: d:DSK:"
             "\nUser Status  : USR:"
             "\nIobyte Assign:");
    for (uint8_t device = 0; device != CHOICES; device++) {
        put_newline();
        put_text(logical[device]);
        put_text(" =");
        for (uint8_t choice = 0; choice != CHOICES; choice++) {
            put_char(' ');
            put_text(physical[device][choice]);
        }
    }
}

static void show_active_drives(void)
{
    for_active_drives(show_characteristics);
}

static _Noreturn void reject_assignment(void)
{
    fail("\nInvalid Assignment");
}

static void assign(uint8_t device)
{
    take_delimiter('=');
    uint8_t choice = take_name(physical[device]);
    if (choice == NOT_FOUND) {
        reject_assignment();
    }
    uint8_t mask = FIELD_MASK;
    for (; device; device--) {
        mask <<= FIELD_BITS;
        choice <<= FIELD_BITS;
    }
    iobyte = (uint8_t)((iobyte & ~mask) | choice); /* Personal CP/M has no BDOS call for it */
}

static bool run_command(void)
{
    static void (*const reports[CHOICES])(void) = {show_assignments, show_valid_commands,
                                                   show_users, show_active_drives};
    uint8_t which = take_name(logical);
    if (which != NOT_FOUND) {
        assign(which);
        return true;
    }
    which = take_name(report_names);
    if (which == NOT_FOUND) {
        return false;
    }
    reports[which]();
    return true;
}

bool run_device_commands(const char *text)
{
    at = text;
    if (!run_command()) {
        return false;
    }
    while (*at) {
        take_delimiter(',');
        if (*at && !run_command()) {
            reject_assignment();
        }
    }
    return true;
}
