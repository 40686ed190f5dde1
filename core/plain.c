/* The interpreter on a flat 64K: no waits, and no calls but for ports. */
#ifdef __GNUC__
#define THREADED
#endif

#include "core/interpreter.h"

INLINE uint8_t bus_read(execution_t *z, uint16_t address)
{
    return z->flat[address];
}

INLINE uint8_t bus_read_code(execution_t *z, z80_cycle_kind_t kind)
{
    (void)kind;
    return bus_read(z, z->pc);
}

INLINE void bus_write(execution_t *z, uint16_t address, uint8_t value)
{
    z->flat[address] = value;
}

INLINE bool at_breakpoint(const execution_t *z)
{
    (void)z;
    return false;
}

void z80_interpret_plain(z80_run_t *run)
{
    interpret(run, run->bus->flat, NULL);
}
