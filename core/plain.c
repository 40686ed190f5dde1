/* The interpreter on a flat 64K: no waits, and no calls but for ports. */
#include "core/interpreter.h"

enum { MEMORY_SIZE = 0x10000 };

INLINE bool can_read(const execution_t *z, uint16_t address, unsigned size)
{
    (void)z;
    return address + size <= MEMORY_SIZE;
}

INLINE bool can_write(const execution_t *z, uint16_t address, unsigned size)
{
    return can_read(z, address, size);
}

INLINE const uint8_t *read_pointer(const execution_t *z, uint16_t address)
{
    return z->flat + address;
}

INLINE uint8_t *write_pointer(const execution_t *z, uint16_t address)
{
    return z->flat + address;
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
