/* The memory maps, the switch between them, and the video bank's wait states. */
#include "machine/board.h"

enum {
    PAGE_MASK = Z80_PAGE_SIZE - 1,
    R_STARTUP = 0x80,
    SHARED_VIDEO_BANK = 1,
    SEPARATE_VIDEO_BANK = 4,
};

/* An access to the video bank waits for the CPU's next slot, and then a little more. Neither the
 * slot's phase nor that little has been measured on a real board. */
enum { SLOT_PERIOD = 4, SLOT_PHASE = 0, LEAST_WAIT = 1 };

/* The halves of each bank of RAM, and of each ROM. */
enum { L0, H0, L1, H1, L2, H2, L3, H3, BOOT_L = 2 * MACHINE_BANKS, BOOT_H, BASIC_L, BASIC_H };

static const uint8_t layouts[][MAP_BASIC + 1][Z80_PAGES] = {
    [BOARD_PLAIN][MAP_CPM] = {L0, H0, L1, H1, L2, H2, L3, H3},
    [BOARD_64K][MAP_STARTUP] = {BOOT_L, BOOT_H, BASIC_L, BASIC_H, L0, H1, L1, H0},
    [BOARD_64K][MAP_CPM] = {L2, H2, L3, H3, L0, H1, L1, H0},
    [BOARD_64K][MAP_BASIC] = {L0, H0, L1, H1, L2, H2, L3, H3},
    [BOARD_80K][MAP_STARTUP] = {BOOT_L, BOOT_H, BASIC_L, BASIC_H, L0, H0, L1, H1},
    [BOARD_80K][MAP_CPM] = {L0, H0, L1, H1, L2, H2, L3, H3},
    [BOARD_80K][MAP_BASIC] = {L0, H0, L1, H1, L2, H2, L3, H3},
};

unsigned board_video_bank(const machine_t *machine)
{
    return machine->board == BOARD_64K ? SHARED_VIDEO_BANK : SEPARATE_VIDEO_BANK;
}

static machine_page_t find_page(machine_t *machine, unsigned half)
{
    size_t offset = half % 2 * (size_t)Z80_PAGE_SIZE;
    if (half >= BOOT_L) {
        uint8_t *rom = half >= BASIC_L ? machine->basic_rom : machine->boot_rom;
        return (machine_page_t){.read = rom + offset};
    }
    unsigned bank = half / 2;
    uint8_t *ram = machine->ram + bank * (size_t)MACHINE_BANK_SIZE + offset;
    if (bank == 0 && machine->map == MAP_BASIC) {
        return (machine_page_t){.read = ram};
    }
    if (bank != SHARED_VIDEO_BANK || machine->board == BOARD_PLAIN) {
        return (machine_page_t){.read = ram, .write = ram};
    }
    uint8_t *video = machine->ram + board_video_bank(machine) * (size_t)MACHINE_BANK_SIZE + offset;
    if (machine->board == BOARD_64K || machine->map == MAP_BASIC) {
        return (machine_page_t){ram, ram, video};
    }
    return machine->port_fe & FE_MAP_SELECT ? (machine_page_t){video, video, video}
                                            : (machine_page_t){.read = ram, .write = ram};
}

void board_map_memory(machine_t *machine)
{
    z80_bus_t *bus = &machine->bus;
    bool see_all = machine->watch || machine->map_switch_due;
    for (unsigned i = 0; i < Z80_PAGES; i++) {
        machine_page_t page = find_page(machine, layouts[machine->board][machine->map][i]);
        machine->pages[i] = page;
        bus->read_page[i] = see_all || page.read == page.video ? NULL : page.read;
        bus->write_page[i] = see_all || page.video ? NULL : page.write;
    }
    bus->flat = machine->board == BOARD_PLAIN && !see_all && !bus->stops ? machine->ram : NULL;
}

void board_check_r(machine_t *machine)
{
    bool wants_startup = machine->cpu.r & R_STARTUP;
    if (machine->power_on_hold && wants_startup) {
        machine->power_on_hold = false;
        board_schedule(machine, machine->cpu.now);
    }
    bool due = !machine->power_on_hold && machine->map != MAP_BASIC &&
               wants_startup != (machine->map == MAP_STARTUP);
    if (due != machine->map_switch_due) {
        machine->map_switch_due = due;
        board_map_memory(machine);
    }
    if (machine->cpu.halted) {
        board_refresh_cycle(machine);
    }
}

void board_refresh_cycle(machine_t *machine)
{
    if (!machine->map_switch_due) {
        return;
    }
    board_catch_up(machine);
    if (machine->map == MAP_STARTUP) {
        machine->map = machine->port_fe & FE_MAP_SELECT ? MAP_CPM : MAP_BASIC;
    } else {
        machine->map = MAP_STARTUP;
    }
    machine->map_switch_due = false;
    machine->bus.stop_requested = true; /* the BASIC map has events of its own */
    board_map_memory(machine);
    board_schedule(machine, machine->cpu.now);
}

static void wait_for_slot(machine_t *machine)
{
    machine->cpu.now += LEAST_WAIT + (SLOT_PHASE - machine->cpu.now) % SLOT_PERIOD;
}

uint8_t board_read(void *context, uint16_t address, z80_read_t kind)
{
    machine_t *machine = context;
    const machine_page_t *page = &machine->pages[address >> Z80_PAGE_SHIFT];
    uint8_t value = page->read[address & PAGE_MASK];
    if (page->read == page->video) {
        wait_for_slot(machine);
    }
    board_watch(machine, kind == Z80_FETCH ? ACCESS_FETCH : ACCESS_READ, address, value);
    if (kind == Z80_FETCH) {
        board_refresh_cycle(machine);
    }
    return value;
}

static inline void store(machine_t *machine, uint16_t address, uint8_t value)
{
    const machine_page_t *page = &machine->pages[address >> Z80_PAGE_SHIFT];
    if (page->video) {
        if (machine->beam.following) {
            board_draw_beam(machine);
        }
        page->video[address & PAGE_MASK] = value;
    }
    if (page->write) {
        page->write[address & PAGE_MASK] = value;
    }
}

void board_write(void *context, uint16_t address, uint8_t value)
{
    machine_t *machine = context;
    if (machine->pages[address >> Z80_PAGE_SHIFT].video) {
        wait_for_slot(machine);
    }
    board_watch(machine, ACCESS_WRITE, address, value);
    store(machine, address, value);
}

uint8_t machine_peek(const machine_t *machine, uint16_t address)
{
    return machine->pages[address >> Z80_PAGE_SHIFT].read[address & PAGE_MASK];
}

void machine_poke(machine_t *machine, uint16_t address, uint8_t value)
{
    if (machine->watch) {
        machine->watch(machine->watch_context, ACCESS_POKE, address, value);
    }
    store(machine, address, value);
}

void machine_peek_bytes(const machine_t *machine, uint16_t address, uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        bytes[i] = machine_peek(machine, (uint16_t)(address + i));
    }
}

void machine_poke_bytes(machine_t *machine, uint16_t address, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        machine_poke(machine, (uint16_t)(address + i), bytes[i]);
    }
}
