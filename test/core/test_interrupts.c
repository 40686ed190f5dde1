/* What the published vectors leave out: interrupts, HALT, reset and chains of prefixes. */
#include "core/flags.h"
#include "test/core/rig.h"
#include "test/support/support.h"

#include <string.h>

static rig_t rig;
static z80_t *const cpu = &rig.cpu;

static void assert_entered(uint16_t handler, uint16_t return_address)
{
    ck_assert_uint_eq(cpu->pc, handler);
    ck_assert_uint_eq(cpu->wz, handler);
    ck_assert_uint_eq(rig_word(&rig, cpu->sp), return_address);
    ck_assert(!cpu->iff1 && !cpu->halted);
}

START_TEST(mode_1_calls_38h)
{
    RIG_LOAD(&rig, _i, 0);
    cpu->int_line = true;
    cpu->r = cpu->q = 0xFF;
    ck_assert_uint_eq(rig_step(&rig), 13);
    assert_entered(0x38, RIG_START);
    ck_assert(!cpu->iff2 && cpu->r == 0x80 && cpu->q == 0);
}
END_TEST

START_TEST(mode_2_uses_all_of_the_vector_and_wraps)
{
    RIG_LOAD(&rig, _i, 0);
    cpu->im = 2;
    cpu->i = rig.vector = 0xFF;
    rig.memory[0xFFFF] = 0x34;
    rig.memory[0] = 0x12;
    cpu->int_line = true;
    ck_assert_uint_eq(rig_step(&rig), 19);
    assert_entered(0x1234, RIG_START);
}
END_TEST

START_TEST(mode_2_pushes_before_it_reads_the_table)
{
    RIG_LOAD(&rig, PATH_TRACED, 0);
    cpu->im = 2;
    cpu->i = 0x7F;
    rig.vector = 0xFE;
    cpu->int_line = true;
    rig_step(&rig);
    const z80_cycle_t expected[] = {
        {Z80_CYCLE_ACKNOWLEDGE, 0, 4, RIG_START, 0xFE}, {Z80_CYCLE_REFRESH, 4, 2, 0x7F00, 0},
        {Z80_CYCLE_INTERNAL, 6, 1, 0x7F00, 0},          {Z80_CYCLE_WRITE, 7, 3, 0x7FFF, 0x01},
        {Z80_CYCLE_WRITE, 10, 3, 0x7FFE, 0x00},         {Z80_CYCLE_READ, 13, 3, 0x7FFE, 0x00},
        {Z80_CYCLE_READ, 16, 3, 0x7FFF, 0x01},
    };
    ck_assert_uint_eq(rig.trace.count, sizeof expected / sizeof *expected);
    for (size_t i = 0; i < rig.trace.count; i++) {
        const z80_cycle_t *found = &rig.trace.cycles[i];
        ck_assert(found->kind == expected[i].kind && found->start == expected[i].start &&
                  found->length == expected[i].length && found->address == expected[i].address &&
                  found->data == expected[i].data);
    }
}
END_TEST

static unsigned answer_in_mode_0(rig_path_t path, uint8_t opcode)
{
    RIG_LOAD(&rig, path, 0x23, 0x45);
    cpu->im = 0;
    cpu->int_line = true;
    rig.vector = opcode;
    return rig_step(&rig);
}

START_TEST(mode_0_runs_any_instruction_with_pc_held)
{
    ck_assert_uint_eq(answer_in_mode_0(_i, 0xD7), 13); /* RST 10h */
    assert_entered(0x10, RIG_START);
    ck_assert_uint_eq(answer_in_mode_0(_i, 0xCD), 19); /* CALL */
    assert_entered(0x2323, RIG_START);
    ck_assert_uint_eq(answer_in_mode_0(_i, 0x00), 6); /* NOP */
    ck_assert(cpu->pc == RIG_START && cpu->r == 1);
    ck_assert_uint_eq(answer_in_mode_0(_i, 0x3C), 6); /* INC A */
    ck_assert(cpu->pc == RIG_START && cpu->r == 1 && cpu->a == 1);
    ck_assert_uint_eq(answer_in_mode_0(_i, 0xDD), 12); /* INC IX */
    ck_assert(cpu->pc == RIG_START && cpu->r == 2 && cpu->ix == 1);
}
END_TEST

START_TEST(a_bus_with_no_device_gives_rst_38h)
{
    RIG_LOAD(&rig, _i, 0xED, 0x4D);
    rig.bus.acknowledge = NULL;
    rig.bus.reti = NULL;
    cpu->im = 0;
    ck_assert_uint_eq(rig_step(&rig), 14);
    cpu->int_line = true;
    rig_step(&rig);
    assert_entered(0x38, 0);
}
END_TEST

START_TEST(nmi_comes_first_and_retn_undoes_it)
{
    RIG_LOAD(&rig, _i, 0, 0);
    memcpy(&rig.memory[0x66], (uint8_t[]){0xED, 0x45}, 2);
    cpu->int_line = cpu->nmi_pending = true;
    ck_assert_uint_eq(rig_step(&rig), 11);
    assert_entered(0x66, RIG_START);
    ck_assert(cpu->iff2 && !cpu->nmi_pending && cpu->r == 1);
    ck_assert_uint_eq(rig_step(&rig), 14);
    ck_assert(cpu->iff1 && cpu->pc == RIG_START && rig.retis == 0);
    z80_run(cpu, &rig.bus, 1000); /* IFF1 came back too late for the end of RETN */
    assert_entered(0x38, RIG_START + 1);
}
END_TEST

START_TEST(int_waits_for_the_instruction_after_the_last_ei)
{
    RIG_LOAD(&rig, _i, 0x00, 0xFB, 0xFB, 0xFB, 0x3C, 0x3C);
    cpu->iff1 = cpu->iff2 = false;
    cpu->int_line = true;
    z80_run(cpu, &rig.bus, 1000);
    assert_entered(0x38, RIG_START + 5);
    ck_assert_uint_eq(cpu->now, 5 * 4 + 13);
}
END_TEST

START_TEST(ei_then_di_lets_nothing_in)
{
    RIG_LOAD(&rig, _i, 0xFB, 0xF3, 0x18, 0xFC);
    cpu->iff1 = cpu->iff2 = false;
    cpu->int_line = true;
    rig_run(&rig, 1000);
    ck_assert_uint_eq(cpu->sp, RIG_STACK);
}
END_TEST

START_TEST(nmi_does_not_wait_after_ei)
{
    RIG_LOAD(&rig, _i, 0xFB);
    rig_step(&rig);
    cpu->nmi_pending = true;
    rig_step(&rig);
    assert_entered(0x66, RIG_START + 1);
}
END_TEST

START_TEST(only_reti_is_told_to_the_bus)
{
    for (unsigned opcode = 0x45; opcode < 0x80; opcode += 8) {
        RIG_LOAD(&rig, _i, 0xED, opcode);
        cpu->iff1 = false;
        z80_run(cpu, &rig.bus, 100);
        ck_assert(cpu->iff1);
        ck_assert_uint_eq(rig.retis, opcode == 0x4D);
        ck_assert_uint_eq(cpu->now, opcode == 0x4D ? 14 : 102);
    }
}
END_TEST

START_TEST(int_just_after_ld_a_i_clears_parity)
{
    for (unsigned later = 0; later < 2; later++) {
        RIG_LOAD(&rig, _i, 0xED, 0x57);
        rig_run(&rig, 9 + later);
        ck_assert(cpu->f & FLAG_PV);
        cpu->int_line = true;
        rig_step(&rig);
        ck_assert_uint_eq(cpu->f & FLAG_PV, later ? FLAG_PV : 0);
    }
}
END_TEST

START_TEST(halt_refreshes_until_an_interrupt)
{
    RIG_LOAD(&rig, _i, 0x76, 0x3C);
    cpu->r = 0x80;
    rig_run(&rig, 1001);
    ck_assert(cpu->halted && cpu->a == 0);
    ck_assert_uint_eq(cpu->now, 1004);
    ck_assert_uint_eq(cpu->r, 0x80 | 251 % 128);
    cpu->int_line = true;
    ck_assert_uint_eq(rig_step(&rig), 13);
    assert_entered(0x38, RIG_START + 1);
}
END_TEST

START_TEST(halt_with_interrupts_off_skips_any_time_and_yields_to_nmi)
{
    RIG_LOAD(&rig, PATH_FLAT, 0xF3, 0x76);
    rig_step(&rig);
    cpu->int_line = true;
    rig_run(&rig, 1ULL << 60);
    ck_assert(cpu->halted && cpu->now == 1ULL << 60);
    cpu->nmi_pending = true;
    rig_step(&rig);
    assert_entered(0x66, RIG_START + 2);
}
END_TEST

START_TEST(a_block_instruction_can_be_interrupted)
{
    RIG_LOAD(&rig, _i, 0xED, 0xB0);
    cpu->bc = 10;
    rig_run(&rig, 3 * 21);
    cpu->int_line = true;
    rig_step(&rig);
    assert_entered(0x38, RIG_START);
    ck_assert_uint_eq(cpu->bc, 7);
}
END_TEST

START_TEST(the_last_prefix_wins_and_nothing_interrupts_a_chain)
{
    RIG_LOAD(&rig, _i, 0xDD, 0xFD, 0xDD, 0xFD, 0x21, 0x34, 0x12);
    rig_step(&rig);
    cpu->int_line = cpu->nmi_pending = true;
    ck_assert(!z80_interrupt_due(cpu));
    rig_run(&rig, 3 * 4 + 14 + 11);
    assert_entered(0x66, RIG_START + 7);
    ck_assert(cpu->iy == 0x1234 && cpu->ix == 0 && cpu->hl == 0 && cpu->r == 6);
}
END_TEST

START_TEST(ed_cancels_a_prefix)
{
    RIG_LOAD(&rig, _i, 0xDD, 0xED, 0x6A); /* ADC HL,HL */
    cpu->hl = cpu->ix = 1;
    ck_assert_uint_eq(rig_step(&rig), 19);
    ck_assert(cpu->hl == 2 && cpu->ix == 1);
}
END_TEST

START_TEST(memory_full_of_prefixes_does_not_hang)
{
    RIG_LOAD(&rig, _i, 0);
    memset(rig.memory, 0xDD, RIG_MEMORY);
    z80_run(cpu, &rig.bus, 300000);
    ck_assert_uint_eq(cpu->now, 300000);
    ck_assert_uint_eq(cpu->pc, (RIG_START + 300000 / 4) % RIG_MEMORY);
}
END_TEST

START_TEST(reset_keeps_what_power_on_does_not)
{
    RIG_LOAD(&rig, PATH_FLAT, 0x76);
    rig_step(&rig);
    cpu->hl = 0x1234;
    cpu->i = 1;
    z80_reset(cpu);
    require_same_cpu("reset", cpu, &(z80_t){.hl = 0x1234, .sp = RIG_STACK, .now = 4});
    z80_power_on(cpu);
    ck_assert(cpu->a == 0xFF && cpu->f == 0xFF && cpu->sp == 0xFFFF && cpu->hl == 0xFFFF);
    ck_assert(cpu->pc == 0 && cpu->now == 4);
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *const on_every_path[] = {
        mode_1_calls_38h,
        mode_2_uses_all_of_the_vector_and_wraps,
        mode_0_runs_any_instruction_with_pc_held,
        a_bus_with_no_device_gives_rst_38h,
        nmi_comes_first_and_retn_undoes_it,
        int_waits_for_the_instruction_after_the_last_ei,
        ei_then_di_lets_nothing_in,
        nmi_does_not_wait_after_ei,
        only_reti_is_told_to_the_bus,
        int_just_after_ld_a_i_clears_parity,
        halt_refreshes_until_an_interrupt,
        a_block_instruction_can_be_interrupted,
        the_last_prefix_wins_and_nothing_interrupts_a_chain,
        ed_cancels_a_prefix,
        memory_full_of_prefixes_does_not_hang,
    };
    for (size_t i = 0; i < sizeof on_every_path / sizeof(const TTest *); i++) {
        tcase_add_loop_test(tests, on_every_path[i], 0, PATHS);
    }
    tcase_add_test(tests, mode_2_pushes_before_it_reads_the_table);
    tcase_add_test(tests, halt_with_interrupts_off_skips_any_time_and_yields_to_nmi);
    tcase_add_test(tests, reset_keeps_what_power_on_does_not);
}
