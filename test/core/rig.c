#include "test/core/rig.h"

#include "test/support/support.h"

#include <stdio.h>
#include <string.h>

static void append(rig_log_t *log, z80_cycle_t cycle)
{
    if (log->count < RIG_LOG) {
        log->cycles[log->count++] = cycle;
    }
}

static uint8_t record(rig_t *rig, z80_cycle_kind_t kind, uint16_t address, uint8_t data)
{
    append(&rig->calls, (z80_cycle_t){kind, rig->cpu.now, 0, address, data});
    if (kind == Z80_CYCLE_IN || kind == Z80_CYCLE_OUT) {
        rig->port_digest =
            rig->port_digest * 1000003 + (rig->cpu.now << 24) + address * 256U + data;
        rig->cpu.now += rig->port_waits;
    } else if (kind != Z80_CYCLE_ACKNOWLEDGE) {
        rig->cpu.now += rig->memory_waits;
    }
    return data;
}

static uint8_t on_read(void *context, uint16_t address, z80_read_t kind)
{
    rig_t *rig = context;
    z80_cycle_kind_t cycle = kind == Z80_FETCH ? Z80_CYCLE_FETCH : Z80_CYCLE_READ;
    return record(rig, cycle, address, rig->memory[address]);
}

static void on_write(void *context, uint16_t address, uint8_t value)
{
    rig_t *rig = context;
    rig->memory[address] = record(rig, Z80_CYCLE_WRITE, address, value);
}

static uint8_t on_in(void *context, uint16_t port)
{
    rig_t *rig = context;
    int value = rig->port_value == RIG_HIGH_BYTE ? port >> 8 : rig->port_value;
    return record(rig, Z80_CYCLE_IN, port, (uint8_t)value);
}

static void on_out(void *context, uint16_t port, uint8_t value)
{
    record(context, Z80_CYCLE_OUT, port, value);
}

static uint8_t on_acknowledge(void *context)
{
    rig_t *rig = context;
    return record(rig, Z80_CYCLE_ACKNOWLEDGE, 0, rig->vector);
}

static void on_reti(void *context)
{
    rig_t *rig = context;
    rig->retis++;
}

static void on_trace(void *context, const z80_cycle_t *cycle)
{
    rig_t *rig = context;
    append(&rig->trace, *cycle);
}

void rig_init(rig_t *rig, rig_path_t path)
{
    memset(rig, 0, sizeof *rig);
    rig->port_value = RIG_HIGH_BYTE;
    rig->bus = (z80_bus_t){
        .flat = path == PATH_FLAT ? rig->memory : NULL,
        .context = rig,
        .read = on_read,
        .write = on_write,
        .in = on_in,
        .out = on_out,
        .acknowledge = on_acknowledge,
        .reti = on_reti,
        .trace = path == PATH_TRACED ? on_trace : NULL,
    };
    for (size_t page = 0; page < Z80_PAGES && (path == PATH_PAGES || path == PATH_TRACED); page++) {
        rig->bus.read_page[page] = rig->bus.write_page[page] = &rig->memory[page * Z80_PAGE_SIZE];
    }
}

void rig_load(rig_t *rig, rig_path_t path, const uint8_t *code, size_t size)
{
    rig_init(rig, path);
    memcpy(&rig->memory[RIG_START], code, size);
    rig->cpu = (z80_t){.pc = RIG_START, .sp = RIG_STACK, .im = 1, .iff1 = true, .iff2 = true};
}

unsigned rig_step(rig_t *rig)
{
    tstates_t start = rig->cpu.now;
    z80_run(&rig->cpu, &rig->bus, start + 1);
    return (unsigned)(rig->cpu.now - start);
}

void rig_run(rig_t *rig, tstates_t until)
{
    while (rig->cpu.now < until) {
        z80_run(&rig->cpu, &rig->bus, until);
    }
}

uint16_t rig_word(const rig_t *rig, uint16_t address)
{
    return (uint16_t)(rig->memory[address] | rig->memory[(uint16_t)(address + 1)] << 8);
}

/* Values at the edges come often, since that is where flags and addresses go wrong. */
static uint8_t random_byte(uint64_t *seed)
{
    static const uint8_t edges[] = {0x00, 0x00, 0x01, 0x0F, 0x7F, 0x80, 0xFF, 0xFF};
    uint32_t choice = random_below(seed, 512);
    return choice < 256 ? (uint8_t)choice : edges[choice % sizeof edges];
}

void randomize_registers(z80_t *cpu, uint64_t *seed)
{
    uint8_t *const bytes[] = {&cpu->a, &cpu->f, &cpu->i, &cpu->r};
    uint16_t *const words[] = {&cpu->bc,     &cpu->de,     &cpu->hl,     &cpu->ix,
                               &cpu->iy,     &cpu->sp,     &cpu->pc,     &cpu->wz,
                               &cpu->alt_af, &cpu->alt_bc, &cpu->alt_de, &cpu->alt_hl};
    *cpu = (z80_t){.now = cpu->now, .im = (uint8_t)random_below(seed, 3)};
    cpu->iff1 = cpu->iff2 = random_below(seed, 2);
    for (size_t i = 0; i < sizeof bytes / sizeof *bytes; i++) {
        *bytes[i] = random_byte(seed);
    }
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        *words[i] = random_byte(seed);
        *words[i] |= (uint16_t)(random_byte(seed) << 8);
    }
}

cpu_text_t describe_cpu(const z80_t *cpu)
{
    cpu_text_t line;
    snprintf(line.text, sizeof line.text,
             "af=%02x%02x bc=%04x de=%04x hl=%04x ix=%04x iy=%04x sp=%04x pc=%04x wz=%04x "
             "alt=%04x,%04x,%04x,%04x ir=%02x%02x q=%02x im=%d iff=%d%d after=%d%d%d latched=%02x "
             "halted=%d int=%d nmi=%d now=%llu",
             cpu->a, cpu->f, cpu->bc, cpu->de, cpu->hl, cpu->ix, cpu->iy, cpu->sp, cpu->pc, cpu->wz,
             cpu->alt_af, cpu->alt_bc, cpu->alt_de, cpu->alt_hl, cpu->i, cpu->r, cpu->q, cpu->im,
             cpu->iff1, cpu->iff2, cpu->after_ei, cpu->after_ld_ir, cpu->after_retn, cpu->latched,
             cpu->halted, cpu->int_line, cpu->nmi_pending, (unsigned long long)cpu->now);
    return line;
}

void require_same_cpu(const char *name, const z80_t *found, const z80_t *expected)
{
    cpu_text_t ours = describe_cpu(found);
    cpu_text_t theirs = describe_cpu(expected);
    REQUIRE(strcmp(ours.text, theirs.text) == 0, "%s:\nfound    %s\nexpected %s", name, ours.text,
            theirs.text);
}
