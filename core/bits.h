/* Rotations, shifts and single bits.
 *
 *   Instruction            Encoding      T-states: r, (HL), (XY+d)   Flags
 *   RLCA RRCA RLA RRA      000oo111      4                           --0-0*
 *   RLC RRC RL RR          CB 000oorrr   8, 15, 23                   **0P0*
 *   SLA SRA SLL SRL        CB 001oorrr   8, 15, 23                   **0P0*
 *   BIT b,r                CB 01bbbrrr   8, 12, 20                   **1*0-   P/V is Z
 *   RES b,r  SET b,r       CB 1sbbbrrr   8, 15, 23                   ------
 *   RRD  RLD               ED 67  ED 6F  18                          **0P0-   WZ is HL + 1
 *
 * BIT takes Y and X from the register, or from the high byte of WZ for memory. After a prefix the
 * bytes are CB d opcode, the operand is always (XY+d), and r gets a copy of the result. */
#ifndef COBRA80_CORE_BITS_H
#define COBRA80_CORE_BITS_H

#include "core/arithmetic.h"

typedef enum { RLC, RRC, RL, RR, SLA, SRA, SLL, SRL } shift_t;
typedef enum { GROUP_SHIFT, GROUP_BIT, GROUP_RES, GROUP_SET } bit_group_t;

/* The new byte, with the bit that fell out as bit 8. */
INLINE unsigned shifted(const execution_t *z, shift_t shift, unsigned value)
{
    unsigned right = value >> 1 | (value & 1) << 8;
    switch (shift) {
    case RLC:
        return value << 1 | value >> 7;
    case RRC:
        return right | (value & 1) << 7;
    case RL:
        return value << 1 | carry(z);
    case RR:
        return right | carry(z) << 7;
    case SLA:
        return value << 1;
    case SRA:
        return right | (value & 0x80);
    case SLL:
        return value << 1 | 1;
    default:
        return right;
    }
}

INLINE void rotate_a(execution_t *z, shift_t shift)
{
    unsigned result = shifted(z, shift, z->a);
    z->a = low_byte(result);
    set_flags(z, (z->f & FLAGS_SZP) | (result & FLAGS_XY) | result >> 8);
}

INLINE bit_group_t group_of(uint8_t opcode)
{
    return (bit_group_t)(opcode >> 6);
}

INLINE operand_t operand_of(uint8_t opcode)
{
    return (operand_t)(opcode & 7);
}

INLINE unsigned mask_of(uint8_t opcode)
{
    return 1U << (opcode >> 3 & 7);
}

INLINE void test_bit(execution_t *z, uint8_t opcode, uint8_t value, uint8_t source_of_xy)
{
    unsigned flags = z80_flags.logic[value & mask_of(opcode)] & FLAGS_SZP;
    set_flags(z, flags | (source_of_xy & FLAGS_XY) | FLAG_H | carry(z));
}

/* Any operation of the CB page but BIT. */
INLINE uint8_t changed_bits(execution_t *z, uint8_t opcode, uint8_t value)
{
    if (group_of(opcode) == GROUP_SHIFT) {
        unsigned result = shifted(z, (shift_t)(opcode >> 3), value);
        set_flags(z, z80_flags.logic[low_byte(result)] | result >> 8);
        return low_byte(result);
    }
    unsigned mask = mask_of(opcode);
    return low_byte(group_of(opcode) == GROUP_SET ? value | mask : value & ~mask);
}

INLINE void bits_in_register(execution_t *z, uint8_t opcode)
{
    operand_t name = operand_of(opcode);
    uint8_t value = get_register(z, name);
    if (group_of(opcode) == GROUP_BIT) {
        test_bit(z, opcode, value, value);
    } else {
        set_register(z, name, changed_bits(z, opcode, value));
    }
}

INLINE void bits_in_memory(execution_t *z, uint8_t opcode, uint16_t address)
{
    uint8_t value = read_to_modify(z, address);
    if (group_of(opcode) == GROUP_BIT) {
        test_bit(z, opcode, value, high_byte(z->run->wz));
        return;
    }
    value = changed_bits(z, opcode, value);
    write_byte(z, address, value);
    operand_t copy = operand_of(opcode);
    if (RARELY(copy != AT_HL)) {
        set_register(z, copy, value);
    }
}

/* The last byte is read as data, so R does not count it. */
INLINE void execute_indexed_bits(execution_t *z)
{
    uint16_t address = next_indexed_address(z);
    uint8_t opcode = next_byte(z);
    spend(z, 2);
    bits_in_memory(z, opcode, address);
}

INLINE void rotate_digits(execution_t *z, shift_t direction)
{
    unsigned value = read_byte(z, z->hl);
    unsigned digit = z->a & 0x0FU;
    spend(z, 4);
    write_byte(z, z->hl, low_byte(direction == RL ? value << 4 | digit : digit << 4 | value >> 4));
    z->a = low_byte((z->a & 0xF0U) | (direction == RL ? value >> 4 : value & 0x0F));
    set_wz(z, z->hl + 1U);
    set_flags(z, z80_flags.logic[z->a] | carry(z));
}

#endif
