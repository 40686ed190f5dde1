/* The interpreter on a page table: an access to a page with no pointer is a call of z80_cycle. */
#include "core/interpreter.h"

INLINE uint8_t bus_read(execution_t *z, uint16_t address)
{
    const uint8_t *page = z->pages->read_page[address >> Z80_PAGE_SHIFT];
    if (RARELY(!page)) {
        return call_bus(z, Z80_CYCLE_READ, address, 0);
    }
    return page[address % Z80_PAGE_SIZE];
}

INLINE uint8_t bus_read_code(execution_t *z, z80_cycle_kind_t kind)
{
    const uint8_t *page = z->pages->read_page[z->pc >> Z80_PAGE_SHIFT];
    if (RARELY(!page)) {
        uint8_t value = call_bus(z, kind, z->pc, 0);
        z->pc = (uint16_t)(z->pc - z->run->holding_pc); /* cancels the step that follows */
        return value;
    }
    return page[z->pc % Z80_PAGE_SIZE];
}

INLINE void bus_write(execution_t *z, uint16_t address, uint8_t value)
{
    uint8_t *page = z->pages->write_page[address >> Z80_PAGE_SHIFT];
    if (RARELY(!page)) {
        call_bus(z, Z80_CYCLE_WRITE, address, value);
    } else {
        page[address % Z80_PAGE_SIZE] = value;
    }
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
    bool call_for_all = bus->flat || bus->trace || run->holding_pc;
    interpret(run, NULL, call_for_all ? &no_pages : bus);
}
