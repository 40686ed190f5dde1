/* The interpreter on a page table. A page with no pointer is shared memory, or calls the bus. */
#include "core/interpreter.h"

INLINE size_t page_of(size_t address)
{
    return address >> Z80_PAGE_SHIFT;
}

INLINE size_t offset_of(size_t address)
{
    return address % Z80_PAGE_SIZE;
}

INLINE bool fits_page(size_t address, unsigned size)
{
    return USUALLY(offset_of(address) + size <= Z80_PAGE_SIZE);
}

INLINE bool can_read(const execution_t *z, uint16_t address, unsigned size)
{
    return USUALLY(z->pages->read_page[page_of(address)]) && fits_page(address, size);
}

INLINE bool can_write(const execution_t *z, uint16_t address, unsigned size)
{
    return USUALLY(z->pages->write_page[page_of(address)]) && fits_page(address, size);
}

INLINE const uint8_t *read_pointer(const execution_t *z, uint16_t address)
{
    return z->pages->read_page[page_of(address)] + offset_of(address);
}

INLINE uint8_t *write_pointer(const execution_t *z, uint16_t address)
{
    return z->pages->write_page[page_of(address)] + offset_of(address);
}

INLINE bool has_code(const execution_t *z, unsigned size)
{
    return USUALLY(z->pc + size - 1 < z->code_end);
}

INLINE const uint8_t *code_pointer(const execution_t *z)
{
    return (const uint8_t *)(z->code + z->pc); /* NOLINT(performance-no-int-to-ptr) */
}

/* A page's last byte is left to the bus, so that PC cannot wrap unnoticed. */
INLINE void find_code(execution_t *z)
{
    z->pc = get_pc(z);
    const uint8_t *page = z->pages->read_page[page_of(z->pc)];
    unsigned last = z->pc | (Z80_PAGE_SIZE - 1U);
    z->code = (uintptr_t)page + (Z80_PAGE_SIZE - 1U) - last;
    z->code_end = USUALLY(page) ? last : 0;
}

INLINE bool at_breakpoint(const execution_t *z)
{
    return z->stops[get_pc(z)];
}

INLINE const uint8_t *shared_source(const execution_t *z, uint16_t address, unsigned size)
{
    const uint8_t *page = z->pages->shared.read_page[page_of(address)];
    return USUALLY(page) && fits_page(address, size) ? page + offset_of(address) : NULL;
}

INLINE uint8_t *shared_target(const execution_t *z, uint16_t address, unsigned size)
{
    uint8_t *page = z->pages->shared.write_page[page_of(address)];
    return USUALLY(page) && fits_page(address, size) ? page + offset_of(address) : NULL;
}

void z80_interpret_watched(z80_run_t *run)
{
    static const z80_bus_t no_pages;
    static const uint8_t no_stops[UINT16_MAX + 1];
    const z80_bus_t *bus = run->bus;
    bool ignoring_pages = bus->flat || bus->trace || run->holding_pc;
    run->pages = ignoring_pages ? &no_pages : bus;
    run->stops = bus->stops ? bus->stops : no_stops;
    unsigned least = bus->shared.least_wait + MEMORY_TSTATES;
    run->next_shared_cycle = (z80_clock_t)(least + -least % Z80_SLOT_PERIOD) * CLOCK_TSTATE;
    interpret(run);
}
