/* What a person at the machine would see for themselves: whether BASIC is ready for a key, and
 * whether a loader wants the tape. These pace the typist and the player, and touch no guest state.
 */
#include "machine/board.h"

#include <string.h>

/* The system variables of a Spectrum ROM, and the page to which a finished line returns. */
enum {
    BASIC_FLAGS = 0x5C3B,
    BASIC_KEY_WAITING = 0x20,
    BASIC_ERROR_STACK = 0x5C3D,
    BASIC_LINE_DONE_PAGE = 0x13,
};

enum { LOADER_LOOP = 100 }; /* the most T-states that a loader spends between reads */

static uint16_t peek_word(const machine_t *machine, uint16_t address)
{
    return (uint16_t)(machine_peek(machine, address) |
                      machine_peek(machine, (uint16_t)(address + 1)) << 8);
}

keyboard_reader_t board_key_reader(const machine_t *machine)
{
    if (machine->map != MAP_BASIC) {
        return KEYBOARD_READER_NATIVE;
    }
    if (peek_word(machine, peek_word(machine, BASIC_ERROR_STACK)) >> 8 == BASIC_LINE_DONE_PAGE) {
        return KEYBOARD_READER_RUNNING_BASIC;
    }
    return machine_peek(machine, BASIC_FLAGS) & BASIC_KEY_WAITING ? KEYBOARD_READER_BUSY_BASIC
                                                                  : KEYBOARD_READER_BASIC;
}

/* Whether the next few instructions pick out bit 6 of A. */
static bool code_tests_tape_bit(const machine_t *machine)
{
    static const uint8_t and_40[] = {0xE6, 0x40}, bit_6_a[] = {0xCB, 0x77}, and_20[] = {0xE6, 0x20};
    enum { RRA = 0x1F, RRCA = 0x0F, LOOK_AHEAD = 6 };
    uint8_t code[LOOK_AHEAD];
    machine_peek_bytes(machine, machine->cpu.pc, code, sizeof code);
    bool shifted = code[0] == RRA || code[0] == RRCA;
    for (unsigned i = 0; i + 1 < LOOK_AHEAD; i++) {
        if (shifted ? !memcmp(code + i, and_20, 2)
                    : !memcmp(code + i, and_40, 2) || !memcmp(code + i, bit_6_a, 2)) {
            return true;
        }
    }
    return false;
}

/* Loaders test the tape bit, and nearly all time its edges by counting in B. */
void board_detect_loader(machine_t *machine)
{
    uint8_t b = (uint8_t)(machine->cpu.bc >> 8);
    uint8_t step = (uint8_t)(b - machine->last_b);
    machine->read_fe = false;
    machine->last_b = b;
    if (code_tests_tape_bit(machine) || ((step == 1 || step == UINT8_MAX) &&
                                         machine->cpu.now - machine->last_fe_read < LOADER_LOOP)) {
        tape_listen(&machine->tape, machine->cpu.now);
    }
    machine->last_fe_read = machine->cpu.now;
}
