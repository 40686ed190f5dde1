#include "bios/booting/watch.h"

#include "bios/guest.h"

#include <ctype.h>
#include <string.h>

enum {
    HOSTED_PATIENCE = MACHINE_HZ,
    POLLING_PATIENCE = 5 * MACHINE_HZ, /* enough to be seen to wait for a key */
    NATIVE_PATIENCE = 10 * MACHINE_HZ, /* a maker's loader may test memory, or wait for a motor */
    LONGEST_BOOT = 90 * MACHINE_HZ,
    MOST_STARTS = 4,
    MOST_REPEATS = 4,
    MOST_PRINTED = 4000,
    LONGEST_PROMPT = 16,
};

static bool is_prompt(const char *line)
{
    size_t length = strlen(line);
    return length >= 2 && length <= LONGEST_PROMPT && line[length - 1] == '>' &&
           isalnum((unsigned char)line[0]) && isalnum((unsigned char)line[length - 2]);
}

static void hear_character(boot_watch_t *watch, uint8_t character, tstates_t now)
{
    size_t length = strlen(watch->line);
    if (character == '\n' && length > 0) {
        watch->repeats = strcmp(watch->line, watch->last_line) == 0 ? watch->repeats + 1 : 0;
        memcpy(watch->last_line, watch->line, sizeof watch->line);
        watch->line[0] = '\0';
    } else if (isprint(character) && (character != ' ' || length > 0)) {
        watch->is_submitted = watch->is_submitted || (isalpha(character) && is_prompt(watch->line));
        watch->last_mark = character == ' ' ? watch->last_mark : character;
        if (length + 1 < sizeof watch->line) {
            watch->line[length] = (char)character;
            watch->line[length + 1] = '\0';
        }
        watch->progress_at = ++watch->printed <= MOST_PRINTED ? now : watch->progress_at;
    }
}

static void hear_read(boot_watch_t *watch, const computer_t *computer)
{
    const bios_t *bios = &computer->bios;
    unsigned place = (bios->drive * 1021U + bios->track * 131U + bios->sector) % BOOT_PLACES;
    uint8_t bit = (uint8_t)(1U << place % 8);
    if (!(watch->places_read[place / 8] & bit)) {
        watch->progress_at = computer_now(computer);
        watch->places++;
        watch->repeats = 0; /* a directory may well list one name many times */
    }
    watch->places_read[place / 8] |= bit;
}

static void hear_return(boot_watch_t *watch, const computer_t *computer, const event_t *event)
{
    const z80_t *cpu = &computer->machine.cpu;
    if (event->value <= BIOS_WBOOT) {
        watch->progress_at = computer_now(computer);
    } else if (event->value == BIOS_SELDSK && cpu->hl == 0 && event->drive < BIOS_DRIVES) {
        problem_set(&watch->failure, "it selects drive %c, which %s", 'A' + event->drive,
                    medium_dpb(&computer->bios.drives[event->drive].medium)
                        ? "has tables too large for the room that it leaves"
                        : "is empty");
    } else if (event->value == BIOS_SELDSK && cpu->hl == 0) {
        problem_set(&watch->failure, "it selects drive number %u, which there cannot be",
                    event->drive);
    } else if (event->value == BIOS_READ || event->value == BIOS_WRITE) {
        if (cpu->a != 0 && !watch->failure.text[0]) {
            problem_set(&watch->failure, "it cannot %s track %u sector %u",
                        event->value == BIOS_READ ? "read" : "write", computer->bios.track,
                        computer->bios.sector);
        }
        watch->has_read = watch->has_read || cpu->a == 0;
        hear_read(watch, computer);
    }
}

void boot_watch_hear(boot_watch_t *watch, const computer_t *computer, const event_t *event)
{
    if (event->kind == EVENT_CONSOLE) {
        hear_character(watch, event->value & 0x7F, computer_now(computer));
    } else if (event->kind == EVENT_NOTICE &&
               (watch->last_call == BIOS_READ || watch->last_call == BIOS_WRITE)) {
        problem_set(&watch->failure, "%s", event->text);
    } else if (event->kind == EVENT_BIOS_RETURN && computer->bios.installed) {
        hear_return(watch, computer, event);
    } else if (event->kind == EVENT_BIOS_CALL) {
        watch->stray = watch->stray.kind ? watch->stray : stray_in_event(computer, event);
        watch->call_before_start =
            event->value <= BIOS_WBOOT ? watch->last_call : watch->call_before_start;
        watch->starts += event->value <= BIOS_WBOOT;
        watch->last_call = (bios_entry_t)event->value;
        watch->has_called = true;
    }
}

static const char *last_words(const boot_watch_t *watch)
{
    return watch->line[0] ? watch->line : watch->last_line;
}

static void add_circumstances(const boot_watch_t *watch, bool with_last_call, problem_t *why)
{
    problem_t more = {""};
    problem_t stray;
    if (watch->failure.text[0]) {
        problem_set(&more, " (%s)", watch->failure.text);
    } else if (watch->stray.kind) {
        stray_describe(watch->stray, &stray);
        problem_set(&more, "; it %s, which only its maker's has", stray.text);
    } else if (with_last_call && watch->has_called) {
        problem_set(&more, "; its last BIOS call was %s", bios_entry_name(watch->last_call));
    }
    if (why) {
        problem_t first = *why;
        problem_set(why, "%s%s", first.text, more.text);
    }
}

static const char *part_at(const computer_t *computer, unsigned address)
{
    const system_t *layout = &computer->bios.system.layout;
    return !computer->bios.installed      ? ""
           : address >= layout->bios      ? " in the BIOS"
           : address >= layout->bdos      ? " in its BDOS"
           : layout->kind == SYSTEM_CPM_3 ? ""
           : address >= layout->ccp       ? " in its CCP"
                                          : ", outside its system";
}

static void describe_loop(const boot_watch_t *watch, const computer_t *computer, problem_t *why)
{
    const machine_t *machine = &computer->machine;
    unsigned address =
        computer->bios.call.active ? guest_word(machine, machine->cpu.sp) : machine->cpu.pc;
    problem_t port = {""};
    if (watch->port.kind) {
        stray_describe(watch->port, &port);
    }
    problem_set(why, "it loops at %04Xh%s%s%s", address, part_at(computer, address),
                watch->port.kind ? ", where it " : "", port.text);
}

static tstates_t last_progress(const boot_watch_t *watch, const computer_t *computer)
{
    tstates_t last = later_time(watch->progress_at, watch->began_at);
    /* Our BIOS may be a long time over one bad sector. Under another, the drives show all. */
    bool is_loading = computer->bios.call.active && computer->bios.call.entry <= BIOS_WBOOT;
    bool is_transferring =
        (is_loading || computer->bios.driver.stage != DRIVER_IDLE) && watch->failure.text[0] == 0;
    for (unsigned drive = 0; (is_transferring || !computer->bios.installed) && drive < BIOS_DRIVES;
         drive++) {
        last = later_time(last, machine_drive_last_used(&computer->machine, drive));
    }
    return last;
}

static bool is_stuck(const boot_watch_t *watch, const computer_t *computer,
                     const waiting_t *waiting, problem_t *why)
{
    const machine_t *machine = &computer->machine;
    tstates_t now = computer_now(computer);
    tstates_t patience = !computer->bios.installed        ? NATIVE_PATIENCE
                         : watch->last_call == BIOS_CONST ? POLLING_PATIENCE
                                                          : HOSTED_PATIENCE;
    bool is_in_call = computer->bios.call.active && computer->bios.driver.stage != DRIVER_IDLE;
    if (waiting_reason(waiting, computer) == WAIT_HALTED) {
        unsigned address = (uint16_t)(machine->cpu.pc - 1);
        problem_set(why, "it halts at %04Xh%s", address, part_at(computer, address));
    } else if (watch->repeats >= MOST_REPEATS || (watch->starts > MOST_STARTS && watch->repeats)) {
        problem_set(why, "it prints \"%s\" again and again", watch->last_line);
    } else if (watch->starts > MOST_STARTS) {
        problem_set(why, "it starts again and again, last after a call of %s",
                    bios_entry_name(watch->call_before_start));
    } else if ((now > last_progress(watch, computer) + patience && !is_in_call) ||
               now > watch->began_at + LONGEST_BOOT) {
        describe_loop(watch, computer, why);
    } else {
        return false;
    }
    add_circumstances(watch, watch->starts <= MOST_STARTS, why);
    return true;
}

boot_state_t boot_watch_judge(boot_watch_t *watch, const computer_t *computer,
                              const waiting_t *waiting, problem_t *why)
{
    watch->port = stray_at_port(computer, &watch->ports_seen);
    if (watch->is_submitted) {
        return BOOT_AT_PROMPT;
    }
    if (computer_waits_for_key(computer) || waiting->sign != WAIT_NONE) {
        watch->progress_at = computer_now(computer);
        return watch->last_mark == '>' ? BOOT_AT_PROMPT : BOOT_ASKS;
    }
    return is_stuck(watch, computer, waiting, why) ? BOOT_STUCK : BOOT_UNDER_WAY;
}

void boot_watch_describe_question(const boot_watch_t *watch, problem_t *why)
{
    if (last_words(watch)[0]) {
        problem_set(why, "it stops at \"%s\"", last_words(watch));
    } else {
        problem_set(why, "it waits for a key without showing a prompt");
    }
    add_circumstances(watch, false, why);
}
