/* Private to core/: the loop that fetches opcodes and runs them. plain.c and watched.c each compile
 * it with their own memory accesses.
 *
 * The opcodes*.def files map opcodes to instructions. In a TUNED build each opcode's code ends with
 * its own jump to the next (a computed goto), which the host predicts better. Otherwise they share
 * a standard switch. */
#ifndef COBRA80_CORE_INTERPRETER_H
#define COBRA80_CORE_INTERPRETER_H

#include "core/arithmetic.h"
#include "core/bits.h"
#include "core/control.h"
#include "core/loads.h"
#include "core/transfers.h"

/* ED 01yyyzzz, where z chooses the instruction whatever y is. */
INLINE void execute_extended_group(execution_t *z, uint8_t opcode)
{
    static const uint8_t modes[] = {0, 0, 1, 2};
    unsigned y = opcode >> 3 & 7;
    switch (opcode & 0xC7) {
    case 0x40:
        input(z, (operand_t)y);
        break;
    case 0x41:
        output(z, (operand_t)y);
        break;
    case 0x44:
        negate(z);
        break;
    case 0x45:
        return_from_nmi(z);
        break;
    case 0x46:
        z->cpu->im = modes[y % sizeof modes];
        break;
    default:
        break;
    }
}

INLINE void execute_extended(execution_t *z)
{
    uint8_t opcode = fetch(z);
    switch (opcode) {
#define OPCODE(code, action)                                                                       \
    case code:                                                                                     \
        (action);                                                                                  \
        break;
#include "core/opcodes_extended.def"
#undef OPCODE
    default:
        execute_extended_group(z, opcode);
    }
}

INLINE void begin_instruction(execution_t *z)
{
    end_fetch(z);
    z->last_q = z->cpu->q;
    z->cpu->q = 0;
}

/* Returns false, having done nothing, if the prefix does not affect this opcode. */
INLINE bool execute_indexed(execution_t *z, uint8_t opcode)
{
    switch (opcode) {
#define OPCODE(code, action)                                                                       \
    case code:                                                                                     \
        begin_instruction(z);                                                                      \
        (action);                                                                                  \
        return true;
#include "core/opcodes_indexed.def"
#undef OPCODE
    case PREFIX_IX:
    case PREFIX_IY:
        /* A chain of prefixes may be endless, so a run must be able to end inside it. */
        end_fetch(z);
        z->cpu->latched = opcode;
        end_stretch(z);
        return true;
    default:
        return false;
    }
}

INLINE void load_registers(execution_t *z, z80_run_t *run)
{
    z->run = run;
    z->cpu = run->cpu;
    z->clock = load_clock(run);
    z->pc = z->cpu->pc;
    z->hl = z->cpu->hl;
    z->a = z->cpu->a;
    z->f = z->cpu->f;
}

INLINE void store_registers(const execution_t *z)
{
    store_clock(z->run, z->clock);
    z->cpu->pc = z->pc;
    z->cpu->hl = z->hl;
    z->cpu->a = z->a;
    z->cpu->f = z->f;
}

INLINE uint8_t first_opcode(execution_t *z)
{
    uint8_t opcode = z->cpu->latched;
    if (!opcode) {
        return begin_fetch(z);
    }
    z->cpu->latched = 0;
    undo_end_fetch(z);
    return opcode;
}

#ifdef TUNED
#pragma GCC diagnostic ignored "-Wpedantic"
#define RUN_NEXT_OPCODE                                                                            \
    if (stretch_is_over(z)) {                                                                      \
        goto finish;                                                                               \
    }                                                                                              \
    goto *labels[begin_fetch(z)]
#else
#define RUN_NEXT_OPCODE goto next
#endif

/* `flat` is for the plain path and `pages` for the watched one. */
static void interpret(z80_run_t *run, uint8_t *flat, const z80_bus_t *pages)
{
    execution_t execution = {.flat = flat, .pages = pages};
    execution_t *const z = &execution;
    load_registers(z, run);
    uint8_t opcode = first_opcode(z);

#ifdef TUNED
    static const void *const labels[256] = {
        [PREFIX_IX] = &&prefix_ix,
        [PREFIX_IY] = &&prefix_iy,
#define OPCODE(code, action) [code] = &&opcode_##code,
#include "core/opcodes.def"
#undef OPCODE
    };
dispatch:
    goto *labels[opcode];
#else
    goto dispatch;
next:
    if (stretch_is_over(z)) {
        goto finish;
    }
    opcode = begin_fetch(z);
dispatch:
    switch (opcode) {
#define OPCODE(code, action)                                                                       \
    case code:                                                                                     \
        goto opcode_##code;
#include "core/opcodes.def"
#undef OPCODE
    case PREFIX_IX:
        goto prefix_ix;
    default:
        goto prefix_iy;
    }
#endif

#define OPCODE(code, action)                                                                       \
    opcode_##code : begin_instruction(z);                                                          \
    (action);                                                                                      \
    RUN_NEXT_OPCODE;
#include "core/opcodes.def"
#undef OPCODE

prefix_ix:
    z->index = &z->cpu->ix;
    goto indexed;
prefix_iy:
    z->index = &z->cpu->iy;
indexed:
    end_fetch(z);
    opcode = begin_fetch(z);
    if (!execute_indexed(z, opcode)) {
        goto dispatch;
    }
    RUN_NEXT_OPCODE;

finish:
    store_registers(z);
}

#endif
