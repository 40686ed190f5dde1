/* The SingleStepTests vectors: registers and memory on every path, and the bus in every T-state. */
#include "test/core/rig.h"
#include "test/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { CASES = 40100, TSTATES = 550255, MAX_CELLS = 6, MAX_TSTATES = 23, NO_DATA = -1 };

typedef struct {
    z80_t cpu;
    struct {
        uint16_t address;
        uint8_t value;
    } cells[MAX_CELLS];
    size_t cell_count;
} state_t;

typedef struct {
    uint16_t address;
    int16_t data;
    char pins[5];
} tstate_t;

typedef struct {
    char name[32];
    state_t before, after;
    uint8_t port_value;
    tstate_t bus[MAX_TSTATES];
    size_t length;
} vector_t;

static long hex(char **cursor)
{
    return strtol(*cursor, cursor, 16);
}

static uint16_t hex_pair(char **cursor)
{
    long high = hex(cursor);
    return (uint16_t)(high << 8 | hex(cursor));
}

static void parse_registers(z80_t *cpu, char *line)
{
    uint16_t *const words[] = {&cpu->ix,     &cpu->iy,     &cpu->alt_af, &cpu->alt_bc,
                               &cpu->alt_de, &cpu->alt_hl, &cpu->wz};
    cpu->pc = hex(&line);
    cpu->sp = hex(&line);
    cpu->a = hex(&line);
    cpu->f = hex(&line);
    cpu->bc = hex_pair(&line);
    cpu->de = hex_pair(&line);
    cpu->hl = hex_pair(&line);
    cpu->i = hex(&line);
    cpu->r = hex(&line);
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        *words[i] = hex(&line);
    }
    cpu->q = hex(&line);
    cpu->after_ld_ir = hex(&line);
    cpu->after_ei = hex(&line);
    cpu->iff1 = hex(&line);
    cpu->iff2 = hex(&line);
    cpu->im = hex(&line);
}

static void parse_cell(state_t *state, char *line)
{
    REQUIRE(state->cell_count < MAX_CELLS, "too many bytes of memory");
    state->cells[state->cell_count].address = hex(&line);
    state->cells[state->cell_count++].value = hex(&line);
}

static void parse_tstate(vector_t *vector, char *line)
{
    REQUIRE(vector->length < MAX_TSTATES, "too many T-states");
    tstate_t *tstate = &vector->bus[vector->length++];
    tstate->address = hex(&line);
    tstate->data = (int16_t)hex(&line);
    memcpy(tstate->pins, line + 1, sizeof tstate->pins - 1);
}

static bool read_vector(gzFile file, vector_t *vector)
{
    char line[160];
    *vector = (vector_t){0};
    while (gzgets(file, line, sizeof line)) {
        char *rest = line + 1;
        switch (line[0]) {
        case 'T':
            sscanf(rest, "%31s", vector->name);
            break;
        case 'I':
        case 'F':
            parse_registers(line[0] == 'I' ? &vector->before.cpu : &vector->after.cpu, rest);
            break;
        case 'M':
        case 'N':
            parse_cell(line[0] == 'M' ? &vector->before : &vector->after, rest);
            break;
        case 'P':
            vector->port_value = (uint8_t)hex_pair(&rest);
            break;
        case 'C':
            parse_tstate(vector, rest);
            break;
        default:
            return true;
        }
    }
    return false;
}

/* How the vectors draw each kind of cycle: its pins, and the T-states of its strobe and data. */
static const struct {
    const char *pins;
    unsigned strobe, data;
} drawings[] = {
    [Z80_CYCLE_FETCH] = {"r-m-", 1, 2}, [Z80_CYCLE_READ] = {"r-m-", 1, 2},
    [Z80_CYCLE_WRITE] = {"-wm-", 1, 1}, [Z80_CYCLE_IN] = {"r--i", 2, 3},
    [Z80_CYCLE_OUT] = {"-w-i", 2, 2},   [Z80_CYCLE_INTERNAL] = {NULL, 0, 0},
};

static void check_trace(const vector_t *vector, const rig_log_t *trace)
{
    tstate_t bus[MAX_TSTATES];
    size_t length = 0;
    for (const z80_cycle_t *cycle = trace->cycles; cycle < trace->cycles + trace->count; cycle++) {
        REQUIRE(cycle->start == length && length + cycle->length <= vector->length,
                "%s: a cycle is out of place", vector->name);
        for (unsigned i = 0; i < cycle->length; i++) {
            bus[length++] = (tstate_t){cycle->address, NO_DATA, "----"};
        }
    }
    REQUIRE(length == vector->length, "%s: the trace has %zu T-states", vector->name, length);
    for (const z80_cycle_t *cycle = trace->cycles; cycle < trace->cycles + trace->count; cycle++) {
        if (drawings[cycle->kind].pins) {
            tstate_t *start = &bus[cycle->start];
            memcpy(start[drawings[cycle->kind].strobe].pins, drawings[cycle->kind].pins, 4);
            start[drawings[cycle->kind].data].data = cycle->data;
        }
    }
    for (size_t i = 0; i < length; i++) {
        const tstate_t *wanted = &vector->bus[i];
        REQUIRE(bus[i].address == wanted->address && bus[i].data == wanted->data &&
                    strcmp(bus[i].pins, wanted->pins) == 0,
                "%s: T-state %zu is %04x %x %s, not %04x %x %s", vector->name, i, bus[i].address,
                bus[i].data, bus[i].pins, wanted->address, wanted->data, wanted->pins);
    }
}

/* The bus is called once for each strobe that is its business, in that very T-state. */
static void check_calls(const vector_t *vector, const rig_log_t *calls, bool with_memory)
{
    size_t strobes = 0;
    for (size_t i = 0; i < vector->length; i++) {
        const tstate_t *wanted = &vector->bus[i];
        if (wanted->pins[3] == 'i' || (with_memory && wanted->pins[2] == 'm')) {
            const z80_cycle_t *call = &calls->cycles[strobes++];
            unsigned delay = drawings[call->kind].data - drawings[call->kind].strobe;
            REQUIRE(strobes <= calls->count && call->start == i &&
                        call->address == wanted->address && call->data == wanted[delay].data &&
                        strcmp(drawings[call->kind].pins, wanted->pins) == 0,
                    "%s: no matching call in T-state %zu", vector->name, i);
        }
    }
    REQUIRE(strobes == calls->count, "%s: too many calls", vector->name);
}

static void run_vector(rig_t *rig, const vector_t *vector)
{
    rig->cpu = vector->before.cpu;
    rig->port_value = vector->port_value;
    rig->calls.count = rig->trace.count = 0;
    for (size_t i = 0; i < vector->before.cell_count; i++) {
        rig->memory[vector->before.cells[i].address] = vector->before.cells[i].value;
    }
    rig_step(rig);

    z80_t expected = vector->after.cpu;
    expected.now = vector->length;
    expected.halted = rig->cpu.halted; /* the vectors record neither of these */
    expected.after_retn = rig->cpu.after_retn;
    require_same_cpu(vector->name, &rig->cpu, &expected);
    for (size_t i = 0; i < vector->after.cell_count; i++) {
        uint16_t address = vector->after.cells[i].address;
        REQUIRE(rig->memory[address] == vector->after.cells[i].value, "%s: wrong byte at %04x",
                vector->name, address);
    }
}

START_TEST(every_vector_passes_on_every_path)
{
    static rig_t rigs[PATHS];
    gzFile file = gzopen(corpus_path("z80/sst-z80-25.txt.gz"), "rb");
    ck_assert(file);
    for (rig_path_t path = 0; path < PATHS; path++) {
        rig_init(&rigs[path], path);
    }
    size_t cases = 0;
    size_t tstates = 0;
    for (vector_t vector; read_vector(file, &vector); cases++) {
        for (rig_path_t path = 0; path < PATHS; path++) {
            run_vector(&rigs[path], &vector);
            check_calls(&vector, &rigs[path].calls, path == PATH_CALLS);
        }
        check_trace(&vector, &rigs[PATH_TRACED].trace);
        tstates += vector.length;
    }
    gzclose(file);
    ck_assert_uint_eq(cases, CASES);
    ck_assert_uint_eq(tstates, TSTATES);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_vector_passes_on_every_path);
}
