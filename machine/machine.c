#include "machine/board.h"

#include <string.h>

/* Within a frame. */
enum {
    INTERRUPT_END = 40,
    SYNC_START = 240 * MACHINE_LINE_TSTATES,
    SYNC_END = 256 * MACHINE_LINE_TSTATES,
};

/* The 8272 triggers the first channel, and each of the first three the next thing in the chain. */
enum { FDC_CHANNEL = 0, TERMINAL_COUNT_CHANNEL = 2, SYNC_CHANNEL = 3 };

_Static_assert((int)FDC_MILLISECOND == (int)MACHINE_MILLISECOND, "the 8272 shares the clock");

static void zero_count(machine_t *machine, unsigned channel, tstates_t now)
{
    for (; channel < TERMINAL_COUNT_CHANNEL; channel++) {
        if (!ctc_edge(&machine->ctc, channel + 1, true, now) &&
            !ctc_edge(&machine->ctc, channel + 1, false, now)) {
            return;
        }
    }
    if (channel == TERMINAL_COUNT_CHANNEL) {
        fdc_terminal_count(&machine->fdc, now);
    }
}

static void trigger(machine_t *machine, unsigned channel, bool rising, tstates_t now)
{
    if (ctc_listens(&machine->ctc, channel)) {
        if (ctc_edge(&machine->ctc, channel, rising, now)) {
            zero_count(machine, channel, now);
        }
        machine->ctc_event = ctc_next_event(&machine->ctc);
    }
}

static void find_next_event(machine_t *machine)
{
    machine->next_event = earlier_time(fdc_next_event(&machine->fdc),
                                       earlier_time(machine->ctc_event, machine->frame_event));
}

void board_fdc_changed(machine_t *machine, tstates_t now)
{
    bool line = fdc_interrupt(&machine->fdc);
    if (line != machine->fdc_line) {
        machine->fdc_line = line;
        trigger(machine, FDC_CHANNEL, line, now);
    }
    find_next_event(machine);
}

/* The first time after `now` at which a frame reaches `offset`. */
static tstates_t next_in_frame(tstates_t now, unsigned offset)
{
    tstates_t time = now - now % MACHINE_FRAME_TSTATES + offset;
    return time > now ? time : time + MACHINE_FRAME_TSTATES;
}

/* The frame makes events only while something depends on it. */
void board_schedule(machine_t *machine, tstates_t now)
{
    tstates_t next =
        machine->power_on_hold ? machine->powered_at + POWER_ON_HOLD_TIME : MACHINE_NEVER;
    if (ctc_listens(&machine->ctc, SYNC_CHANNEL)) {
        next = earlier_time(next, next_in_frame(now, SYNC_START));
        next = earlier_time(next, next_in_frame(now, SYNC_END));
    }
    if (machine->map == MAP_BASIC) {
        next = earlier_time(next, next_in_frame(now, 0));
        next = earlier_time(next, next_in_frame(now, INTERRUPT_END));
    }
    machine->frame_interrupt =
        machine->map == MAP_BASIC && now % MACHINE_FRAME_TSTATES < INTERRUPT_END;
    machine->frame_event = next;
    machine->ctc_event = ctc_next_event(&machine->ctc);
    find_next_event(machine);
}

void board_write_ctc(machine_t *machine, unsigned channel, uint8_t value)
{
    tstates_t now = machine->cpu.now;
    if (ctc_write(&machine->ctc, channel, value, now)) {
        zero_count(machine, channel, now);
    }
    board_schedule(machine, now);
}

static void run_timed_event(machine_t *machine, tstates_t now)
{
    tstates_t offset = now % MACHINE_FRAME_TSTATES;
    for (unsigned channel = 0; channel < CTC_CHANNELS; channel++) {
        if (ctc_expire(&machine->ctc, channel, now)) {
            zero_count(machine, channel, now);
        }
    }
    if (now == machine->frame_event && (offset == SYNC_START || offset == SYNC_END)) {
        trigger(machine, SYNC_CHANNEL, offset == SYNC_START, now);
    }
    if (now >= machine->powered_at + POWER_ON_HOLD_TIME) {
        machine->power_on_hold = false;
    }
    board_schedule(machine, now);
}

void board_run_events(machine_t *machine)
{
    while (machine->next_event <= machine->cpu.now) {
        tstates_t now = machine->next_event;
        if (now == fdc_next_event(&machine->fdc)) {
            fdc_run_event(&machine->fdc);
            board_fdc_changed(machine, now);
        } else {
            run_timed_event(machine, now);
        }
    }
}

static bool interrupt_line(const machine_t *machine)
{
    return machine->frame_interrupt || ctc_interrupt(&machine->ctc);
}

static uint8_t acknowledge(void *context)
{
    machine_t *machine = context;
    board_refresh_cycle(machine);
    return ctc_interrupt(&machine->ctc) ? ctc_acknowledge(&machine->ctc) : FLOATING_BUS;
}

static void return_from_interrupt(void *context)
{
    machine_t *machine = context;
    ctc_reti(&machine->ctc);
}

/* A small ROM repeats through its socket. An empty socket floats. */
static void fit_rom(uint8_t *socket, const uint8_t *rom, size_t size)
{
    size_t period = 2048;
    while (period < size && period < MACHINE_BANK_SIZE) {
        period *= 2;
    }
    for (size_t i = 0; i < MACHINE_BANK_SIZE; i++) {
        socket[i] = rom && i % period < size ? rom[i % period] : FLOATING_BUS;
    }
}

void machine_init(machine_t *machine, const machine_config_t *config)
{
    memset(machine, 0, sizeof *machine);
    machine->board = config->board;
    machine->menu = config->menu;
    machine->bus = (z80_bus_t){
        .context = machine,
        .read = board_read,
        .write = board_write,
        .in = board_in,
        .out = board_out,
        .acknowledge = acknowledge,
        .reti = return_from_interrupt,
    };
    fit_rom(machine->boot_rom, config->boot_rom, config->boot_rom_size);
    fit_rom(machine->basic_rom, config->basic_rom, config->basic_rom_size);
    keyboard_init(&machine->keyboard);
    serial_init(&machine->serial);
    fdc_init(&machine->fdc);
    machine_power_on(machine);
}

void machine_power_on(machine_t *machine)
{
    bool plain = machine->board == BOARD_PLAIN;
    board_draw_beam(machine);
    memset(machine->ram, 0, sizeof machine->ram);
    z80_power_on(&machine->cpu);
    machine->map = plain ? MAP_CPM : MAP_STARTUP;
    board_set_ppi_mode(machine, plain ? PPI_USUAL_MODE : PPI_RESET_MODE);
    machine_reset(machine);
}

/* The button leaves the map and the 8255 alone. In the startup map it starts the ROM again. */
void machine_reset(machine_t *machine)
{
    tstates_t now = machine->cpu.now;
    z80_reset(&machine->cpu);
    machine->cpu.int_line = false;
    ctc_reset(&machine->ctc);
    fdc_reset(&machine->fdc);
    machine->fdc_line = false;
    machine->power_on_hold = machine->map == MAP_STARTUP;
    if (machine->power_on_hold) {
        machine->powered_at = now;
    }
    machine->map_switch_due = false;
    machine->watch_hit = false;
    board_map_memory(machine);
    board_schedule(machine, now);
}

/* Brings the devices and the CPU's inputs up to the CPU's time. */
static void settle(machine_t *machine)
{
    board_catch_up(machine);
    machine->cpu.int_line = interrupt_line(machine);
    if (machine->board != BOARD_PLAIN) {
        board_check_r(machine);
    }
}

static void advance_typist(machine_t *machine)
{
    if (machine->keyboard.pausing) {
        keyboard_advance(&machine->keyboard, machine->cpu.now);
    }
}

machine_stop_t machine_run(machine_t *machine, tstates_t until)
{
    bool at_stop = false;
    machine->trapped = false;
    settle(machine);
    while (machine->cpu.now < until && !machine->trapped && !machine->watch_hit && !at_stop) {
        at_stop = z80_run(&machine->cpu, &machine->bus, earlier_time(until, machine->next_event));
        if (machine->read_fe) {
            board_detect_loader(machine);
        }
        settle(machine);
    }
    advance_typist(machine);
    if (machine->trapped) {
        return MACHINE_TRAP; /* a watchpoint on the same instruction ends the next run */
    }
    at_stop |= machine->watch_hit;
    machine->watch_hit = false;
    return at_stop ? MACHINE_BREAK : MACHINE_TIME_UP;
}

void machine_idle(machine_t *machine, tstates_t until)
{
    if (until != MACHINE_NEVER) {
        machine->cpu.now = later_time(machine->cpu.now, until);
    }
    board_catch_up(machine);
    advance_typist(machine);
}

tstates_t machine_next_event(const machine_t *machine)
{
    return machine->next_event;
}

bool machine_interrupt_due(const machine_t *machine)
{
    z80_t cpu = machine->cpu;
    cpu.int_line = interrupt_line(machine);
    return z80_interrupt_due(&cpu);
}

void machine_insert(machine_t *machine, unsigned drive, disk_t *disk, bool write_protected)
{
    if (drive < MACHINE_DRIVES) {
        board_catch_up(machine);
        fdc_insert(&machine->fdc, drive, disk, write_protected, machine->cpu.now);
        board_fdc_changed(machine, machine->cpu.now);
    }
}

tstates_t machine_drive_last_used(const machine_t *machine, unsigned drive)
{
    return drive < MACHINE_DRIVES ? machine->fdc.drives[drive].last_used : 0;
}

void machine_set_stops(machine_t *machine, const uint8_t *stops)
{
    machine->bus.stops = stops;
    board_map_memory(machine);
}

void machine_set_watch(machine_t *machine, machine_watch_t *watch, void *context)
{
    machine->watch = watch;
    machine->watch_context = context;
    machine->watch_hit = false;
    board_map_memory(machine);
}
