/* Jumps, calls and the control of the CPU. None changes a flag.
 *
 *   Instruction      Encoding         T-states: taken, not   WZ
 *   JP nn  JP cc,nn  C3  11ccc010     10, 10                 nn, taken or not
 *   JR e  JR cc,e    18  001cc000     12, 7                  the target, if taken
 *   DJNZ e           10               13, 8                  the same
 *   JP (HL)          E9               4                      kept
 *   CALL  CALL cc    CD  11ccc100     17, 10                 nn, taken or not
 *   RET              C9               10                     the target
 *   RET cc           11ccc000         11, 5                  the target, if taken
 *   RETN  RETI       ED 01xxx101      14                     the target; both copy IFF2 to IFF1
 *   RST p            11ppp111         11                     p
 *   NOP HALT DI EI   00 76 F3 FB      4
 *   IM 0, 1, 2       ED 01xmm110      8 */
#ifndef COBRA80_CORE_CONTROL_H
#define COBRA80_CORE_CONTROL_H

#include "core/loads.h"

INLINE bool flag(const execution_t *z, unsigned mask)
{
    return (z->f & mask) != 0;
}

INLINE void go_to(execution_t *z, uint16_t address)
{
    set_pc(z, address);
    set_wz(z, address);
}

/* Branching before the read keeps the compiler from a conditional move, which is slower here. */
INLINE void jump(execution_t *z, bool taken)
{
    if (USUALLY(taken)) {
        go_to(z, next_word(z));
    } else {
        set_wz(z, next_word(z));
    }
}

INLINE void jump_always(execution_t *z)
{
    jump(z, true);
    if (RARELY(z->pc == z->run->landing) && low_byte(z->run->bc) >= z->run->bus->landing_c) {
        z->run->bus->landed = z->run->finished = true;
        end_stretch(z);
    }
}

INLINE void jump_relative(execution_t *z, bool taken)
{
    uint8_t displacement = next_byte(z);
    if (taken) {
        spend(z, 5);
        go_to(z, displace(get_pc(z), displacement));
    }
}

INLINE void count_down_and_jump(execution_t *z)
{
    uint16_t bc = (uint16_t)(get_pair(z, BC) - 0x100);
    set_pair(z, BC, bc);
    spend(z, 1);
    jump_relative(z, bc >= 0x100);
}

INLINE void restart(execution_t *z, uint16_t address)
{
    push(z, get_pc(z));
    go_to(z, address);
}

INLINE void call(execution_t *z, bool taken)
{
    uint16_t address = next_word(z);
    set_wz(z, address);
    if (taken) {
        restart(z, address);
    }
}

INLINE void return_if(execution_t *z, bool taken)
{
    spend(z, 1);
    if (taken) {
        go_to(z, pop(z));
    }
}

INLINE void return_from_nmi(execution_t *z)
{
    go_to(z, pop(z));
    z->run->cpu->after_retn = z->run->cpu->iff1 != z->run->cpu->iff2;
    z->run->cpu->iff1 = z->run->cpu->iff2;
    end_stretch(z);
}

/* Peripherals watch the bus for this one encoding, ED 4D. */
INLINE void return_from_interrupt(execution_t *z)
{
    const z80_bus_t *bus = z->run->bus;
    return_from_nmi(z);
    z->run->finished = true;
    if (bus->reti) {
        leave(z);
        bus->reti(bus->context);
        come_back(z);
    }
}

INLINE void halt(execution_t *z)
{
    z->run->cpu->halted = true;
    end_stretch(z);
}

INLINE void disable_interrupts(execution_t *z)
{
    z->run->cpu->iff1 = z->run->cpu->iff2 = false;
}

INLINE void enable_interrupts(execution_t *z)
{
    z->run->cpu->iff1 = z->run->cpu->iff2 = z->run->cpu->after_ei = true;
    end_stretch(z);
}

#endif
