/* Machine cycles that call the bus or the trace. */
#include "core/run.h"

enum { REFRESH_TSTATES = 2, FLOATING_BUS = 0xFF };

static const struct {
    uint8_t strobe; /* T-states from the start of the cycle */
    uint8_t length; /* without the refresh */
} timings[] = {
    [Z80_CYCLE_FETCH] = {MEMORY_STROBE, FETCH_TSTATES - REFRESH_TSTATES},
    [Z80_CYCLE_ACKNOWLEDGE] = {2, ACKNOWLEDGE_TSTATES - REFRESH_TSTATES},
    [Z80_CYCLE_READ] = {MEMORY_STROBE, MEMORY_TSTATES},
    [Z80_CYCLE_WRITE] = {MEMORY_STROBE, MEMORY_TSTATES},
    [Z80_CYCLE_IN] = {2, PORT_TSTATES},
    [Z80_CYCLE_OUT] = {2, PORT_TSTATES},
};

static inline uint8_t read_memory(const z80_run_t *run, uint16_t address, z80_read_t kind)
{
    const z80_bus_t *bus = run->bus;
    if (bus->flat) {
        return bus->flat[address];
    }
    const uint8_t *page = bus->read_page[address >> Z80_PAGE_SHIFT];
    if (!page && (page = bus->shared.read_page[address >> Z80_PAGE_SHIFT]) != NULL) {
        run->cpu->now += z80_slot_wait(&bus->shared, run->cpu->now);
    }
    return page ? page[address % Z80_PAGE_SIZE] : bus->read(bus->context, address, kind);
}

static inline void write_memory(const z80_run_t *run, uint16_t address, uint8_t data)
{
    const z80_bus_t *bus = run->bus;
    uint8_t *page = bus->write_page[address >> Z80_PAGE_SHIFT];
    if (bus->flat) {
        bus->flat[address] = data;
    } else if (page) {
        page[address % Z80_PAGE_SIZE] = data;
    } else if ((page = bus->shared.write_page[address >> Z80_PAGE_SHIFT]) != NULL) {
        run->cpu->now += z80_slot_wait(&bus->shared, run->cpu->now);
        page[address % Z80_PAGE_SIZE] = data;
    } else {
        bus->write(bus->context, address, data);
    }
}

INLINE uint8_t transfer(z80_run_t *run, z80_cycle_kind_t kind, uint16_t address, uint8_t data)
{
    const z80_bus_t *bus = run->bus;
    switch (kind) {
    case Z80_CYCLE_FETCH:
        return read_memory(run, address, Z80_FETCH);
    case Z80_CYCLE_READ:
        return read_memory(run, address, Z80_READ);
    case Z80_CYCLE_WRITE:
        write_memory(run, address, data);
        return data;
    case Z80_CYCLE_IN:
        run->bus->nothing_changed = false;
        data = bus->in(bus->context, address);
        run->finished |= !bus->nothing_changed;
        return data;
    case Z80_CYCLE_OUT:
        run->finished = true;
        bus->out(bus->context, address, data);
        return data;
    default:
        run->finished = true;
        return bus->acknowledge ? bus->acknowledge(bus->context) : FLOATING_BUS;
    }
}

INLINE uint8_t strobe(z80_run_t *run, z80_cycle_kind_t kind, uint16_t address, uint8_t data)
{
    run->cpu->now += timings[kind].strobe;
    data = transfer(run, kind, address, data);
    run->cpu->now -= timings[kind].strobe;
    run->finished |= run->bus->stop_requested;
    return data;
}

/* The cycle runs from the end of the last one to `end`. */
static void report(z80_run_t *run, z80_cycle_kind_t kind, uint16_t address, uint8_t data,
                   tstates_t end)
{
    z80_cycle_t cycle = {kind, run->traced, (unsigned)(end - run->traced), address, data};
    run->traced = end;
    run->traced_address = address;
    if (run->bus->trace) {
        run->bus->trace(run->bus->context, &cycle);
    }
}

void z80_trace_internal(z80_run_t *run, tstates_t until)
{
    if (run->bus->trace && run->traced < until) {
        report(run, Z80_CYCLE_INTERNAL, run->traced_address, 0, until);
    }
}

static void trace_cycle(z80_run_t *run, z80_cycle_kind_t kind, uint16_t address, uint8_t data)
{
    const z80_t *cpu = run->cpu;
    tstates_t end = cpu->now + timings[kind].length;
    report(run, kind, address, data, end);
    if (kind == Z80_CYCLE_FETCH || kind == Z80_CYCLE_ACKNOWLEDGE) {
        report(run, Z80_CYCLE_REFRESH, (uint16_t)(cpu->i << 8 | cpu->r), 0, end + REFRESH_TSTATES);
    }
}

uint8_t z80_cycle(z80_run_t *run, z80_cycle_kind_t kind, uint16_t address, uint8_t data)
{
    z80_trace_internal(run, run->cpu->now);
    data = strobe(run, kind, address, data);
    if (run->bus->trace) {
        trace_cycle(run, kind, address, data);
    }
    return data;
}

/* Ports and shared code are common, so a cycle that is not traced has a short way of its own. */
z80_outcome_t z80_clocked_cycle(z80_run_t *run, z80_cycle_kind_t kind, uint16_t address,
                                uint8_t data, z80_clock_t clock)
{
    store_clock(run, clock);
    data = run->bus->trace ? z80_cycle(run, kind, address, data) : strobe(run, kind, address, data);
    if (run->finished) {
        run->deadline = run->cpu->now;
    }
    return (z80_outcome_t){load_clock(run), data};
}
