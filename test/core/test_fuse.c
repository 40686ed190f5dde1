/* The cases of the Fuse emulator: registers, memory, and the time and order of every access. */
#include "test/core/rig.h"
#include "test/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CASES = 1356, LINE = 256 };

/* Where Fuse is older than what is known of the chip, and than the SingleStepTests vectors. */
static const struct {
    const char *name;
    uint8_t flags; /* the bits of F that differ */
    bool wz;       /* it is PC + 1 */
    const char *reason;
} differences[] = {
    {"edb2_1", 0x0C, true, "INIR, stopped in a pass that repeats"},
    {"edb3_1", 0x14, true, "OTIR, likewise"},
    {"edb9_2", 0x08, false, "CPDR, likewise"},
    {"edba_1", 0x00, true, "INDR, likewise"},
    {"edbb_1", 0x14, true, "OTDR, likewise"},
};

typedef struct {
    z80_t cpu;
    uint8_t memory[RIG_MEMORY];
} state_t;

typedef struct {
    char name[LINE];
    state_t before, after;
    rig_log_t accesses;  /* `start` is the time of the strobe */
    rig_log_t contended; /* and here that of the cycle */
} case_t;

static bool next_line(FILE *file, char *line)
{
    bool found = fgets(line, LINE, file) != NULL;
    line[found ? strcspn(line, "\n") : 0] = '\0';
    return found;
}

static bool read_name(FILE *file, char *name)
{
    while (next_line(file, name) && !*name) {
    }
    return *name;
}

static void read_registers(FILE *file, char *line, z80_t *cpu)
{
    uint16_t af = 0;
    uint16_t *const words[] = {&af,          &cpu->bc,     &cpu->de,     &cpu->hl, &cpu->alt_af,
                               &cpu->alt_bc, &cpu->alt_de, &cpu->alt_hl, &cpu->ix, &cpu->iy,
                               &cpu->sp,     &cpu->pc,     &cpu->wz};
    char *cursor = line;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        *words[i] = strtol(cursor, &cursor, 16);
    }
    cpu->a = af >> 8;
    cpu->f = (uint8_t)af;
    next_line(file, line);
    cpu->i = strtol(line, &cursor, 16);
    cpu->r = strtol(cursor, &cursor, 16);
    cpu->iff1 = strtol(cursor, &cursor, 10);
    cpu->iff2 = strtol(cursor, &cursor, 10);
    cpu->im = strtol(cursor, &cursor, 10);
    cpu->halted = strtol(cursor, &cursor, 10);
    cpu->now = strtol(cursor, &cursor, 10);
    cpu->pc += cpu->halted; /* Fuse keeps PC on the HALT */
}

static void read_memory(FILE *file, uint8_t *memory)
{
    char line[LINE];
    while (next_line(file, line) && *line && *line != '-') {
        char *cursor = line;
        uint16_t address = strtol(cursor, &cursor, 16);
        for (long byte; (byte = strtol(cursor, &cursor, 16)) >= 0;) {
            memory[address++] = (uint8_t)byte;
        }
    }
}

/* Fuse stamps a memory access with the end of its cycle, and a port access with its T2. */
static void parse_event(case_t *test, char *line, tstates_t *cycle_start)
{
    tstates_t time = strtol(line, &line, 10);
    const char *kind = line + 1;
    z80_cycle_t event = {.start = time, .address = strtol(line + 3, &line, 16)};
    event.data = strtol(line, NULL, 16);
    REQUIRE(test->accesses.count < RIG_LOG && test->contended.count < RIG_LOG, "too many events");
    if (kind[1] == 'C') {
        *cycle_start = time;
        test->contended.cycles[test->contended.count++] = event;
        return;
    }
    if (kind[0] == 'P') {
        event.kind = kind[1] == 'R' ? Z80_CYCLE_IN : Z80_CYCLE_OUT;
        event.start = time + 1;
    } else {
        z80_cycle_kind_t read = time - *cycle_start == 4 ? Z80_CYCLE_FETCH : Z80_CYCLE_READ;
        event.kind = kind[1] == 'R' ? read : Z80_CYCLE_WRITE;
        event.start = time - (event.kind == Z80_CYCLE_FETCH ? 3 : 2);
    }
    test->accesses.cycles[test->accesses.count++] = event;
}

static bool read_case(FILE *input, FILE *expected, case_t *test)
{
    static const uint8_t filler[] = {0xDE, 0xAD, 0xBE, 0xEF};
    char line[LINE];
    if (!read_name(input, test->name)) {
        return false;
    }
    memcpy(test->before.memory, filler, sizeof filler);
    for (size_t filled = sizeof filler; filled < RIG_MEMORY; filled *= 2) {
        memcpy(test->before.memory + filled, test->before.memory, filled);
    }
    next_line(input, line);
    read_registers(input, line, &test->before.cpu);
    read_memory(input, test->before.memory);

    REQUIRE(read_name(expected, line) && strcmp(line, test->name) == 0, "no answer to a case");
    test->accesses.count = test->contended.count = 0;
    for (tstates_t cycle_start = 0; next_line(expected, line) && *line == ' ';) {
        parse_event(test, line, &cycle_start);
    }
    read_registers(expected, line, &test->after.cpu);
    memcpy(test->after.memory, test->before.memory, RIG_MEMORY);
    read_memory(expected, test->after.memory);
    return true;
}

/* Fuse spends the time for the displacement of a jump not taken, but does not log the read. */
static bool is_unlogged_read(const case_t *test, const z80_cycle_t *call)
{
    for (size_t i = 0; i < test->contended.count; i++) {
        const z80_cycle_t *cycle = &test->contended.cycles[i];
        if (cycle->start + 1 == call->start && cycle->address == call->address) {
            uint8_t opcode = test->before.memory[(uint16_t)(call->address - 1)];
            return call->kind == Z80_CYCLE_READ && (opcode == 0x10 || (opcode & 0xE7) == 0x20);
        }
    }
    return false;
}

static void check_accesses(const case_t *test, const rig_log_t *calls)
{
    size_t matched = 0;
    for (const z80_cycle_t *call = calls->cycles; call < calls->cycles + calls->count; call++) {
        const z80_cycle_t *wanted = &test->accesses.cycles[matched];
        bool same = matched < test->accesses.count && call->kind == wanted->kind &&
                    call->start == wanted->start && call->address == wanted->address &&
                    call->data == wanted->data;
        REQUIRE(same || is_unlogged_read(test, call), "%s: access %zu differs", test->name,
                matched);
        matched += same;
    }
    REQUIRE(matched == test->accesses.count, "%s: an access is missing", test->name);
}

static z80_t expected_cpu(const case_t *test, const z80_t *found)
{
    z80_t expected = test->after.cpu;
    expected.q = found->q; /* Fuse records none of these */
    expected.after_ei = found->after_ei;
    expected.after_ld_ir = found->after_ld_ir;
    expected.after_retn = found->after_retn;
    for (size_t i = 0; i < sizeof differences / sizeof *differences; i++) {
        if (strcmp(differences[i].name, test->name) == 0) {
            expected.f ^= differences[i].flags;
            expected.wz = differences[i].wz ? expected.pc + 1 : expected.wz;
        }
    }
    return expected;
}

static void run_case(const case_t *test, rig_path_t path)
{
    static rig_t rig;
    rig_init(&rig, path);
    memcpy(rig.memory, test->before.memory, RIG_MEMORY);
    rig.cpu = test->before.cpu;
    rig.cpu.now = 0;
    rig_run(&rig, test->before.cpu.now);
    z80_t expected = expected_cpu(test, &rig.cpu);
    require_same_cpu(test->name, &rig.cpu, &expected);
    REQUIRE(memcmp(rig.memory, test->after.memory, RIG_MEMORY) == 0, "%s: memory", test->name);
    if (path == PATH_CALLS) {
        check_accesses(test, &rig.calls);
    }
}

START_TEST(every_case_passes)
{
    static case_t test;
    FILE *input = fopen(corpus_path("z80/fuse/tests.in"), "r");
    FILE *expected = fopen(corpus_path("z80/fuse/tests.expected"), "r");
    ck_assert(input && expected);
    unsigned cases = 0;
    for (; read_case(input, expected, &test); cases++) {
        for (rig_path_t path = 0; path < PATHS; path++) {
            run_case(&test, path);
        }
    }
    fclose(input);
    fclose(expected);
    ck_assert_uint_eq(cases, CASES);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_case_passes);
}
