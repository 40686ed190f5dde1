/* Seeded random code: the paths agree with each other, however time is cut, and with libz80ex. */
#include "core/disassembler.h"
#include "core/flags.h"
#include "test/core/rig.h"
#include "test/support/support.h"

#include <string.h>
#include <z80ex/z80ex.h>

enum { EPISODES = 1500, EPISODE_TSTATES = 600, PEER_TRIALS = 40 * 7 * 256 };

static void randomize_memory(uint8_t *memory, uint64_t *seed)
{
    static const uint8_t prefixes[] = {0xCB, 0xDD, 0xED, 0xFD};
    for (size_t i = 0; i < RIG_MEMORY; i++) {
        uint32_t choice = random_below(seed, 300);
        memory[i] = choice < 256 ? (uint8_t)choice : prefixes[choice % sizeof prefixes];
    }
}

static void run_in_slices(rig_t *rig, tstates_t until, uint32_t longest, uint64_t *seed)
{
    while (rig->cpu.now < until) {
        tstates_t end = rig->cpu.now + 1 + random_below(seed, longest);
        z80_run(&rig->cpu, &rig->bus, end < until ? end : until);
    }
}

/* `whole` runs each span at once, and `cut` in pieces. Interrupts arrive between spans. */
static void compare_runs(rig_t *whole, rig_t *cut, uint64_t seed)
{
    randomize_memory(whole->memory, &seed);
    memcpy(cut->memory, whole->memory, RIG_MEMORY);
    for (unsigned episode = 0; episode < EPISODES; episode++) {
        randomize_registers(&whole->cpu, &seed);
        whole->cpu.pc = (uint16_t)random_below(&seed, RIG_MEMORY);
        cut->cpu = whole->cpu;
        for (unsigned span = 0; span < 3; span++) {
            tstates_t until = whole->cpu.now + 1 + random_below(&seed, EPISODE_TSTATES);
            rig_run(whole, until);
            run_in_slices(cut, until, episode % 2 ? 1 : 100, &seed);
            require_same_cpu("in slices", &cut->cpu, &whole->cpu);
            whole->cpu.int_line = cut->cpu.int_line = random_below(&seed, 2);
            whole->cpu.nmi_pending = cut->cpu.nmi_pending = random_below(&seed, 8) == 0;
            whole->vector = cut->vector = (uint8_t)random_below(&seed, 256);
        }
    }
    ck_assert(memcmp(whole->memory, cut->memory, RIG_MEMORY) == 0);
    ck_assert_uint_eq(whole->port_digest, cut->port_digest);
    ck_assert_uint_eq(whole->retis, cut->retis);
}

static rig_t first, second;

START_TEST(paths_and_slices_change_nothing)
{
    rig_init(&first, _i / PATHS);
    rig_init(&second, _i % PATHS);
    compare_runs(&first, &second, 100 + _i);
}
END_TEST

START_TEST(slices_change_nothing_with_waits)
{
    rig_init(&first, PATH_PAGES);
    rig_init(&second, PATH_TRACED);
    for (size_t page = 0; page < Z80_PAGES; page += 2) {
        first.bus.read_page[page] = second.bus.read_page[page] = NULL;
        first.bus.write_page[page + 1] = second.bus.write_page[page + 1] = NULL;
    }
    first.memory_waits = second.memory_waits = 3;
    first.port_waits = second.port_waits = 1;
    compare_runs(&first, &second, 7);
}
END_TEST

static void wait_for_slot(rig_t *rig)
{
    while (rig->cpu.now % 4 != 3) {
        rig->cpu.now++;
    }
    rig->cpu.now += 2;
}

static uint8_t read_in_slot(void *context, uint16_t address, z80_read_t kind)
{
    (void)context, (void)kind;
    wait_for_slot(&second);
    return second.memory[address];
}

static void write_in_slot(void *context, uint16_t address, uint8_t value)
{
    (void)context;
    wait_for_slot(&second);
    second.memory[address] = value;
}

START_TEST(shared_memory_waits_as_a_bus_would)
{
    rig_init(&first, _i ? PATH_TRACED : PATH_PAGES);
    rig_init(&second, PATH_PAGES);
    first.bus.shared = (z80_shared_t){.slot_phase = 3, .least_wait = 2};
    second.bus.read = read_in_slot;
    second.bus.write = write_in_slot;
    for (size_t page = 0; page < Z80_PAGES; page += 1 + page % 2) {
        first.bus.shared.read_page[page] = first.bus.shared.write_page[page] =
            first.bus.write_page[page];
        first.bus.read_page[page] = second.bus.read_page[page] = NULL;
        first.bus.write_page[page] = second.bus.write_page[page] = NULL;
    }
    compare_runs(&first, &second, 8);
}
END_TEST

/* Close to the ends of pages and of memory, to each other, and to the instruction itself. */
static uint16_t awkward_address(uint64_t *seed)
{
    return (uint16_t)(random_below(seed, 2) * Z80_PAGE_SIZE + random_below(seed, 40) - 20);
}

START_TEST(a_long_block_instruction_is_the_sum_of_its_passes)
{
    static const uint8_t opcodes[] = {0xB0, 0xB8, 0xB1, 0xB9};
    uint64_t seed = 9;
    rig_init(&first, _i ? PATH_PAGES : PATH_FLAT);
    rig_init(&second, PATH_CALLS);
    for (unsigned trial = 0; trial < 6000; trial++) {
        z80_t *cpu = &first.cpu;
        randomize_registers(cpu, &seed);
        cpu->pc = awkward_address(&seed);
        cpu->hl = awkward_address(&seed);
        cpu->de = awkward_address(&seed);
        cpu->bc = (uint16_t)random_below(&seed, 40);
        const uint8_t code[] = {0xED, opcodes[trial % 4], cpu->a, trial};
        for (unsigned i = 0; i < sizeof code; i++) {
            first.memory[(uint16_t)(cpu->pc + i)] = second.memory[(uint16_t)(cpu->pc + i)] =
                code[i];
        }
        second.cpu = *cpu;
        tstates_t until = cpu->now + random_below(&seed, 900);
        rig_run(&first, until);
        rig_run(&second, until);
        require_same_cpu("after a block", cpu, &second.cpu);
        REQUIRE(memcmp(first.memory, second.memory, RIG_MEMORY) == 0, "memory differs");
    }
}
END_TEST

static uint8_t peer_memory[RIG_MEMORY];

static Z80EX_BYTE peer_read(Z80EX_CONTEXT *peer, Z80EX_WORD address, int m1, void *context)
{
    (void)peer, (void)m1, (void)context;
    return peer_memory[address];
}

static void peer_write(Z80EX_CONTEXT *peer, Z80EX_WORD address, Z80EX_BYTE value, void *context)
{
    (void)peer, (void)context;
    peer_memory[address] = value;
}

static Z80EX_BYTE peer_in(Z80EX_CONTEXT *peer, Z80EX_WORD port, void *context)
{
    (void)peer, (void)context;
    return port >> 8;
}

static void peer_out(Z80EX_CONTEXT *peer, Z80EX_WORD port, Z80EX_BYTE value, void *context)
{
    (void)peer, (void)port, (void)value, (void)context;
}

/* Copies the registers that libz80ex shows, to it or from it. */
static void exchange_registers(Z80EX_CONTEXT *peer, z80_t *cpu, bool to_peer)
{
    uint16_t af = (uint16_t)(cpu->a << 8 | cpu->f);
    uint16_t small[] = {cpu->i, cpu->r, cpu->r, cpu->im, cpu->iff1, cpu->iff2};
    uint16_t *const registers[] = {
        [regAF] = &af,           [regBC] = &cpu->bc,      [regDE] = &cpu->de,
        [regHL] = &cpu->hl,      [regAF_] = &cpu->alt_af, [regBC_] = &cpu->alt_bc,
        [regDE_] = &cpu->alt_de, [regHL_] = &cpu->alt_hl, [regIX] = &cpu->ix,
        [regIY] = &cpu->iy,      [regPC] = &cpu->pc,      [regSP] = &cpu->sp,
        [regI] = &small[0],      [regR] = &small[1],      [regR7] = &small[2],
        [regIM] = &small[3],     [regIFF1] = &small[4],   [regIFF2] = &small[5],
    };
    for (Z80_REG_T name = regAF; name <= regIFF2; name++) {
        if (to_peer) {
            z80ex_set_reg(peer, name, *registers[name]);
        }
        *registers[name] = z80ex_get_reg(peer, name);
    }
    cpu->a = af >> 8;
    cpu->f = (uint8_t)af;
    cpu->i = (uint8_t)small[0];
    cpu->r = (small[1] & 0x7F) | (small[2] & 0x80);
    cpu->im = (uint8_t)small[3];
    cpu->iff1 = small[4];
    cpu->iff2 = small[5];
}

/* libz80ex knows neither Q nor the flags of a pass that repeats, and its WZ cannot be set. */
static unsigned flags_unknown_to_peer(const z80_instruction_t *instruction, bool repeated)
{
    const char *name = instruction->text;
    if (instruction->flow == Z80_FLOW_REPEAT && repeated) {
        return *name == 'I' || *name == 'O' ? FLAGS_XY | FLAG_H | FLAG_PV : FLAGS_XY;
    }
    bool uses_wz = strncmp(name, "BIT", 3) == 0 && strstr(name, "(HL)");
    return uses_wz || strcmp(name, "SCF") == 0 || strcmp(name, "CCF") == 0 ? FLAGS_XY : 0;
}

static z80_instruction_t place_instruction(unsigned trial, uint16_t pc, uint64_t *seed)
{
    static const uint8_t prefixes[][2] = {{0},    {0xCB},       {0xED},      {0xDD},
                                          {0xFD}, {0xDD, 0xCB}, {0xFD, 0xCB}};
    const uint8_t *prefix = prefixes[trial / 256 % 7];
    uint8_t bytes[Z80_LONGEST_INSTRUCTION] = {prefix[0], prefix[1]};
    size_t opcode_at = prefix[1] ? 3 : prefix[0] != 0;
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] =
            bytes[i] ? bytes[i] : (uint8_t)(i == opcode_at ? trial : random_below(seed, 256));
        first.memory[(uint16_t)(pc + i)] = peer_memory[(uint16_t)(pc + i)] = bytes[i];
    }
    return z80_disassemble(bytes, pc, NULL);
}

START_TEST(libz80ex_agrees_on_every_opcode)
{
    uint64_t seed = 80;
    Z80EX_CONTEXT *peer =
        z80ex_create(peer_read, NULL, peer_write, NULL, peer_in, NULL, peer_out, NULL, NULL, NULL);
    rig_init(&first, PATH_FLAT);
    randomize_memory(first.memory, &seed);
    memcpy(peer_memory, first.memory, RIG_MEMORY);
    for (unsigned trial = 0; trial < PEER_TRIALS; trial++) {
        randomize_registers(&first.cpu, &seed);
        z80_t before = first.cpu;
        z80_instruction_t instruction = place_instruction(trial, before.pc, &seed);
        if (instruction.length == 1 && instruction.undocumented) {
            continue; /* an idle prefix hides which instruction runs */
        }
        z80ex_reset(peer);
        exchange_registers(peer, &before, true);
        rig_step(&first);

        z80_t expected = first.cpu;
        expected.now = before.now;
        do {
            expected.now += (tstates_t)z80ex_step(peer);
        } while (z80ex_last_op_type(peer) != 0);
        exchange_registers(peer, &expected, false);
        expected.pc += z80ex_doing_halt(peer);
        unsigned unknown = flags_unknown_to_peer(&instruction, first.cpu.pc == before.pc);
        expected.f = (expected.f & ~unknown) | (first.cpu.f & unknown);
        require_same_cpu(instruction.text, &first.cpu, &expected);
        REQUIRE(trial % 64 || memcmp(first.memory, peer_memory, RIG_MEMORY) == 0,
                "memory differs at or before %s", instruction.text);
    }
    z80ex_destroy(peer);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, paths_and_slices_change_nothing, 0, 2 * PATHS);
    tcase_add_test(tests, slices_change_nothing_with_waits);
    tcase_add_loop_test(tests, shared_memory_waits_as_a_bus_would, 0, 2);
    tcase_add_loop_test(tests, a_long_block_instruction_is_the_sum_of_its_passes, 0, 2);
    tcase_add_test(tests, libz80ex_agrees_on_every_opcode);
}
