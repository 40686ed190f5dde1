/* The interpreter on a page table: an access to a page with no pointer calls the bus. */
#include "core/interpreter.h"

INLINE size_t page_of(size_t address)
{
    return address >> Z80_PAGE_SHIFT;
}

INLINE size_t offset_of(size_t address)
{
    return address % Z80_PAGE_SIZE;
}

INLINE bool can_read(const execution_t *z, uint16_t address, unsigned size)
{
    return USUALLY(z->pages->read_page[page_of(address)]) &&
           offset_of(address) + size <= Z80_PAGE_SIZE;
}

INLINE bool can_write(const execution_t *z, uint16_t address, unsigned size)
{
    return USUALLY(z->pages->write_page[page_of(address)]) &&
           offset_of(address) + size <= Z80_PAGE_SIZE;
}

INLINE const uint8_t *read_pointer(const execution_t *z, uint16_t address)
{
    return z->pages->read_page[page_of(address)] + offset_of(address);
}

INLINE uint8_t *write_pointer(const execution_t *z, uint16_t address)
{
    return z->pages->write_page[page_of(address)] + offset_of(address);
}

INLINE bool at_breakpoint(const execution_t *z)
{
    const uint8_t *stops = z->run->bus->stops;
    return RARELY(stops) && stops[z->pc];
}

void z80_interpret_watched(z80_run_t *run)
{
    static const z80_bus_t no_pages;
    const z80_bus_t *bus = run->bus;
    run->ignoring_pages = bus->flat || bus->trace || run->holding_pc;
    interpret(run, NULL, run->ignoring_pages ? &no_pages : bus);
}
