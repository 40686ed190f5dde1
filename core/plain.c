/* The interpreter on a flat 64K: no waits, and no calls but for ports. */
#include "core/interpreter.h"

enum { MEMORY_SIZE = 0x10000 };

INLINE bool can_read(const execution_t *z, uint16_t address, unsigned size)
{
    (void)z;
    return USUALLY(address + size <= MEMORY_SIZE);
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

INLINE bool has_code(const execution_t *z, unsigned size)
{
    return size == 1 || can_read(z, get_pc(z), size);
}

INLINE const uint8_t *code_pointer(const execution_t *z)
{
    return z->flat + get_pc(z);
}

INLINE void find_code(execution_t *z)
{
    (void)z;
}

INLINE bool at_breakpoint(const execution_t *z)
{
    (void)z;
    return false;
}

INLINE const uint8_t *shared_source(const execution_t *z, uint16_t address, unsigned size)
{
    return shared_target(z, address, size);
}

INLINE uint8_t *shared_target(const execution_t *z, uint16_t address, unsigned size)
{
    (void)z, (void)address, (void)size;
    return NULL;
}

void z80_interpret_plain(z80_run_t *run)
{
    run->flat = run->bus->flat;
    interpret(run);
}
