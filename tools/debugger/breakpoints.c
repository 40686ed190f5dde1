#include "tools/debugger/breakpoints.h"

#include "bios/guest.h"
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
static bool is_off_duty(const break_monitor_t *monitor)
{
    return session_is_replaying(monitor->session) && !history_in_past(monitor->history);
}

/* The first access of a step is the one that is told, with the last value that its byte got. */
static void note(break_monitor_t *monitor, hit_t hit)
{
    hit_t *pending = &monitor->pending;
    if (!pending->breakpoint) {
        *pending = hit;
    } else if (pending->breakpoint == hit.breakpoint && pending->address == hit.address &&
               pending->wrote && hit.wrote) {
        pending->value = hit.value;
    }
}

static bool covers(const breakpoint_t *breakpoint, const machine_t *machine, uint16_t address)
{
    if (breakpoint->kind != BREAK_PORT &&
        !guest_sees_bank(machine, (unsigned)breakpoint->bank, address)) {
        return false;
    }
    if (breakpoint->kind == BREAK_PORT && breakpoint->address <= UINT8_MAX) {
        address &= UINT8_MAX;
    }
    return (uint16_t)(address - breakpoint->address) < breakpoint->length;
}

static bool note_access(break_monitor_t *monitor, break_kind_t kind, hit_t hit)
{
    const computer_t *computer = &monitor->session->computer;
    for (size_t i = 0; i < monitor->armed_count; i++) {
        const breakpoint_t *breakpoint = &monitor->armed[i];
        if (breakpoint->kind == kind && covers(breakpoint, &computer->machine, hit.address) &&
            breakpoint->accesses & (hit.wrote ? BREAK_ON_WRITE : BREAK_ON_READ)) {
            hit.breakpoint = breakpoint;
            hit.instruction = monitor->instruction;
            hit.entry = computer->bios.call.entry;
            hit.old_value = machine_peek(&computer->machine, hit.address);
            note(monitor, hit);
            return true;
        }
    }
    return false;
}

/* The registers are stale during an access, so fetches tell which instruction makes it. */
static void follow_fetch(break_monitor_t *monitor, uint16_t address, uint8_t opcode)
{
    uint8_t last = monitor->prefix;
    if (!last) {
        monitor->instruction = address;
    }
    bool leads_on = opcode == PREFIX_DD || opcode == PREFIX_FD || opcode == PREFIX_ED ||
                    (opcode == PREFIX_CB && !last);
    monitor->prefix = leads_on && last != PREFIX_CB && last != PREFIX_ED ? opcode : 0;
}

static bool watch(void *context, machine_access_t access, uint16_t address, uint8_t value)
{
    break_monitor_t *monitor = context;
    if (is_off_duty(monitor)) {
        return false;
    }
    if (access == ACCESS_FETCH) {
        follow_fetch(monitor, address, value);
        return false;
    }
    hit_t hit = {
        .wrote = access != ACCESS_READ && access != ACCESS_IN, .address = address, .value = value};
    if (access == ACCESS_POKE) {
        hit.agent = monitor->session->computer.bios.call.active ? BY_BIOS : BY_USER;
    }
    bool is_port = access == ACCESS_IN || access == ACCESS_OUT;
    return note_access(monitor, is_port ? BREAK_PORT : BREAK_MEMORY, hit);
}

static bool agrees(int wanted, unsigned value)
{
    return wanted == BREAK_ANY || (unsigned)wanted == value;
}

static bool note_sector(break_monitor_t *monitor, hit_t hit)
{
    for (size_t i = 0; i < monitor->armed_count; i++) {
        const breakpoint_t *breakpoint = &monitor->armed[i];
        if (breakpoint->kind == BREAK_SECTOR && agrees(breakpoint->drive, hit.drive) &&
            agrees(breakpoint->track, hit.track) && agrees(breakpoint->side, hit.side) &&
            (hit.formatted || agrees(breakpoint->sector, hit.sector)) &&
            breakpoint->accesses & (hit.wrote ? BREAK_ON_WRITE : BREAK_ON_READ)) {
            hit.breakpoint = breakpoint;
            hit.entry = monitor->session->computer.bios.call.entry;
            note(monitor, hit);
            return true;
        }
    }
    return false;
}

static void observe(void *context, const fdc_report_t *report)
{
    break_monitor_t *monitor = context;
    computer_t *computer = &monitor->session->computer;
    bool formatted = report->kind == FDC_REPORT_FORMAT;
    bool wrote = formatted || report->kind == FDC_REPORT_WRITE;
    if (is_off_duty(monitor) || (!wrote && report->kind != FDC_REPORT_READ)) {
        return;
    }
    hit_t hit = {.agent = computer->bios.call.active ? BY_BIOS : BY_CONTROLLER,
                 .wrote = wrote,
                 .formatted = formatted,
                 .drive = report->drive,
                 .track = report->cylinder,
                 .side = report->head,
                 .sector = formatted ? 0 : report->sector->id.number};
    if (note_sector(monitor, hit) && hit.agent == BY_CONTROLLER) {
        computer->machine.watch_hit = true; /* ends the run as a watchpoint does */
    }
}

static void hear_transfer(break_monitor_t *monitor, bool wrote)
{
    computer_t *computer = &monitor->session->computer;
    const bios_t *bios = &computer->bios;
    if (bios->drive < BIOS_DRIVES && !medium_is_floppy(&bios->drives[bios->drive].medium) &&
        computer->machine.cpu.a == 0) {
        note_sector(monitor, (hit_t){.agent = BY_BIOS,
                                     .wrote = wrote,
                                     .drive = bios->drive,
                                     .track = bios->track,
                                     .sector = bios->sector});
    }
    unsigned selected = computer->machine.bank;
    machine_select_bank(&computer->machine, bios->banks.dma);
    for (unsigned i = 0; wrote && i < RECORD_SIZE; i++) {
        uint16_t address = (uint16_t)(bios->dma + i);
        note_access(monitor, BREAK_MEMORY,
                    (hit_t){.agent = BY_BIOS,
                            .address = address,
                            .value = machine_peek(&computer->machine, address)});
    }
    machine_select_bank(&computer->machine, selected);
}

static void hear_program_start(break_monitor_t *monitor)
{
    for (size_t i = 0; i < monitor->armed_count; i++) {
        if (monitor->armed[i].kind == BREAK_PROGRAM) {
            note(monitor, (hit_t){.breakpoint = &monitor->armed[i]});
        }
    }
}

static void set_passing_stops(break_monitor_t *monitor, bool on)
{
    computer_t *computer = &monitor->session->computer;
    for (unsigned i = 0; i < monitor->waypoint_count; i++) {
        computer_set_stop(computer, monitor->waypoints[i], STOP_OTHER, on);
    }
    if (monitor->has_return_stop) {
        computer_set_stop(computer, monitor->return_stop, STOP_OTHER, on);
    }
}

static void set_return_stop(break_monitor_t *monitor, bool on)
{
    if (on || monitor->has_return_stop) {
        set_passing_stops(monitor, false);
        monitor->has_return_stop = on;
        monitor->return_stop = monitor->session->computer.machine.cpu.pc;
        set_passing_stops(monitor, true);
    }
}

void break_monitor_set_waypoints(break_monitor_t *monitor, const uint16_t *addresses,
                                 unsigned count)
{
    set_passing_stops(monitor, false);
    for (unsigned i = 0; i < count; i++) {
        monitor->waypoints[i] = addresses[i];
    }
    monitor->waypoint_count = count;
    set_passing_stops(monitor, true);
}

void break_monitor_hear(break_monitor_t *monitor, const event_t *event)
{
    if (event->kind != EVENT_BIOS_RETURN) {
        return;
    }
    if (event->value == BIOS_READ || event->value == BIOS_WRITE) {
        hear_transfer(monitor, event->value == BIOS_WRITE);
    } else if (event->value == BIOS_START_PROGRAM) {
        hear_program_start(monitor);
    }
    if (monitor->single_steps || monitor->pending.breakpoint) {
        set_return_stop(monitor, true);
    }
}

/* A program starts with a return address in the system, or of 0. For `exec`, the BIOS says when. */
static bool program_is_starting(const computer_t *computer)
{
    const machine_t *machine = &computer->machine;
    unsigned back = guest_word(machine, machine->cpu.sp);
    bool called = back + CCP_ROOM >= guest_bdos_entry(machine);
    /* CP/M 3's CCP runs there too, from the BIOS's stack in page zero. */
    bool is_ccp = guest_scb(&computer->bios) && machine->cpu.sp < TPA_START;
    return machine->cpu.pc == TPA_START && !computer->bios.program.bytes &&
           computer_has_console(computer) && (called || back == 0) && !is_ccp;
}

static bool name_matches(const char *pattern, const char *name)
{
    char dotted[FCB_NAME_SIZE + 1];
    snprintf(dotted, sizeof dotted, "%s%s", name, strchr(name, '.') ? "" : ".");
    return name[0] && (fnmatch(pattern, name, FNM_CASEFOLD | FNM_NOESCAPE) == 0 ||
                       fnmatch(pattern, dotted, FNM_CASEFOLD | FNM_NOESCAPE) == 0);
}

static bool bdos_call_matches(const breakpoint_t *breakpoint, const computer_t *computer)
{
    const machine_t *machine = &computer->machine;
    if (machine->cpu.pc != PAGE_ZERO_BDOS_CALL || !guest_bdos_entry(machine)) {
        return false;
    }
    bdos_call_t call = bdos_call_decode(computer);
    if (breakpoint->kind == BREAK_BDOS) {
        return agrees(breakpoint->function, call.function);
    }
    unsigned drive = call.fcb.drive ? call.fcb.drive - 1U : guest_drive(&computer->bios, machine);
    return call.has_fcb && agrees(breakpoint->drive, drive) &&
           (name_matches(breakpoint->pattern, call.fcb.name) ||
            name_matches(breakpoint->pattern, call.new_name));
}

static bool is_here(const breakpoint_t *breakpoint, const computer_t *computer)
{
    if (!covers(breakpoint, &computer->machine, computer->machine.cpu.pc)) {
        return false;
    }
    switch (breakpoint->kind) {
    case BREAK_ADDRESS:
        return true;
    case BREAK_PROGRAM:
        return program_is_starting(computer);
    case BREAK_BDOS:
    case BREAK_FILE:
        return bdos_call_matches(breakpoint, computer);
    default:
        return false;
    }
}

static bool condition_holds(const break_monitor_t *monitor, const breakpoint_t *breakpoint)
{
    uint16_t value = 1;
    scope_t scope = {&monitor->session->computer, monitor->symbols};
    return !breakpoint->condition[0] ||
           !expression_value(&scope, breakpoint->condition, &value, NULL) || value != 0;
}

hit_t break_monitor_check(break_monitor_t *monitor)
{
    const computer_t *computer = &monitor->session->computer;
    set_return_stop(monitor, false);
    if (!is_between_steps(computer)) {
        return (hit_t){0};
    }
    hit_t hit = monitor->pending;
    monitor->pending.breakpoint = NULL;
    if (!hit.breakpoint || !condition_holds(monitor, hit.breakpoint)) {
        hit = (hit_t){0};
    }
    hit.time = computer_now(computer);
    for (size_t i = 0; i < monitor->armed_count && hit.time != monitor->checked_at; i++) {
        const breakpoint_t *breakpoint = &monitor->armed[i];
        if (!hit.breakpoint && is_here(breakpoint, computer) &&
            condition_holds(monitor, breakpoint)) {
            hit.breakpoint = breakpoint;
        }
    }
    monitor->checked_at = hit.time;
    return hit;
}

void break_monitor_start_afresh(break_monitor_t *monitor)
{
    const computer_t *computer = &monitor->session->computer;
    set_return_stop(monitor, false);
    monitor->pending.breakpoint = NULL;
    monitor->prefix = computer->machine.cpu.latched;
    monitor->checked_at = is_between_steps(computer) ? computer_now(computer) : MACHINE_NEVER;
}

void break_monitor_arm(break_monitor_t *monitor, const breakpoint_t *list, size_t count)
{
    computer_t *computer = &monitor->session->computer;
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
    machine_set_watch(machine, watches_bus ? watch : NULL, monitor);
    fdc_remove_observer(&machine->fdc, &monitor->observer);
    monitor->observer = (fdc_observer_t){.report = observe, .context = monitor};
    if (watches_disks) {
        fdc_add_observer(&machine->fdc, &monitor->observer);
    }
    monitor->armed = list;
    monitor->armed_count = count;
    break_monitor_start_afresh(monitor);
}
