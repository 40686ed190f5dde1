/* The CPU's promises to a board: wait states, the page table, and what ends a run. */
#include "test/core/rig.h"
#include "test/support/support.h"

#include <string.h>

static rig_t rig;
static z80_t *const cpu = &rig.cpu;
static uint8_t stops[RIG_MEMORY];

START_TEST(waits_delay_every_later_access)
{
    RIG_LOAD(&rig, PATH_CALLS, 0xED, 0xA2); /* INI */
    rig.memory_waits = 2;
    rig.port_waits = 3;
    ck_assert_uint_eq(rig_step(&rig), 16 + 3 * 2 + 3);
    const tstates_t strobes[] = {1, 5 + 2, 11 + 4, 14 + 7};
    ck_assert_uint_eq(rig.calls.count, 4);
    for (size_t i = 0; i < rig.calls.count; i++) {
        ck_assert_uint_eq(rig.calls.cycles[i].start, strobes[i]);
    }
}
END_TEST

START_TEST(only_a_page_without_a_pointer_waits)
{
    RIG_LOAD(&rig, _i ? PATH_TRACED : PATH_PAGES, 0x22, 0xFF, 0x9F); /* LD (9FFFh),HL */
    rig.bus.write_page[0xA000 >> Z80_PAGE_SHIFT] = NULL;
    rig.memory_waits = 5;
    cpu->hl = 0x1234;
    ck_assert_uint_eq(rig_step(&rig), 16 + 5);
    ck_assert_uint_eq(rig_word(&rig, 0x9FFF), 0x1234);
    ck_assert_uint_eq(rig.calls.count, 1);
    if (rig.bus.trace) {
        ck_assert_uint_eq(rig.trace.cycles[rig.trace.count - 1].length, 3 + 5);
    }
}
END_TEST

START_TEST(halt_and_interrupts_wait_too)
{
    RIG_LOAD(&rig, PATH_CALLS, 0x76);
    rig.memory_waits = 1;
    rig_run(&rig, 50);
    ck_assert(cpu->now == 50 && cpu->r == 10);
    cpu->int_line = true;
    ck_assert_uint_eq(rig_step(&rig), 13 + 2);
    cpu->nmi_pending = true;
    ck_assert_uint_eq(rig_step(&rig), 11 + 3);
}
END_TEST

START_TEST(ports_and_ld_r_end_the_run)
{
    const uint8_t codes[][3] = {
        {0xDB, 0x00, 11}, {0xD3, 0x00, 11}, {0xED, 0x78, 12}, {0xED, 0xB3, 21}, {0xED, 0x4F, 9}};
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++) {
        RIG_LOAD(&rig, _i, 0x00, codes[i][0], codes[i][1]);
        ck_assert(!z80_run(cpu, &rig.bus, 1000));
        ck_assert_uint_eq(cpu->now, 4 + codes[i][2]);
    }
}
END_TEST

START_TEST(r_counts_seven_bits_through_a_long_run)
{
    const tstates_t nops = 5000003;
    rig_init(&rig, PATH_FLAT);
    cpu->r = 0xFE;
    z80_run(cpu, &rig.bus, nops * 4);
    ck_assert_uint_eq(cpu->now, nops * 4);
    ck_assert_uint_eq(cpu->r, 0x80 | (0x7E + nops) % 128);
}
END_TEST

START_TEST(words_wrap_at_the_top_of_memory)
{
    RIG_LOAD(&rig, _i, 0xC5, 0xD1, 0xC3, 0xFE, 0xFF); /* PUSH BC; POP DE; JP 0FFFEh */
    rig.memory[0xFFFE] = 0x21;                        /* LD HL,nn */
    cpu->sp = 1;
    cpu->bc = 0x1234;
    z80_run(cpu, &rig.bus, 11 + 10 + 10 + 10);
    ck_assert(rig.memory[0xFFFF] == 0x34 && rig.memory[0] == 0x12);
    ck_assert(cpu->de == 0x1234 && cpu->hl == 0x1234 && cpu->pc == 1);
}
END_TEST

START_TEST(ldir_stops_when_it_overwrites_itself)
{
    RIG_LOAD(&rig, _i, 0xED, 0xB0);
    cpu->hl = 0x4000;
    cpu->de = RIG_START - 2;
    cpu->bc = 100;
    z80_run(cpu, &rig.bus, 3 * 21 + 2 * 4); /* then NOP and OR B */
    ck_assert(cpu->bc == 97 && cpu->pc == RIG_START + 2 && cpu->r == 8);
}
END_TEST

START_TEST(a_breakpoint_on_ldir_stops_each_pass)
{
    RIG_LOAD(&rig, _i, 0xED, 0xB0);
    rig.bus.stops = stops;
    stops[RIG_START] = 1;
    ck_assert(z80_run(cpu, &rig.bus, 1000));
    ck_assert_uint_eq(cpu->now, 21);
}
END_TEST

static uint8_t other_bank[Z80_PAGE_SIZE];

static uint8_t read_then_switch(void *context, uint16_t address, z80_read_t kind)
{
    (void)context;
    ck_assert_int_eq(kind, Z80_FETCH);
    rig.bus.read_page[0] = other_bank;
    return rig.memory[address];
}

START_TEST(a_new_page_holds_from_the_next_access)
{
    RIG_LOAD(&rig, PATH_CALLS, 0x3E, 0x11); /* LD A,11h */
    other_bank[RIG_START + 1] = 0x22;
    rig.bus.read = read_then_switch;
    rig_step(&rig);
    ck_assert_uint_eq(cpu->a, 0x22);
}
END_TEST

static void write_and_stop(void *context, uint16_t address, uint8_t value)
{
    (void)context;
    rig.memory[address] = value;
    rig.bus.stop_requested = true;
}

START_TEST(a_watchpoint_ends_the_run_after_its_instruction)
{
    RIG_LOAD(&rig, PATH_CALLS, 0x00, 0xC5); /* PUSH BC */
    rig.bus.write = write_and_stop;
    ck_assert(!z80_run(cpu, &rig.bus, 103));
    ck_assert(rig.bus.stop_requested && cpu->now == 15);
    z80_run(cpu, &rig.bus, 103);
    ck_assert(!rig.bus.stop_requested && cpu->now == 103);
}
END_TEST

START_TEST(a_breakpoint_stops_on_each_arrival)
{
    RIG_LOAD(&rig, _i, 0x00, 0x3C, 0x18, 0xFD); /* NOP, then INC A for ever */
    rig.bus.stops = stops;
    stops[RIG_START + 1] = stops[0x38] = 1;
    ck_assert(z80_run(cpu, &rig.bus, 4)); /* even as the time runs out */
    for (unsigned pass = 1; pass < 4; pass++) {
        ck_assert(z80_run(cpu, &rig.bus, 1000));
        ck_assert(cpu->pc == RIG_START + 1 && cpu->a == pass);
    }
    cpu->int_line = true;
    ck_assert(z80_run(cpu, &rig.bus, 1000));
    ck_assert_uint_eq(cpu->pc, 0x38);
}
END_TEST

START_TEST(a_breakpoint_is_not_reached_inside_prefixes_or_a_halt)
{
    RIG_LOAD(&rig, _i, 0xDD, 0xFD, 0x76);
    rig.bus.stops = stops;
    memset(&stops[RIG_START + 1], 1, 3);
    ck_assert(!z80_run(cpu, &rig.bus, 100));
    ck_assert(cpu->halted && cpu->now == 100);
}
END_TEST

static bool survives_archiving(z80_t *saved)
{
    buffer_t bytes = {0};
    z80_t loaded = {0};
    archive_t archive = archive_for_saving(&bytes);
    z80_archive(saved, &archive);
    archive = archive_for_loading(bytes.bytes, bytes.size);
    z80_archive(&loaded, &archive);
    buffer_free(&bytes);
    if (!archive.failed) {
        require_same_cpu("loaded", &loaded, saved);
    }
    return !archive.failed;
}

START_TEST(the_state_is_archived_whole_and_checked)
{
    uint64_t seed = 5;
    bool *const bits[] = {&cpu->after_ei, &cpu->after_ld_ir, &cpu->after_retn,
                          &cpu->halted,   &cpu->int_line,    &cpu->nmi_pending};
    for (size_t i = 0; i < sizeof bits / sizeof *bits; i++) {
        randomize_registers(cpu, &seed);
        *bits[i] = true;
        cpu->q = cpu->f;
        cpu->now += 1ULL << 40;
        ck_assert(survives_archiving(cpu));
    }
    ck_assert(survives_archiving(&(z80_t){.latched = 0xFD}));
    ck_assert(!survives_archiving(&(z80_t){.latched = 0x76}));
    ck_assert(!survives_archiving(&(z80_t){.im = 3}));
    ck_assert(!survives_archiving(&(z80_t){.now = UINT64_MAX}));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, waits_delay_every_later_access);
    tcase_add_loop_test(tests, only_a_page_without_a_pointer_waits, 0, 2);
    tcase_add_test(tests, halt_and_interrupts_wait_too);
    tcase_add_loop_test(tests, ports_and_ld_r_end_the_run, 0, PATHS);
    tcase_add_test(tests, r_counts_seven_bits_through_a_long_run);
    tcase_add_loop_test(tests, words_wrap_at_the_top_of_memory, 0, PATHS);
    tcase_add_loop_test(tests, ldir_stops_when_it_overwrites_itself, 0, PATHS);
    tcase_add_loop_test(tests, a_breakpoint_on_ldir_stops_each_pass, 0, PATHS);
    tcase_add_test(tests, a_new_page_holds_from_the_next_access);
    tcase_add_test(tests, a_watchpoint_ends_the_run_after_its_instruction);
    tcase_add_loop_test(tests, a_breakpoint_stops_on_each_arrival, 0, PATHS);
    tcase_add_loop_test(tests, a_breakpoint_is_not_reached_inside_prefixes_or_a_halt, 0, PATHS);
    tcase_add_test(tests, the_state_is_archived_whole_and_checked);
}
