/* Arithmetic and logic. A prefix adds 4 T-states, and (XY+d) 8 more.
 *
 *   Instruction      Encoding             T-states       Flags    Y and X
 *   ADD, ADC         1000csss, 1100c110   4; (HL), n 7   ***V0*   the result
 *   SUB, SBC         1001csss, 1101c110   the same       ***V1*
 *   AND              10100sss, E6         the same       **1P00
 *   XOR, OR          10101sss, 10110sss   the same       **0P00
 *   CP               10111sss, FE         the same       ***V1*   the operand
 *   INC r, DEC r     00rrr100, 00rrr101   4; (HL) 11     ***V*-
 *   DAA              27                   4              ***P-*
 *   CPL              2F                   4              --1-1-   A
 *   NEG              ED 01xxx100          8              ***V1*
 *   SCF              37                   4              --0-01   A | (F ^ Q)
 *   CCF              3F                   4              --*-0*   the same; H is the old C
 *   ADD HL,rr        00pp1001             11             --*-0*   the high byte; WZ is HL + 1
 *   ADC, SBC HL,rr   ED 01ppa010          15             ***V**   the same
 *   INC rr, DEC rr   00ppd011             6              ------ */
#ifndef COBRA80_CORE_ARITHMETIC_H
#define COBRA80_CORE_ARITHMETIC_H

#include "core/operands.h"

INLINE unsigned carry(const execution_t *z)
{
    return z->f & FLAG_C;
}

/* The flags of a byte's sum or difference, but for N. */
INLINE unsigned sum_flags(unsigned left, unsigned right, unsigned result)
{
    return z80_flags.result[result & 0xFF] | z80_flags.carries[(left ^ right ^ result) & 0x1FF];
}

INLINE void add(execution_t *z, operand_t operand, unsigned carry_in)
{
    unsigned value = get_operand(z, operand);
    unsigned result = z->a + value + carry_in;
    set_flags(z, sum_flags(z->a, value, result));
    z->a = low_byte(result);
}

INLINE uint8_t difference(execution_t *z, unsigned left, unsigned right, unsigned borrow)
{
    unsigned result = left - right - borrow;
    set_flags(z, sum_flags(left, right, result) | FLAG_N);
    return low_byte(result);
}

INLINE void subtract(execution_t *z, operand_t operand, unsigned borrow)
{
    z->a = difference(z, z->a, get_operand(z, operand), borrow);
}

INLINE void compare(execution_t *z, operand_t operand)
{
    unsigned value = get_operand(z, operand);
    unsigned flags = sum_flags(z->a, value, z->a - value);
    set_flags(z, (flags & ~(unsigned)FLAGS_XY) | (value & FLAGS_XY) | FLAG_N);
}

INLINE void negate(execution_t *z)
{
    z->a = difference(z, 0, z->a, 0);
}

INLINE void logical_and(execution_t *z, operand_t operand)
{
    z->a &= get_operand(z, operand);
    set_flags(z, z80_flags.logic[z->a] | FLAG_H);
}

INLINE void logical_xor(execution_t *z, operand_t operand)
{
    z->a ^= get_operand(z, operand);
    set_flags(z, z80_flags.logic[z->a]);
}

INLINE void logical_or(execution_t *z, operand_t operand)
{
    z->a |= get_operand(z, operand);
    set_flags(z, z80_flags.logic[z->a]);
}

INLINE uint8_t counted(execution_t *z, uint8_t value, int step)
{
    uint8_t result = (uint8_t)(value + step);
    set_flags(z, (step > 0 ? z80_flags.increment : z80_flags.decrement)[result] | carry(z));
    return result;
}

/* INC and DEC, with a step of +1 or -1. */
INLINE void count(execution_t *z, operand_t operand, int step)
{
    if (in_memory(operand)) {
        uint16_t address = locate(z, operand);
        write_byte(z, address, counted(z, read_to_modify(z, address), step));
    } else {
        set_register(z, operand, counted(z, get_register(z, operand), step));
    }
}

INLINE void count_pair(execution_t *z, pair_t pair, int step)
{
    spend(z, 2);
    set_pair(z, pair, (uint16_t)(get_pair(z, pair) + step));
}

INLINE void decimal_adjust(execution_t *z)
{
    unsigned carry_out = carry(z) | (z->a > 0x99);
    unsigned half_out = (z->f & FLAG_H) || (z->a & 0x0F) > 9;
    unsigned correction = carry_out * 0x60 + half_out * 0x06;
    uint8_t result = low_byte(z->f & FLAG_N ? z->a - correction : z->a + correction);
    set_flags(z,
              z80_flags.logic[result] | ((z->a ^ result) & FLAG_H) | (z->f & FLAG_N) | carry_out);
    z->a = result;
}

INLINE void complement(execution_t *z)
{
    z->a = (uint8_t)~z->a;
    set_flags(z, (z->f & (FLAGS_SZP | FLAG_C)) | (z->a & FLAGS_XY) | FLAG_H | FLAG_N);
}

/* SCF and CCF. */
INLINE void set_carry(execution_t *z, unsigned h_and_c)
{
    set_flags(z, (z->f & FLAGS_SZP) | (((z->f ^ z->last_q) | z->a) & FLAGS_XY) | h_and_c);
}

INLINE void complement_carry(execution_t *z)
{
    set_carry(z, carry(z) * (FLAG_H - FLAG_C) + FLAG_C);
}

INLINE void add_pair(execution_t *z, pair_t to, pair_t from)
{
    unsigned left = get_pair(z, to);
    unsigned right = get_pair(z, from);
    unsigned result = left + right;
    unsigned half_carry = (left ^ right ^ result) >> 8 & FLAG_H;
    spend(z, 7);
    set_wz(z, left + 1);
    set_pair(z, to, result);
    set_flags(z, (z->f & FLAGS_SZP) | (result >> 8 & FLAGS_XY) | half_carry | result >> 16);
}

/* ADC HL and SBC HL, with a sign of +1 or -1. */
INLINE void add_pair_with_carry(execution_t *z, pair_t from, int sign)
{
    unsigned left = z->hl;
    unsigned right = get_pair(z, from);
    unsigned result = sign > 0 ? left + right + carry(z) : left - right - carry(z);
    unsigned flags = sum_flags(left >> 8, right >> 8, result >> 8) & ~(unsigned)FLAG_Z;
    spend(z, 7);
    set_wz(z, left + 1);
    z->hl = (uint16_t)result;
    set_flags(z, flags | (z->hl == 0 ? FLAG_Z : 0) | (sign > 0 ? 0 : FLAG_N));
}

#endif
