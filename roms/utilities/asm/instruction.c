#include "roms/utilities/asm/instruction.h"

#include "roms/utilities/asm/code.h"
#include "roms/utilities/asm/expression.h"
#include "roms/utilities/asm/listing.h"
#include "roms/utilities/asm/scanner.h"

/* Registers are numbered B C D E H L M A, with SP and PSW as 6. The sets have a bit for each. */
enum {
    LAST_REGISTER = 7,
    TARGET_SHIFT = 3,
    PAIR_BITS = 6,
    PAIRS = 0x55,
    STACK_PAIRS = 0xD5, /* PUSH A is PUSH PSW */
    B_AND_D = 0x05,
};

static uint8_t opcode;

static uint8_t byte_operand(void)
{
    uint16_t value = expression();
    if (value > UINT8_MAX) {
        flag_error(BAD_VALUE);
    }
    return (uint8_t)value;
}

static uint8_t register_operand(void)
{
    uint8_t number = byte_operand();
    if (number > LAST_REGISTER) {
        flag_error(BAD_VALUE);
    }
    return number & LAST_REGISTER;
}

static void add_target(uint8_t number)
{
    opcode |= (uint8_t)(number << TARGET_SHIFT);
}

static void add_pair(uint8_t allowed)
{
    uint8_t number = register_operand();
    if (!(allowed >> number & 1)) {
        flag_error(BAD_REGISTER);
    }
    add_target(number & PAIR_BITS);
}

/* Takes the operand that goes before any comma, and returns the form of what is left. */
static uint8_t take_register(uint8_t form)
{
    if (form <= TAKES_SOURCE) {
        return form;
    }
    if (form <= TAKES_TARGET_BYTE) {
        add_target(register_operand());
    } else if (form <= TAKES_PAIR_WORD) {
        add_pair(PAIRS);
    } else {
        add_pair(form == TAKES_STACK_PAIR ? STACK_PAIRS : B_AND_D);
    }
    if (form == TAKES_TARGET_SOURCE) {
        form = TAKES_SOURCE;
    } else if (form == TAKES_TARGET_BYTE) {
        form = TAKES_BYTE;
    } else if (form == TAKES_PAIR_WORD) {
        form = TAKES_WORD;
    } else {
        return TAKES_NOTHING;
    }
    if (!accept(COMMA)) {
        flag_error(MISSING_COMMA);
    }
    return form;
}

void assemble_instruction(void)
{
    uint8_t form = token;
    opcode = (uint8_t)token_value;
    next_token();
    form = take_register(form);
    if (form == TAKES_SOURCE) {
        uint8_t source = register_operand();
        opcode |= source;
    }
    emit_byte(opcode);
    if (form == TAKES_BYTE) {
        emit_byte(byte_operand());
    } else if (form == TAKES_WORD) {
        emit_word(expression());
    }
}
