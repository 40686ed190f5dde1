/* Private to core/: what instructions are made of. Registers and machine cycles.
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

#if defined(__SANITIZE_ADDRESS__)
#define SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(memory_sanitizer)
#define SANITIZED
#endif
#endif

/* GNU C's extensions would make a sanitized or unoptimized build very slow to compile. Leaving them
 * out there also puts the standard C through the tests. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(SANITIZED)
#define TUNED
#define INLINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(!!(condition), 0)
#define USUALLY(condition) __builtin_expect(!!(condition), 1)
#else
#define INLINE static inline
#define RARELY(condition) (condition)
#define USUALLY(condition) (condition)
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

/* Each path defines these: whether 1 or 2 bytes are at hand without the bus, and if so, where. */
INLINE bool can_read(const execution_t *z, uint16_t address, unsigned size);
INLINE bool can_write(const execution_t *z, uint16_t address, unsigned size);
INLINE const uint8_t *read_pointer(const execution_t *z, uint16_t address);
INLINE uint8_t *write_pointer(const execution_t *z, uint16_t address);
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

INLINE bool stretch_is_over(const execution_t *z)
{
    return RARELY(z->clock >= 0) || RARELY(at_breakpoint(z));
}

/* Returns to z80_run after this instruction. */
INLINE void end_stretch(execution_t *z)
{
    z->clock = deadline_now(z->run, z->clock);
}

/* A cycle on the bus has added its wait states to the clock, and nothing else. */
INLINE uint8_t take(execution_t *z, z80_outcome_t outcome)
{
    z->clock = outcome.clock;
    return outcome.data;
}

/* The caller steps PC. */
INLINE uint8_t read_code(execution_t *z, z80_cycle_kind_t kind)
{
    if (USUALLY(can_read(z, z->pc, 1))) {
        return *read_pointer(z, z->pc);
    }
    uint8_t value = take(
        z, (kind == Z80_CYCLE_FETCH ? z80_fetch_cycle : z80_read_cycle)(z->run, z->pc, z->clock));
    z->pc = (uint16_t)(z->pc - z->run->holding_pc);
    return value;
}

INLINE uint16_t peek_word(const execution_t *z, uint16_t address)
{
    const uint8_t *bytes = read_pointer(z, address);
    return word(bytes[1], bytes[0]);
}

/* A fetch is in two halves. The second comes after the jump to the opcode's code, where the
 * compiler merges its additions with the instruction's own. */
INLINE uint8_t begin_fetch(execution_t *z)
{
    return read_code(z, Z80_CYCLE_FETCH);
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
    uint8_t value = read_code(z, Z80_CYCLE_READ);
    z->pc++;
    spend(z, MEMORY_TSTATES);
    return value;
}

INLINE uint16_t next_word(execution_t *z)
{
    if (USUALLY(can_read(z, z->pc, 2))) {
        uint16_t value = peek_word(z, z->pc);
        z->pc += 2;
        spend(z, 2 * MEMORY_TSTATES);
        return value;
    }
    uint8_t low = next_byte(z);
    return word(next_byte(z), low);
}

INLINE uint8_t read_byte(execution_t *z, uint16_t address)
{
    uint8_t value = USUALLY(can_read(z, address, 1))
                        ? *read_pointer(z, address)
                        : take(z, z80_read_cycle(z->run, address, z->clock));
    spend(z, MEMORY_TSTATES);
    return value;
}

INLINE void write_byte(execution_t *z, uint16_t address, uint8_t value)
{
    if (USUALLY(can_write(z, address, 1))) {
        *write_pointer(z, address) = value;
    } else {
        take(z, z80_write_cycle(z->run, address, value, z->clock));
    }
    spend(z, MEMORY_TSTATES);
}

INLINE uint16_t read_word(execution_t *z, uint16_t address)
{
    if (USUALLY(can_read(z, address, 2))) {
        spend(z, 2 * MEMORY_TSTATES);
        return peek_word(z, address);
    }
    uint8_t low = read_byte(z, address);
    return word(read_byte(z, (uint16_t)(address + 1)), low);
}

typedef enum { LOW_FIRST, HIGH_FIRST } order_t;

INLINE void write_word(execution_t *z, uint16_t address, uint16_t value, order_t order)
{
    if (USUALLY(can_write(z, address, 2))) {
        uint8_t *bytes = write_pointer(z, address);
        bytes[0] = low_byte(value);
        bytes[1] = high_byte(value);
        spend(z, 2 * MEMORY_TSTATES);
    } else if (order == LOW_FIRST) {
        write_byte(z, address, low_byte(value));
        write_byte(z, (uint16_t)(address + 1), high_byte(value));
    } else {
        write_byte(z, (uint16_t)(address + 1), high_byte(value));
        write_byte(z, address, low_byte(value));
    }
}

INLINE uint8_t read_port(execution_t *z, uint16_t port)
{
    uint8_t value = take(z, z80_clocked_cycle(z->run, Z80_CYCLE_IN, port, 0, z->clock));
    spend(z, PORT_TSTATES);
    return value;
}

INLINE void write_port(execution_t *z, uint16_t port, uint8_t value)
{
    take(z, z80_clocked_cycle(z->run, Z80_CYCLE_OUT, port, value, z->clock));
    spend(z, PORT_TSTATES);
}

#endif
