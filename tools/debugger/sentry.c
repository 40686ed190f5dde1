#include "tools/debugger/sentry.h"

#include "bios/routines.h"
#include "tools/trace/bdos.h"

#include <fnmatch.h>
#include <string.h>

enum { CCP_ROOM = 0x1000 }; /* below the BDOS */
enum { PREFIX_CB = 0xCB, PREFIX_DD = 0xDD, PREFIX_ED = 0xED, PREFIX_FD = 0xFD };

bool is_between_steps(const computer_t *computer)
{
    const z80_t *cpu = &computer->machine.cpu;
    return !computer->bios.call.active && !cpu->halted && !cpu->latched;
}

tstates_t step_limit(const computer_t *computer)
{
    const machine_t *machine = &computer->machine;
    const bios_call_t *call = &computer->bios.call;
    tstates_t soonest = computer_now(computer) + 1;
    if (call->active && call->wait == BIOS_RUNNING) {
        return later_time(soonest, call->resume_at);
    }
    bool rests = (call->active || machine->cpu.halted) && !machine_interrupt_due(machine);
    return rests ? later_time(soonest, machine_next_event(machine)) : soonest;
}

/* The session also replays for itself, to try keys out. */
static bool is_off_duty(const sentry_t *sentry)
{
    return sentry->session->replaying && !history_in_past(sentry->history);
}

/* The first access of a step is the one that is told, with the last value that its byte got. */
static void note(sentry_t *sentry, hit_t hit)
{
    hit_t *pending = &sentry->pending;
    if (!pending->breakpoint) {
        *pending = hit;
    } else if (pending->breakpoint == hit.breakpoint && pending->address == hit.address &&
               pending->wrote && hit.wrote) {
        pending->value = hit.value;
    }
}

static bool covers(const breakpoint_t *breakpoint, uint16_t address)
{
    if (breakpoint->kind == BREAK_PORT && breakpoint->address <= UINT8_MAX) {
        address &= UINT8_MAX;
    }
    return (uint16_t)(address - breakpoint->address) < breakpoint->length;
}

static bool note_access(sentry_t *sentry, break_kind_t kind, hit_t hit)
{
    const computer_t *computer = &sentry->session->computer;
    for (size_t i = 0; i < sentry->armed_count; i++) {
        const breakpoint_t *breakpoint = &sentry->armed[i];
        if (breakpoint->kind == kind && covers(breakpoint, hit.address) &&
            breakpoint->accesses & (hit.wrote ? BREAK_ON_WRITE : BREAK_ON_READ)) {
            hit.breakpoint = breakpoint;
            hit.instruction = sentry->instruction;
            hit.entry = computer->bios.call.entry;
            hit.old_value = machine_peek(&computer->machine, hit.address);
            note(sentry, hit);
            return true;
        }
    }
    return false;
}

/* The registers are stale during an access, so fetches tell which instruction makes it. */
static void follow_fetch(sentry_t *sentry, uint16_t address, uint8_t opcode)
{
    uint8_t last = sentry->prefix;
    if (!last) {
        sentry->instruction = address;
    }
    bool leads_on = opcode == PREFIX_DD || opcode == PREFIX_FD || opcode == PREFIX_ED ||
                    (opcode == PREFIX_CB && !last);
    sentry->prefix = leads_on && last != PREFIX_CB && last != PREFIX_ED ? opcode : 0;
}

static bool watch(void *context, machine_access_t access, uint16_t address, uint8_t value)
{
    sentry_t *sentry = context;
    if (is_off_duty(sentry)) {
        return false;
    }
    if (access == ACCESS_FETCH) {
        follow_fetch(sentry, address, value);
        return false;
    }
    hit_t hit = {
        .wrote = access != ACCESS_READ && access != ACCESS_IN, .address = address, .value = value};
    if (access == ACCESS_POKE) {
        hit.agent = sentry->session->computer.bios.call.active ? BY_BIOS : BY_USER;
    }
    bool is_port = access == ACCESS_IN || access == ACCESS_OUT;
    return note_access(sentry, is_port ? BREAK_PORT : BREAK_MEMORY, hit);
}

static bool agrees(int wanted, unsigned value)
{
    return wanted == BREAK_ANY || (unsigned)wanted == value;
}

static bool note_sector(sentry_t *sentry, hit_t hit)
{
    for (size_t i = 0; i < sentry->armed_count; i++) {
        const breakpoint_t *breakpoint = &sentry->armed[i];
        if (breakpoint->kind == BREAK_SECTOR && agrees(breakpoint->drive, hit.drive) &&
            agrees(breakpoint->track, hit.track) && agrees(breakpoint->side, hit.side) &&
            (hit.formatted || agrees(breakpoint->sector, hit.sector)) &&
            breakpoint->accesses & (hit.wrote ? BREAK_ON_WRITE : BREAK_ON_READ)) {
            hit.breakpoint = breakpoint;
            hit.entry = sentry->session->computer.bios.call.entry;
            note(sentry, hit);
            return true;
        }
    }
    return false;
}

static void observe(void *context, const fdc_report_t *report)
{
    sentry_t *sentry = context;
    computer_t *computer = &sentry->session->computer;
    bool formatted = report->kind == FDC_REPORT_FORMAT;
    bool wrote = formatted || report->kind == FDC_REPORT_WRITE;
    if (is_off_duty(sentry) || (!wrote && report->kind != FDC_REPORT_READ)) {
        return;
    }
    hit_t hit = {.agent = computer->bios.call.active ? BY_BIOS : BY_CONTROLLER,
                 .wrote = wrote,
                 .formatted = formatted,
                 .drive = report->drive,
                 .track = report->cylinder,
                 .side = report->head,
                 .sector = formatted ? 0 : report->sector->id.number};
    if (note_sector(sentry, hit) && hit.agent == BY_CONTROLLER) {
        computer->machine.watch_hit = true; /* ends the run as a watchpoint does */
    }
}

static void hear_transfer(sentry_t *sentry, bool wrote)
{
    const computer_t *computer = &sentry->session->computer;
    const bios_t *bios = &computer->bios;
    if (bios->drive < MACHINE_DRIVES && bios->drives[bios->drive].medium.volume &&
        computer->machine.cpu.a == 0) {
        note_sector(sentry, (hit_t){.agent = BY_BIOS,
                                    .wrote = wrote,
                                    .drive = bios->drive,
                                    .track = bios->track,
                                    .sector = bios->sector});
    }
    for (unsigned i = 0; wrote && i < RECORD_SIZE; i++) {
        uint16_t address = (uint16_t)(bios->dma + i);
        note_access(sentry, BREAK_MEMORY,
                    (hit_t){.agent = BY_BIOS,
                            .address = address,
                            .value = machine_peek(&computer->machine, address)});
    }
}

static void hear_program_start(sentry_t *sentry)
{
    for (size_t i = 0; i < sentry->armed_count; i++) {
        if (sentry->armed[i].kind == BREAK_PROGRAM) {
            note(sentry, (hit_t){.breakpoint = &sentry->armed[i]});
        }
    }
}

static void set_passing_stops(sentry_t *sentry, bool on)
{
    computer_t *computer = &sentry->session->computer;
    for (unsigned i = 0; i < sentry->waypoint_count; i++) {
        computer_set_stop(computer, sentry->waypoints[i], STOP_OTHER, on);
    }
    if (sentry->has_return_stop) {
        computer_set_stop(computer, sentry->return_stop, STOP_OTHER, on);
    }
}

static void set_return_stop(sentry_t *sentry, bool on)
{
    if (on || sentry->has_return_stop) {
        set_passing_stops(sentry, false);
        sentry->has_return_stop = on;
        sentry->return_stop = sentry->session->computer.machine.cpu.pc;
        set_passing_stops(sentry, true);
    }
}

void sentry_set_waypoints(sentry_t *sentry, const uint16_t *addresses, unsigned count)
{
    set_passing_stops(sentry, false);
    for (unsigned i = 0; i < count; i++) {
        sentry->waypoints[i] = addresses[i];
    }
    sentry->waypoint_count = count;
    set_passing_stops(sentry, true);
}

void sentry_hear(sentry_t *sentry, const event_t *event)
{
    if (event->kind != EVENT_BIOS_RETURN) {
        return;
    }
    if (event->value == BIOS_READ || event->value == BIOS_WRITE) {
        hear_transfer(sentry, event->value == BIOS_WRITE);
    } else if (event->value == BIOS_START_PROGRAM) {
        hear_program_start(sentry);
    }
    if (sentry->single_steps || sentry->pending.breakpoint) {
        set_return_stop(sentry, true);
    }
}

/* A program starts with a return address in the system, or of 0. For `exec`, the BIOS says when. */
static bool program_is_starting(const computer_t *computer)
{
    const machine_t *machine = &computer->machine;
    unsigned back = peek_word(machine, machine->cpu.sp);
    bool called = back + CCP_ROOM >= peek_word(machine, PAGE_ZERO_BDOS_CALL + 1);
    return machine->cpu.pc == TPA_START && !computer->bios.program.bytes &&
           computer_has_console(computer) && (called || back == 0);
}

static bool name_matches(const char *pattern, const char *name)
{
    char dotted[FCB_NAME_SIZE + 1];
    snprintf(dotted, sizeof dotted, "%s%s", name, strchr(name, '.') ? "" : ".");
    return name[0] && (fnmatch(pattern, name, FNM_CASEFOLD | FNM_NOESCAPE) == 0 ||
                       fnmatch(pattern, dotted, FNM_CASEFOLD | FNM_NOESCAPE) == 0);
}

static bool bdos_call_matches(const breakpoint_t *breakpoint, const machine_t *machine)
{
    if (machine->cpu.pc != PAGE_ZERO_BDOS_CALL ||
        machine_peek(machine, PAGE_ZERO_BDOS_CALL) != OPCODE_JP) {
        return false;
    }
    bdos_call_t call = bdos_call_decode(machine);
    if (breakpoint->kind == BREAK_BDOS) {
        return agrees(breakpoint->function, call.function);
    }
    unsigned drive =
        call.fcb.drive ? call.fcb.drive - 1U : machine_peek(machine, PAGE_ZERO_DRIVE) & 0x0FU;
    return call.has_fcb && agrees(breakpoint->drive, drive) &&
           (name_matches(breakpoint->pattern, call.fcb.name) ||
            name_matches(breakpoint->pattern, call.new_name));
}

static bool is_here(const breakpoint_t *breakpoint, const computer_t *computer)
{
    switch (breakpoint->kind) {
    case BREAK_ADDRESS:
        return computer->machine.cpu.pc == breakpoint->address;
    case BREAK_PROGRAM:
        return program_is_starting(computer);
    case BREAK_BDOS:
    case BREAK_FILE:
        return bdos_call_matches(breakpoint, &computer->machine);
    default:
        return false;
    }
}

static bool condition_holds(const sentry_t *sentry, const breakpoint_t *breakpoint)
{
    uint16_t value = 1;
    scope_t scope = {&sentry->session->computer, sentry->symbols};
    return !breakpoint->condition[0] ||
           !expression_value(&scope, breakpoint->condition, &value, NULL) || value != 0;
}

hit_t sentry_check(sentry_t *sentry)
{
    const computer_t *computer = &sentry->session->computer;
    set_return_stop(sentry, false);
    if (!is_between_steps(computer)) {
        return (hit_t){0};
    }
    hit_t hit = sentry->pending;
    sentry->pending.breakpoint = NULL;
    if (!hit.breakpoint || !condition_holds(sentry, hit.breakpoint)) {
        hit = (hit_t){0};
    }
    hit.time = computer_now(computer);
    for (size_t i = 0; i < sentry->armed_count && hit.time != sentry->checked_at; i++) {
        const breakpoint_t *breakpoint = &sentry->armed[i];
        if (!hit.breakpoint && is_here(breakpoint, computer) &&
            condition_holds(sentry, breakpoint)) {
            hit.breakpoint = breakpoint;
        }
    }
    sentry->checked_at = hit.time;
    return hit;
}

void sentry_start_afresh(sentry_t *sentry)
{
    const computer_t *computer = &sentry->session->computer;
    set_return_stop(sentry, false);
    sentry->pending.breakpoint = NULL;
    sentry->prefix = computer->machine.cpu.latched;
    sentry->checked_at = is_between_steps(computer) ? computer_now(computer) : MACHINE_NEVER;
}

void sentry_arm(sentry_t *sentry, const breakpoint_t *list, size_t count)
{
    computer_t *computer = &sentry->session->computer;
    machine_t *machine = &computer->machine;
    bool watches_bus = false;
    bool watches_disks = false;
    computer_clear_stops(computer, STOP_DEBUGGER);
    for (size_t i = 0; i < count; i++) {
        if (list[i].kind <= BREAK_FILE) {
            computer_set_stop(computer, list[i].address, STOP_DEBUGGER, true);
        }
        watches_bus |= list[i].kind == BREAK_MEMORY || list[i].kind == BREAK_PORT;
        watches_disks |= list[i].kind == BREAK_SECTOR;
    }
    machine_set_watch(machine, watches_bus ? watch : NULL, sentry);
    fdc_remove_observer(&machine->fdc, &sentry->observer);
    sentry->observer = (fdc_observer_t){.report = observe, .context = sentry};
    if (watches_disks) {
        fdc_add_observer(&machine->fdc, &sentry->observer);
    }
    sentry->armed = list;
    sentry->armed_count = count;
    sentry_start_afresh(sentry);
}
