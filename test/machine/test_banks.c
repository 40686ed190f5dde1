#include "test/machine/board_rig.h"

#include <string.h>

static const uint16_t bases[] = {0x0100, 0x8000, 0xB000, 0xDF00, 0xFF00};

static uint8_t model[MACHINE_SWITCHED_BANKS][MACHINE_ADDRESSES];

static uint8_t *model_byte(unsigned bank, uint16_t address, uint16_t base)
{
    return &model[address < base ? bank : 0][address];
}

static void expect_model(const machine_t *machine, uint16_t base)
{
    static uint8_t found[MACHINE_ADDRESSES];
    for (unsigned bank = 0; bank < MACHINE_SWITCHED_BANKS; bank++) {
        machine_peek_bank(machine, bank, 0, found, sizeof found);
        ck_assert(memcmp(found, model[bank], base) == 0);
        ck_assert(memcmp(found + base, model[0] + base, MACHINE_ADDRESSES - base) == 0);
    }
}

/* Runs LD (HL),A from the top of memory, and puts back what was there. */
static void store_by_cpu(machine_t *machine, uint16_t address, uint8_t value)
{
    uint8_t old = machine_peek(machine, 0xFFFF);
    machine_poke(machine, 0xFFFF, 0x77);
    machine->cpu.pc = 0xFFFF;
    machine->cpu.hl = address;
    machine->cpu.a = value;
    machine_run(machine, machine->cpu.now + 1);
    machine_poke(machine, 0xFFFF, address == 0xFFFF ? value : old);
}

START_TEST(banks_share_all_from_the_common_base_up)
{
    static uint8_t no_stops[MACHINE_ADDRESSES];
    uint16_t base = bases[_i];
    uint64_t seed = base;
    machine_t *machine = board_start(&(machine_config_t){.board = BOARD_PLAIN});
    ck_assert(machine_set_common_base(machine, base));
    for (unsigned round = 0; round < 400; round++) {
        unsigned bank = random_below(&seed, 2), selected = random_below(&seed, 2);
        uint16_t address = (round % 2 ? base : 0) - 20 + random_below(&seed, 40);
        uint8_t bytes[30];
        for (unsigned i = 0; i < sizeof bytes; i++) {
            *model_byte(bank, address + i, base) = bytes[i] = random_below(&seed, 256);
        }
        machine_select_bank(machine, selected);
        machine_poke_bank(machine, bank, address, bytes, sizeof bytes);
        machine_set_stops(machine, round % 3 ? NULL : no_stops);
        store_by_cpu(machine, address, *model_byte(selected, address, base) = round);
        expect_model(machine, base);
    }
    buffer_t saved = board_snapshot(machine);
    archive_t archive = archive_for_loading(saved.bytes, saved.size);
    machine_archive(board_start(&(machine_config_t){.board = BOARD_80K}), &archive);
    ck_assert(!archive.failed);
    expect_model(machine, base);
}
END_TEST

START_TEST(a_reset_ends_banking_in_bank_0_and_a_cobra_has_none)
{
    machine_t *machine = board_start(&(machine_config_t){.board = BOARD_PLAIN});
    machine_poke(machine, 0x100, 1);
    ck_assert(machine_set_common_base(machine, 0xC000));
    machine_select_bank(machine, 1);
    machine_select_bank(machine, MACHINE_SWITCHED_BANKS);
    ck_assert_uint_eq(machine_peek(machine, 0x100), 0);
    machine_poke(machine, 0xC000, 2);
    machine_reset(machine);
    machine_select_bank(machine, 1);
    ck_assert(machine_peek(machine, 0x100) == 1 && machine_peek(machine, 0xC000) == 2);
    ck_assert(
        !machine_set_common_base(board_start(&(machine_config_t){.board = BOARD_64K}), 0xC000));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, banks_share_all_from_the_common_base_up, 0, 5);
    tcase_add_test(tests, a_reset_ends_banking_in_bank_0_and_a_cobra_has_none);
}
