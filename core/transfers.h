/* Ports and block instructions. In a block opcode, d counts down and r repeats.
 *
 *   Instruction      Encoding      T-states   Flags    WZ
 *   IN A,(n)         DB            11         ------   the port + 1; A is its high byte
 *   OUT (n),A        D3            11         ------   A, and n + 1
 *   IN r,(C)         ED 01rrr000   12         **0P0-   BC + 1; r = 110 sets the flags alone
 *   OUT (C),r        ED 01rrr001   12         ------   BC + 1; r = 110 writes 0
 *   LDI ... LDDR     ED 101rd000   16         --0*0-   kept; P/V is BC != 0
 *   CPI ... CPDR     ED 101rd001   16         ****1-   counts with HL; P/V likewise
 *   INI ... INDR     ED 101rd010   16         ******   BC, before B counts, + or - 1
 *   OUTI ... OTDR    ED 101rd011   16         ******   BC, after B counts, + or - 1
 *
 * A pass that repeats takes 5 T-states more to step PC back, so each pass is an instruction of its
 * own. It leaves PC + 1 in WZ, and bits 13 and 11 of PC in Y and X. */
#ifndef COBRA80_CORE_TRANSFERS_H
#define COBRA80_CORE_TRANSFERS_H

#include "core/arithmetic.h"

#include <stddef.h>

enum { BLOCK_LOAD = 0xA0, BLOCK_COMPARE = 0xA1, BLOCK_DOWN = 0x08, BLOCK_REPEATS = 0x10 };

enum { PASS_TSTATES = 21 };

typedef enum { ONCE, REPEAT } repetition_t;

INLINE void input_a(execution_t *z)
{
    uint16_t port = word(z->a, next_byte(z));
    set_wz(z, port + 1U);
    z->a = read_port(z, port);
}

INLINE void output_a(execution_t *z)
{
    uint8_t port = next_byte(z);
    set_wz(z, word(z->a, low_byte(port + 1U)));
    const z80_bus_t *bus = z->run->bus;
    if (port == bus->trap_port && bus->trap && !bus->trace) {
        spend(z, PORT_TSTATES);
        z->run->trapped = true;
        end_stretch(z);
    } else {
        write_port(z, word(z->a, port), z->a);
    }
}

INLINE void input(execution_t *z, operand_t to)
{
    uint16_t port = get_pair(z, BC);
    uint8_t value = read_port(z, port);
    set_wz(z, port + 1U);
    set_flags(z, z80_flags.logic[value] | carry(z));
    if (to != AT_HL) {
        set_register(z, to, value);
    }
}

INLINE void output(execution_t *z, operand_t from)
{
    uint16_t port = get_pair(z, BC);
    set_wz(z, port + 1U);
    write_port(z, port, from == AT_HL ? 0 : get_register(z, from));
}

/* Returns the pair as it was. */
INLINE uint16_t advance(execution_t *z, pair_t pair, int step)
{
    uint16_t value = get_pair(z, pair);
    set_pair(z, pair, (uint16_t)(value + step));
    return value;
}

INLINE void repeat(execution_t *z)
{
    spend(z, 5);
    set_pc(z, (uint16_t)(z->pc - 2));
    set_wz(z, z->pc + 1U);
    set_flags(z, (z->f & ~(unsigned)FLAGS_XY) | (high_byte(z->pc) & FLAGS_XY));
}

/* Steps back, and returns whether the same instruction is still there and nothing else is due. That
 * saves the next pass its two jumps through the opcode tables. */
INLINE bool repeat_at_once(execution_t *z, unsigned opcode, int step)
{
    uint16_t code = word(opcode | BLOCK_REPEATS | (step < 0 ? BLOCK_DOWN : 0), PREFIX_EXTENDED);
    repeat(z);
    return !stretch_is_over(z) && USUALLY(has_code(z, 2) && peek_word(code_pointer(z)) == code);
}

/* Passes that repeat differ only in their bytes, and leave no flag that the next does not set
 * again. So all but the last that the stretch has time for can be rushed through. */
INLINE unsigned spare_passes(const execution_t *z)
{
    unsigned in_time = (unsigned)(~z->clock >> CLOCK_SHIFT) / PASS_TSTATES;
    unsigned left = get_pair(z, BC) - 1U;
    return in_time < left ? in_time : left;
}

INLINE unsigned passes_in_page(uint16_t address, int step, unsigned most)
{
    unsigned offset = address % Z80_PAGE_SIZE;
    unsigned in_page = step > 0 ? Z80_PAGE_SIZE - offset : offset + 1;
    return in_page < most ? in_page : most;
}

/* Accounts for the passes that were rushed, and fetches the instruction for the next. */
INLINE void resume_after(execution_t *z, int step, unsigned passes)
{
    advance(z, HL, step * (int)passes);
    advance(z, BC, -(int)passes);
    z->clock += (z80_clock_t)passes * (PASS_TSTATES * CLOCK_TSTATE + 2);
    end_fetch(z);
    end_fetch(z);
}

/* Y and X are bits 1 and 3 of a sum that the instruction makes in passing. */
INLINE unsigned block_flags(unsigned sum, bool more)
{
    return (sum << 4 & FLAG_Y) | (sum & FLAG_X) | (more ? FLAG_PV : 0);
}

/* A pass returns whether there is more to do. */
INLINE bool load_pass(execution_t *z, int step)
{
    uint8_t value = read_byte(z, advance(z, HL, step));
    write_byte(z, advance(z, DE, step), value);
    spend(z, 2);
    bool more = advance(z, BC, -1) != 1;
    set_flags(z, (z->f & (FLAG_S | FLAG_Z | FLAG_C)) | block_flags(z->a + value, more));
    return more;
}

INLINE unsigned rush_loads(execution_t *z, int step)
{
    uint16_t to = get_pair(z, DE);
    if (!can_read(z, z->hl, 1) || !can_write(z, to, 1)) {
        return 0;
    }
    const uint8_t *source = read_pointer(z, z->hl);
    uint8_t *target = write_pointer(z, to);
    unsigned passes = passes_in_page(z->hl, step, passes_in_page(to, step, spare_passes(z)));
    uintptr_t first_written = (uintptr_t)target - (step > 0 ? 0 : passes - 1);
    if ((uintptr_t)code_pointer(z) + 1 - first_written <= passes) {
        return 0; /* it would overwrite itself */
    }
    for (ptrdiff_t i = 0; i < (ptrdiff_t)passes; i++) {
        target[step * i] = source[step * i];
    }
    advance(z, DE, step * (int)passes);
    return passes;
}

INLINE void block_load(execution_t *z, int step, repetition_t repetition)
{
    while (load_pass(z, step) && repetition == REPEAT && repeat_at_once(z, BLOCK_LOAD, step)) {
        resume_after(z, step, rush_loads(z, step));
    }
}

INLINE bool compare_pass(execution_t *z, int step)
{
    unsigned value = read_byte(z, advance(z, HL, step));
    unsigned result = z->a - value;
    unsigned flags = sum_flags(z->a, value, result) & (FLAG_S | FLAG_Z | FLAG_H);
    bool more = advance(z, BC, -1) != 1;
    spend(z, 5);
    set_wz(z, z->run->wz + (unsigned)step);
    set_flags(z, flags | block_flags(result - (flags & FLAG_H) / FLAG_H, more) | FLAG_N | carry(z));
    return more && result != 0;
}

INLINE unsigned rush_compares(const execution_t *z, int step)
{
    unsigned most = can_read(z, z->hl, 1) ? passes_in_page(z->hl, step, spare_passes(z)) : 0;
    unsigned passes = 0;
    while (passes < most && read_pointer(z, z->hl)[step * (ptrdiff_t)passes] != z->a) {
        passes++;
    }
    return passes;
}

INLINE void block_compare(execution_t *z, int step, repetition_t repetition)
{
    while (compare_pass(z, step) && repetition == REPEAT &&
           repeat_at_once(z, BLOCK_COMPARE, step)) {
        resume_after(z, step, rush_compares(z, step));
    }
}

/* While PC steps back, B passes through the ALU once more, which changes H and P/V. */
INLINE void repeat_port_block(execution_t *z)
{
    unsigned b = get_register(z, B);
    unsigned again = z->f & FLAG_N ? b - carry(z) : b + carry(z);
    unsigned odd = ~z80_flags.logic[again & 7] & FLAG_PV;
    z->f = low_byte(((z->f & ~(unsigned)FLAG_H) ^ odd) | ((b ^ again) & FLAG_H));
    repeat(z);
}

INLINE void end_port_block(execution_t *z, uint8_t value, uint8_t addend, repetition_t repetition)
{
    unsigned b = get_register(z, B);
    unsigned sum = (unsigned)value + addend;
    unsigned parity = z80_flags.logic[(sum & 7) ^ b] & FLAG_PV;
    unsigned carries = sum > 0xFF ? FLAG_H | FLAG_C : 0;
    set_flags(z, z80_flags.result[b] | parity | carries | (value & 0x80 ? FLAG_N : 0));
    if (repetition == REPEAT && b != 0) {
        repeat_port_block(z);
    }
}

INLINE void block_input(execution_t *z, int step, repetition_t repetition)
{
    uint16_t port = advance(z, BC, -0x100);
    spend(z, 1);
    uint8_t value = read_port(z, port);
    write_byte(z, advance(z, HL, step), value);
    set_wz(z, (uint16_t)(port + step));
    end_port_block(z, value, (uint8_t)(port + step), repetition);
}

INLINE void block_output(execution_t *z, int step, repetition_t repetition)
{
    spend(z, 1);
    uint8_t value = read_byte(z, advance(z, HL, step));
    advance(z, BC, -0x100);
    write_port(z, get_pair(z, BC), value);
    set_wz(z, (uint16_t)(get_pair(z, BC) + step));
    end_port_block(z, value, low_byte(z->hl), repetition);
}

#endif
