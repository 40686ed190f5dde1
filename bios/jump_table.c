#include "bios/jump_table.h"

#include "bios/routines.h"

#include <string.h>

/* So many jumps in a row that lead to one entry, or to consecutive entries. */
typedef struct {
    bios_entry_t first;
    unsigned count;
    bool all_alike;
} jump_run_t;

/* CP/M 1 calls only the first 15, but programs under it may know the later ones. */
static const jump_run_t version_1_and_2[] = {
    {BIOS_BOOT, BIOS_UNUSED, false},
    {BIOS_UNUSED, 14, true},
    {BIOS_EXTENSION, 1, false},
    {0},
};

static const jump_run_t version_3[] = {
    {BIOS_BOOT, BIOS_PUNCH, false},
    {BIOS_AUXOUT, 2, false},
    {BIOS_HOME, BIOS_UNUSED - BIOS_HOME, false},
    {BIOS_CONOST, BIOS_USERF + 1 - BIOS_CONOST, false},
    {BIOS_UNUSED, 2, true},
    {BIOS_EXTENSION, 1, false},
    {0},
};

static const jump_run_t *const tables[] = {
    [SYSTEM_CPM_1_3] = version_1_and_2,
    [SYSTEM_CPM_1_4] = version_1_and_2,
    [SYSTEM_CPM_2] = version_1_and_2,
    [SYSTEM_CPM_3] = version_3,
};

static const uint8_t stub_start[STUB_SIZE - 1] = {0xD3, MACHINE_TRAP_PORT, 0xC9, 'C'};
static const uint8_t extension_signature[] = {'C', '8', '0', 1};

void jump_table_write_stub(machine_t *machine, unsigned address, bios_entry_t entry)
{
    machine_poke_bytes(machine, (uint16_t)address, stub_start, sizeof stub_start);
    machine_poke(machine, (uint16_t)(address + sizeof stub_start), (uint8_t)entry);
}

bool guest_stub(const machine_t *machine, unsigned address, bios_entry_t *entry)
{
    uint8_t spare[STUB_SIZE];
    const uint8_t *stub = machine_view(machine, (uint16_t)address, spare, sizeof spare);
    if (memcmp(stub, stub_start, sizeof stub_start) != 0 || stub[STUB_SIZE - 1] >= BIOS_ENTRIES) {
        return false;
    }
    *entry = (bios_entry_t)stub[STUB_SIZE - 1];
    return true;
}

static unsigned count_jumps(system_kind_t kind)
{
    unsigned jumps = 0;
    for (const jump_run_t *run = tables[kind]; run->count > 0; run++) {
        jumps += run->count;
    }
    return jumps;
}

int guest_jump_number(system_kind_t kind, bios_entry_t entry)
{
    unsigned jump = 0;
    for (const jump_run_t *run = tables[kind]; run->count > 0; jump += run++->count) {
        if (entry >= run->first && entry < run->first + (run->all_alike ? 1 : run->count)) {
            return (int)(jump + entry - run->first);
        }
    }
    return -1;
}

unsigned jump_table_size(system_kind_t kind)
{
    unsigned size = count_jumps(kind) * JUMP_SIZE + (unsigned)sizeof extension_signature;
    for (const jump_run_t *run = tables[kind]; run->count > 0; run++) {
        size += (run->all_alike ? 1 : run->count) * STUB_SIZE;
    }
    return size;
}

unsigned jump_table_write(machine_t *machine, const bios_system_t *system)
{
    unsigned jumps = count_jumps(system->layout.kind);
    unsigned signature = system->layout.bios + jumps * JUMP_SIZE;
    bool beside_maker = system->maker.size > 0;
    uint64_t kept = beside_maker ? system->maker.kept_jumps : 0;
    /* The signature vouches for the last jump, and takes the place of two more. */
    if ((kept << 1 >> jumps & 7) == 0) {
        machine_poke_bytes(machine, (uint16_t)signature, extension_signature,
                           sizeof extension_signature);
    }
    unsigned end =
        beside_maker ? system->maker.room : signature + (unsigned)sizeof extension_signature;
    unsigned jump = 0;
    for (const jump_run_t *run = tables[system->layout.kind]; run->count > 0; run++) {
        for (unsigned i = 0; i < run->count; i++, jump++) {
            if (i == 0 || !run->all_alike) {
                jump_table_write_stub(machine, end, (bios_entry_t)(run->first + i));
                end += STUB_SIZE;
            }
            if (!(kept >> jump & 1)) {
                poke_jump(machine, system->layout.bios + jump * JUMP_SIZE, end - STUB_SIZE);
            }
        }
    }
    return end;
}
