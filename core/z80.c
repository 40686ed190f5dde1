/* What happens between instructions: reset, interrupts, HALT and breakpoints.
 *
 *   Response   T-states   Cycles
 *   NMI        11         a fetch of 5 whose byte is ignored, then PC is pushed; to 0066h
 *   IM 0       2 more     an acknowledge of 6 stands in for the first fetch of any instruction
 *   IM 1       13         an acknowledge of 7, then PC is pushed; to 0038h
 *   IM 2       19         the same, then the address is read from I and the acknowledged byte */
#include "core/z80.h"

#include "core/flags.h"
#include "core/run.h"

enum { NMI_ADDRESS = 0x66, IM1_ADDRESS = 0x38 };

/* Far beyond any real run, and far enough below the limit that sums of times cannot wrap. */
#define END_OF_TIME (UINT64_MAX / 2)

void z80_power_on(z80_t *cpu)
{
    *cpu = (z80_t){.a = 0xFF, .f = 0xFF, .int_line = cpu->int_line, .now = cpu->now};
    cpu->bc = cpu->de = cpu->hl = cpu->ix = cpu->iy = cpu->sp = cpu->wz = 0xFFFF;
    cpu->alt_af = cpu->alt_bc = cpu->alt_de = cpu->alt_hl = 0xFFFF;
}

static void forget_last_instruction(z80_t *cpu)
{
    cpu->after_ei = cpu->after_ld_ir = cpu->after_retn = false;
}

void z80_reset(z80_t *cpu)
{
    forget_last_instruction(cpu);
    cpu->pc = 0;
    cpu->i = cpu->r = cpu->q = cpu->im = cpu->latched = 0;
    cpu->iff1 = cpu->iff2 = cpu->halted = cpu->nmi_pending = false;
}

bool z80_interrupt_due(const z80_t *cpu)
{
    return (cpu->nmi_pending ||
            (cpu->int_line && cpu->iff1 && !cpu->after_ei && !cpu->after_retn)) &&
           !cpu->latched;
}

static void count_refreshes(z80_t *cpu, uint64_t count)
{
    cpu->r = (uint8_t)((cpu->r & R_KEPT) | ((cpu->r + count) & R_COUNTER));
}

static uint8_t m1_cycle(z80_run_t *run, z80_cycle_kind_t kind)
{
    uint8_t data = z80_cycle(run, kind, run->cpu->pc, 0);
    run->cpu->now += kind == Z80_CYCLE_FETCH ? FETCH_TSTATES : ACKNOWLEDGE_TSTATES;
    count_refreshes(run->cpu, 1);
    return data;
}

static uint8_t memory_cycle(z80_run_t *run, z80_cycle_kind_t kind, uint16_t address, uint8_t data)
{
    data = z80_cycle(run, kind, address, data);
    run->cpu->now += MEMORY_TSTATES;
    return data;
}

static void push_pc(z80_run_t *run)
{
    z80_t *cpu = run->cpu;
    cpu->now++;
    memory_cycle(run, Z80_CYCLE_WRITE, --cpu->sp, (uint8_t)(cpu->pc >> 8));
    memory_cycle(run, Z80_CYCLE_WRITE, --cpu->sp, (uint8_t)cpu->pc);
}

static void answer_nmi(z80_run_t *run)
{
    z80_t *cpu = run->cpu;
    cpu->nmi_pending = cpu->iff1 = false;
    m1_cycle(run, Z80_CYCLE_FETCH);
    push_pc(run);
    cpu->pc = cpu->wz = NMI_ADDRESS;
}

/* Any further bytes of the instruction are ordinary memory cycles, during which PC stands still. */
static void execute_from_bus(z80_run_t *run, uint8_t opcode)
{
    if (opcode == 0) {
        return; /* NOP, which `latched` cannot hold */
    }
    run->cpu->latched = opcode;
    run->deadline = run->cpu->now;
    run->holding_pc = true;
    z80_interpret_watched(run);
    run->holding_pc = false;
}

static uint16_t read_vector(z80_run_t *run, uint16_t address)
{
    uint8_t low = memory_cycle(run, Z80_CYCLE_READ, address, 0);
    return (uint16_t)(memory_cycle(run, Z80_CYCLE_READ, (uint16_t)(address + 1), 0) << 8 | low);
}

static void answer_int(z80_run_t *run)
{
    z80_t *cpu = run->cpu;
    cpu->iff1 = cpu->iff2 = false;
    uint8_t data = m1_cycle(run, Z80_CYCLE_ACKNOWLEDGE);
    if (cpu->im == 0) {
        execute_from_bus(run, data);
        return;
    }
    push_pc(run);
    cpu->wz = cpu->im == 1 ? IM1_ADDRESS : read_vector(run, (uint16_t)(cpu->i << 8 | data));
    cpu->pc = cpu->wz;
}

static void answer_interrupt(z80_run_t *run)
{
    z80_t *cpu = run->cpu;
    if (cpu->after_ld_ir && !cpu->nmi_pending) {
        cpu->f &= (uint8_t)~FLAG_PV; /* the NMOS chip clears IFF2 before it has been copied */
    }
    forget_last_instruction(cpu);
    cpu->halted = false;
    cpu->q = 0;
    if (cpu->nmi_pending) {
        answer_nmi(run);
    } else {
        answer_int(run);
    }
}

/* A halted CPU fetches the byte after the HALT again and again, and ignores it. */
static void stay_halted(z80_run_t *run, tstates_t until)
{
    z80_t *cpu = run->cpu;
    const z80_bus_t *bus = run->bus;
    forget_last_instruction(cpu);
    if (bus->trace || !(bus->flat || bus->read_page[cpu->pc >> Z80_PAGE_SHIFT])) {
        m1_cycle(run, Z80_CYCLE_FETCH);
        return;
    }
    uint64_t fetches = (until - cpu->now + FETCH_TSTATES - 1) / FETCH_TSTATES;
    cpu->now += fetches * FETCH_TSTATES;
    count_refreshes(cpu, fetches);
}

static inline void run_stretch(z80_run_t *run, tstates_t until)
{
    z80_t *cpu = run->cpu;
    const z80_bus_t *bus = run->bus;
    bool interrupt_waits = cpu->nmi_pending || (cpu->int_line && cpu->iff1);
    tstates_t longest = interrupt_waits ? 1 : LONGEST_STRETCH;
    run->deadline = until - cpu->now < longest ? until : cpu->now + longest;
    forget_last_instruction(cpu);
    if (bus->flat && !bus->stops && !bus->trace) {
        z80_interpret_plain(run);
    } else {
        z80_interpret_watched(run);
    }
}

bool z80_run(z80_t *cpu, z80_bus_t *bus, tstates_t until)
{
    z80_run_t run = {.cpu = cpu, .bus = bus, .traced = cpu->now};
    bool at_stop = false;
    until = until < END_OF_TIME ? until : END_OF_TIME;
    run.landing = bus->landing != 0 ? bus->landing : UINT16_MAX + 1U;
    bus->stop_requested = bus->landed = false;
    while (cpu->now < until && !run.finished && !at_stop) {
        if (RARELY(z80_interrupt_due(cpu))) {
            answer_interrupt(&run);
        } else if (cpu->halted) {
            stay_halted(&run, until);
        } else {
            run_stretch(&run, until);
        }
        if (run.trapped) {
            run.trapped = false;
            run.finished |= !bus->trap(bus->context, run.finished ? 0 : until);
        }
        at_stop = bus->stops && bus->stops[cpu->pc] && !cpu->halted && !cpu->latched;
    }
    if (bus->trace) {
        z80_trace_internal(&run, cpu->now);
    }
    return at_stop;
}

void z80_archive(z80_t *cpu, archive_t *archive)
{
    archive_begin(archive, "Z80 ", 1);
    uint8_t *const bytes[] = {&cpu->a, &cpu->f, &cpu->i, &cpu->r, &cpu->q, &cpu->latched};
    uint16_t *const words[] = {&cpu->bc,     &cpu->de,     &cpu->hl,     &cpu->ix,
                               &cpu->iy,     &cpu->sp,     &cpu->pc,     &cpu->wz,
                               &cpu->alt_af, &cpu->alt_bc, &cpu->alt_de, &cpu->alt_hl};
    bool *const bits[] = {&cpu->iff1,       &cpu->iff2,   &cpu->after_ei, &cpu->after_ld_ir,
                          &cpu->after_retn, &cpu->halted, &cpu->int_line, &cpu->nmi_pending};
    for (size_t i = 0; i < sizeof bytes / sizeof *bytes; i++) {
        ARCHIVE(archive, *bytes[i], UINT8_MAX);
    }
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        ARCHIVE(archive, *words[i], UINT16_MAX);
    }
    for (size_t i = 0; i < sizeof bits / sizeof *bits; i++) {
        ARCHIVE(archive, *bits[i], 1);
    }
    ARCHIVE(archive, cpu->im, 2);
    ARCHIVE(archive, cpu->now, END_OF_TIME / 2);
    bool in_prefixes = cpu->latched == PREFIX_IX || cpu->latched == PREFIX_IY;
    archive_require(archive, !cpu->latched || (in_prefixes && !cpu->halted));
    archive_end(archive);
}
