#include "test/machine/board_rig.h"

#include <string.h>
#include <unistd.h>

#define OPENSE "/usr/share/spectrum-roms/opense.rom"

enum { BASIC_FONT = 0x3C00, HALF_BANK = 8192 };

static buffer_t tape;

static machine_t *start_basic(board_t board)
{
    if (access(OPENSE, R_OK) != 0) {
        skip_test("opense-basic");
    }
    buffer_t basic = read_file(OPENSE);
    machine_t *machine = board_with_our_rom(board, true, &basic);
    board_type(machine, "b");
    return machine;
}

static char character_at(const machine_t *machine, unsigned row, unsigned column)
{
    uint8_t cell[8], glyph[8];
    for (unsigned line = 0; line < 8; line++) {
        cell[line] = machine_screen(machine)[screen_bitmap_offset(8 * row + line) + column];
    }
    for (unsigned character = ' '; character < 0x7F; character++) {
        machine_peek_bytes(machine, BASIC_FONT + 8 * character, glyph, sizeof glyph);
        if (!memcmp(cell, glyph, sizeof cell)) {
            return (char)character;
        }
    }
    return '?';
}

static void expect_row(const machine_t *machine, unsigned row, const char *expected)
{
    char found[SCREEN_CELLS + 1] = "";
    for (unsigned column = 0; column < SCREEN_CELLS; column++) {
        found[column] = character_at(machine, row, column);
    }
    ck_assert_str_eq(found, text("%-32s", expected));
}

START_TEST(basic_prints_the_answer_to_a_sum)
{
    machine_t *machine = start_basic(_i);
    board_type(machine, "print 1100+229\b*3;\" Hello, all\"\r");
    board_run_for(machine, 6);
    expect_row(machine, 0, "1166 Hello, all");
    ck_assert(!keyboard_is_typing(&machine->keyboard));
}
END_TEST

START_TEST(keys_wait_while_basic_is_busy)
{
    machine_t *machine = start_basic(BOARD_64K);
    board_type(machine, "for i=1 to 300:next i\rprint i\r");
    board_run_for(machine, 9);
    expect_row(machine, 0, "301");
}
END_TEST

static void add_block(uint8_t flag, const void *bytes, size_t size)
{
    uint8_t sum = flag;
    buffer_append(&tape, (uint8_t[]){size + 2, (size + 2) >> 8, flag}, 3);
    buffer_append(&tape, bytes, size);
    for (size_t i = 0; i < size; i++) {
        sum ^= ((const uint8_t *)bytes)[i];
    }
    buffer_append_byte(&tape, sum);
}

START_TEST(the_tape_waits_for_load)
{
    add_block(0, "\3message   \4\0\x40\x9C\0\0", 17); /* four bytes of code, for 40000 */
    add_block(0xFF, "\x2A\x00\xFF\x07", 4);
    machine_t *machine = start_basic(_i);
    ck_assert(tape_insert(&machine->tape, tape.bytes, tape.size, NULL));
    board_run_for(machine, 10);
    ck_assert(!tape_is_playing(&machine->tape, machine->cpu.now) && machine->tape.block == 0);
    board_type(machine, "load \"\" code\r cls:print peek 40000*peek 40003\r");
    board_run_for(machine, 17);
    expect_row(machine, 0, "294");
    ck_assert_uint_eq(machine->tape.block, tape.size);
}
END_TEST

START_TEST(the_cassette_option_fills_bank_0_and_starts_it)
{
    static uint8_t rom[2 * HALF_BANK] = {0xD3, 0xFF}, found[sizeof rom];
    uint64_t seed = 1;
    for (size_t i = 2; i < sizeof rom; i += 16) {
        rom[i] = random_below(&seed, 256);
    }
    add_block(0xFF, "passed over", 11);
    add_block(0xFE, rom, HALF_BANK);
    add_block(0xFE, rom + HALF_BANK, HALF_BANK);
    machine_t *machine = board_with_our_rom(_i, true, NULL);
    ck_assert(tape_insert(&machine->tape, tape.bytes, tape.size, NULL));
    board_run_for(machine, 3);
    ck_assert(!machine->tape.playing);
    board_type(machine, "c");
    ck_assert_int_eq(machine_run(machine, (tstates_t)100 * MACHINE_HZ), MACHINE_TRAP);
    machine_peek_bytes(machine, 0, found, sizeof found);
    ck_assert(machine->map == MAP_BASIC && !memcmp(found, rom, sizeof rom));
}
END_TEST

START_TEST(a_deserted_block_is_wound_back)
{
    tape_t player = {0};
    add_block(0, "header", 6);
    ck_assert(tape_insert(&player, tape.bytes, tape.size, NULL));
    for (tstates_t now = 0; now < 10000; now += 60) {
        tape_listen(&player, now);
    }
    ck_assert(tape_is_playing(&player, MACHINE_HZ));
    ck_assert(!tape_level(&player, (tstates_t)60 * MACHINE_HZ));
    ck_assert(!player.playing && player.block == 0);
}
END_TEST

START_TEST(a_bad_tape_is_refused_with_the_reason)
{
    static const struct {
        const char *bytes;
        size_t size;
        const char *reason;
    } files[] = {{"", 0, "empty"},
                 {"\0\0\0\0", 4, "empty"},
                 {"\2\0ab\5\0abc", 9, "block 2 (byte 4)"},
                 {"\2\0ab\5", 5, "block 2 (byte 4)"},
                 {"ZXTape!\x1A\1\x14", 10, "TZX"}};
    tape_t player = {0};
    problem_t problem;
    ck_assert(!tape_insert(&player, (const uint8_t *)files[_i].bytes, files[_i].size, &problem));
    ck_assert_contains(problem.text, files[_i].reason);
    ck_assert_ptr_null(player.bytes);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, basic_prints_the_answer_to_a_sum, BOARD_64K, 3);
    tcase_add_test(tests, keys_wait_while_basic_is_busy);
    tcase_add_loop_test(tests, the_tape_waits_for_load, BOARD_64K, 3);
    tcase_add_loop_test(tests, the_cassette_option_fills_bank_0_and_starts_it, BOARD_64K, 3);
    tcase_add_test(tests, a_deserted_block_is_wound_back);
    tcase_add_loop_test(tests, a_bad_tape_is_refused_with_the_reason, 0, 5);
}
