/* Loads, the stack and exchanges. A prefix adds 4 T-states, and (XY+d) 8 more.
 *
 *   Instruction      Encoding        T-states    Flags    WZ
 *   LD r,r'          01rrrsss        4; (HL) 7   ------
 *   LD r,n           00rrr110        7; (HL) 10  ------   LD (XY+d),n takes 19
 *   LD A,(BC|DE)     000p1010        7           ------   address + 1
 *   LD (BC|DE),A     000p0010        7           ------   A, and the low byte of address + 1
 *   LD A,(nn)        3A              13          ------   as above
 *   LD (nn),A        32              13          ------
 *   LD rr,nn         00pp0001        10          ------
 *   LD rr,(nn)       2A, ED 01pp1011 16, 20      ------   nn + 1
 *   LD (nn),rr       22, ED 01pp0011 16, 20      ------   nn + 1
 *   LD SP,HL         F9              6           ------
 *   PUSH rr          11pp0101        11          ------
 *   POP rr           11pp0001        10          ------   POP AF loads F but leaves Q zero
 *   EX DE,HL         EB              4           ------   no prefix affects it
 *   EX AF,AF'  EXX   08  D9          4           ------
 *   EX (SP),HL       E3              19          ------   the new HL
 *   LD I,A  LD R,A   ED 47  ED 4F    9           ------
 *   LD A,I  LD A,R   ED 57  ED 5F    9           **0*0-   P/V is IFF2 */
#ifndef COBRA80_CORE_LOADS_H
#define COBRA80_CORE_LOADS_H

#include "core/operands.h"

INLINE void load(execution_t *z, operand_t to, operand_t from)
{
    set_register(z, to, get_operand(z, from));
}

INLINE void store(execution_t *z, operand_t to, operand_t from)
{
    uint16_t address = locate(z, to);
    write_byte(z, address, get_operand(z, from));
}

/* The addition of d overlaps the reading of n. */
INLINE void store_indexed_immediate(execution_t *z)
{
    uint16_t address = next_indexed_address(z);
    uint8_t value = next_byte(z);
    spend(z, 2);
    write_byte(z, address, value);
}

INLINE void load_a(execution_t *z, uint16_t address)
{
    set_wz(z, address + 1U);
    z->a = read_byte(z, address);
}

INLINE void store_a(execution_t *z, uint16_t address)
{
    set_wz(z, word(z->a, low_byte(address + 1U)));
    write_byte(z, address, z->a);
}

INLINE void load_pair(execution_t *z, pair_t pair)
{
    uint16_t address = next_word(z);
    set_wz(z, address + 1U);
    set_pair(z, pair, read_word(z, address));
}

INLINE void store_pair(execution_t *z, pair_t pair)
{
    uint16_t address = next_word(z);
    set_wz(z, address + 1U);
    write_word(z, address, get_pair(z, pair), LOW_FIRST);
}

INLINE void load_sp(execution_t *z, pair_t pair)
{
    spend(z, 2);
    set_pair(z, SP, get_pair(z, pair));
}

INLINE void push(execution_t *z, uint16_t value)
{
    uint16_t sp = (uint16_t)(get_pair(z, SP) - 2);
    set_pair(z, SP, sp);
    spend(z, 1);
    write_word(z, sp, value, HIGH_FIRST);
}

INLINE uint16_t pop(execution_t *z)
{
    uint16_t sp = get_pair(z, SP);
    set_pair(z, SP, sp + 2U);
    return read_word(z, sp);
}

INLINE void exchange(execution_t *z, pair_t pair, uint16_t *other)
{
    uint16_t value = *other;
    *other = get_pair(z, pair);
    set_pair(z, pair, value);
}

INLINE void exchange_de_hl(execution_t *z)
{
    uint16_t de = get_pair(z, DE);
    set_pair(z, DE, z->hl);
    z->hl = de;
}

INLINE void exchange_banks(execution_t *z)
{
    exchange(z, BC, &z->run->cpu->alt_bc);
    exchange(z, DE, &z->run->cpu->alt_de);
    exchange(z, HL, &z->run->cpu->alt_hl);
}

INLINE void exchange_with_stack(execution_t *z, pair_t pair)
{
    uint16_t sp = get_pair(z, SP);
    uint16_t value = read_word(z, sp);
    spend(z, 1);
    write_word(z, sp, get_pair(z, pair), HIGH_FIRST);
    spend(z, 2);
    set_pair(z, pair, value);
    set_wz(z, value);
}

INLINE void load_i(execution_t *z)
{
    spend(z, 1);
    z->run->cpu->i = z->a;
}

/* It ends the run, since a board may take its memory map from bit 7 of R. */
INLINE void load_r(execution_t *z)
{
    spend(z, 1);
    end_stretch(z);
    z->run->cpu->r = z->a;
    z->clock = load_clock(z->run);
    z->run->finished = true;
}

INLINE void load_a_from_special(execution_t *z, const uint8_t *i_or_r)
{
    spend(z, 1);
    end_stretch(z); /* which brings R up to date */
    z->a = *i_or_r;
    set_flags(z, z80_flags.result[z->a] | (z->run->cpu->iff2 ? FLAG_PV : 0) | (z->f & FLAG_C));
    z->run->cpu->after_ld_ir = true;
}

#endif
