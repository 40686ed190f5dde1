/* Private to core/: what instructions are made of. Registers, machine cycles and operands.
 *
 * Everything is inlined into one function, where an execution_t is a local variable: its fields
 * become host registers, and an operand that is a constant selects its code at compile time.
 *
 * The table that opens each group of instructions gives the flags in the order S Z H P/V N C:
 * `*` follows the result, `-` is kept, P is parity and V is overflow. */
#ifndef COBRA80_CORE_EXECUTION_H
#define COBRA80_CORE_EXECUTION_H

#include "core/flags.h"
#include "core/run.h"

/* Forced inlining would make a sanitized or unoptimized build very slow to compile. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#define INLINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(!!(condition), 0)
#else
#define INLINE static inline
#define RARELY(condition) (condition)
#endif

typedef struct {
    z80_run_t *run;
    z80_t *cpu;             /* the registers that are not below */
    uint8_t *flat;          /* for the plain path */
    const z80_bus_t *pages; /* for the watched path */
    z80_clock_t clock;
    uint16_t pc, hl;
    uint8_t a, f;
    uint8_t last_q;  /* Q as this instruction found it */
    uint16_t *index; /* IX or IY, after a prefix */
} execution_t;

/* Each path defines these. They add wait states to the clock, and nothing else. */
INLINE uint8_t bus_read_code(execution_t *z, z80_cycle_kind_t kind);
INLINE uint8_t bus_read(execution_t *z, uint16_t address);
INLINE void bus_write(execution_t *z, uint16_t address, uint8_t value);
INLINE bool at_breakpoint(const execution_t *z);

INLINE uint16_t word(unsigned high, unsigned low)
{
    return (uint16_t)(high << 8 | low);
}

INLINE uint8_t high_byte(unsigned value)
{
    return (uint8_t)(value >> 8);
}

INLINE uint8_t low_byte(unsigned value)
{
    return (uint8_t)value;
}

INLINE uint16_t displace(uint16_t address, uint8_t displacement)
{
    return (uint16_t)(address + (int8_t)displacement);
}

INLINE void set_flags(execution_t *z, unsigned flags)
{
    z->cpu->q = z->f = (uint8_t)flags;
}

/* Machine cycles */

INLINE void spend(execution_t *z, int tstates)
{
    z->clock += (z80_clock_t)tstates * CLOCK_TSTATE;
}

/* Returns to z80_run after this instruction. */
INLINE void end_stretch(execution_t *z)
{
    store_clock(z->run, z->clock);
    z->run->deadline = z->cpu->now;
    z->clock = load_clock(z->run);
}

INLINE uint8_t call_bus(execution_t *z, z80_cycle_kind_t kind, uint16_t address, uint8_t data)
{
    z80_outcome_t outcome = z80_clocked_cycle(z->run, kind, address, data, z->clock);
    z->clock = outcome.clock;
    return outcome.data;
}

/* A fetch is in two halves. The second comes after the jump to the opcode's code, where the
 * compiler merges its additions with the instruction's own. */
INLINE uint8_t begin_fetch(execution_t *z)
{
    return bus_read_code(z, Z80_CYCLE_FETCH);
}

INLINE void end_fetch(execution_t *z)
{
    z->pc++;
    z->clock += FETCH_TSTATES * CLOCK_TSTATE + 1;
}

INLINE void undo_end_fetch(execution_t *z)
{
    z->pc--;
    z->clock -= FETCH_TSTATES * CLOCK_TSTATE + 1;
}

INLINE uint8_t fetch(execution_t *z)
{
    uint8_t opcode = begin_fetch(z);
    end_fetch(z);
    return opcode;
}

INLINE uint8_t next_byte(execution_t *z)
{
    uint8_t value = bus_read_code(z, Z80_CYCLE_READ);
    z->pc++;
    spend(z, MEMORY_TSTATES);
    return value;
}

INLINE uint16_t next_word(execution_t *z)
{
    uint8_t low = next_byte(z);
    return word(next_byte(z), low);
}

INLINE uint8_t read_byte(execution_t *z, uint16_t address)
{
    uint8_t value = bus_read(z, address);
    spend(z, MEMORY_TSTATES);
    return value;
}

INLINE void write_byte(execution_t *z, uint16_t address, uint8_t value)
{
    bus_write(z, address, value);
    spend(z, MEMORY_TSTATES);
}

INLINE uint16_t read_word(execution_t *z, uint16_t address)
{
    uint8_t low = read_byte(z, address);
    return word(read_byte(z, (uint16_t)(address + 1)), low);
}

INLINE void write_word(execution_t *z, uint16_t address, uint16_t value)
{
    write_byte(z, address, low_byte(value));
    write_byte(z, (uint16_t)(address + 1), high_byte(value));
}

/* The stack is written high byte first. */
INLINE void write_word_downwards(execution_t *z, uint16_t address, uint16_t value)
{
    write_byte(z, (uint16_t)(address + 1), high_byte(value));
    write_byte(z, address, low_byte(value));
}

INLINE uint8_t read_port(execution_t *z, uint16_t port)
{
    uint8_t value = call_bus(z, Z80_CYCLE_IN, port, 0);
    spend(z, PORT_TSTATES);
    return value;
}

INLINE void write_port(execution_t *z, uint16_t port, uint8_t value)
{
    call_bus(z, Z80_CYCLE_OUT, port, value);
    spend(z, PORT_TSTATES);
}

/* Operands. XY is IX or IY, whichever the prefix chose. */

typedef enum { BC, DE, HL, SP, AF, XY } pair_t;

/* The first eight are in the order of their encoding. */
typedef enum { B, C, D, E, H, L, AT_HL, A, XY_HIGH, XY_LOW, AT_XY, IMMEDIATE } operand_t;

INLINE uint16_t get_pair(const execution_t *z, pair_t pair)
{
    switch (pair) {
    case BC:
        return z->cpu->bc;
    case DE:
        return z->cpu->de;
    case HL:
        return z->hl;
    case SP:
        return z->cpu->sp;
    case AF:
        return word(z->a, z->f);
    default:
        return *z->index;
    }
}

INLINE void set_pair(execution_t *z, pair_t pair, unsigned value)
{
    switch (pair) {
    case BC:
        z->cpu->bc = (uint16_t)value;
        break;
    case DE:
        z->cpu->de = (uint16_t)value;
        break;
    case HL:
        z->hl = (uint16_t)value;
        break;
    case SP:
        z->cpu->sp = (uint16_t)value;
        break;
    case AF:
        z->a = high_byte(value);
        z->f = low_byte(value);
        break;
    default:
        *z->index = (uint16_t)value;
    }
}

INLINE void set_wz(execution_t *z, unsigned value)
{
    z->cpu->wz = (uint16_t)value;
}

INLINE bool in_memory(operand_t operand)
{
    return operand == AT_HL || operand == AT_XY;
}

INLINE pair_t pair_of(operand_t half)
{
    return half < AT_HL ? (pair_t)(half / 2) : XY;
}

INLINE bool is_high_half(operand_t half)
{
    return half % 2 == 0;
}

INLINE uint8_t get_register(const execution_t *z, operand_t name)
{
    if (name == A) {
        return z->a;
    }
    uint16_t pair = get_pair(z, pair_of(name));
    return is_high_half(name) ? high_byte(pair) : low_byte(pair);
}

INLINE void set_register(execution_t *z, operand_t name, uint8_t value)
{
    if (name == A) {
        z->a = value;
        return;
    }
    uint16_t pair = get_pair(z, pair_of(name));
    set_pair(z, pair_of(name),
             is_high_half(name) ? word(value, low_byte(pair)) : (pair & 0xFF00U) | value);
}

INLINE uint16_t next_indexed_address(execution_t *z)
{
    uint16_t address = displace(*z->index, next_byte(z));
    set_wz(z, address);
    return address;
}

/* The address of an operand in memory. (XY+d) takes 8 T-states to read d and add it. */
INLINE uint16_t locate(execution_t *z, operand_t operand)
{
    if (operand == AT_HL) {
        return z->hl;
    }
    uint16_t address = next_indexed_address(z);
    spend(z, 5);
    return address;
}

INLINE uint8_t get_operand(execution_t *z, operand_t operand)
{
    if (operand == IMMEDIATE) {
        return next_byte(z);
    }
    return in_memory(operand) ? read_byte(z, locate(z, operand)) : get_register(z, operand);
}

/* The read of a read-modify-write takes one T-state more. */
INLINE uint8_t read_to_modify(execution_t *z, uint16_t address)
{
    uint8_t value = read_byte(z, address);
    spend(z, 1);
    return value;
}

#endif
