#include "bios/tables.h"

#include "bios/routines.h"

#include <string.h>

enum {
    JUMPS = 32,
    EXTENSION_JUMP = JUMPS - 1,
    DPH_SIZE = 16,
    DPB_SIZE = 15,
    HEADER_SIZE = DPH_SIZE + DPB_SIZE,
    DPH_DIRECTORY_BUFFER = 8,
};

static const uint8_t stub_start[STUB_SIZE - 1] = {0xD3, MACHINE_TRAP_PORT, 0xC9, 'C'};
static const uint8_t extension_signature[] = {'C', '8', '0', 1};

void tables_write_stub(machine_t *machine, unsigned address, bios_entry_t entry)
{
    machine_poke_bytes(machine, (uint16_t)address, stub_start, sizeof stub_start);
    machine_poke(machine, (uint16_t)(address + sizeof stub_start), (uint8_t)entry);
}

bool guest_stub(const machine_t *machine, unsigned address, bios_entry_t *entry)
{
    uint8_t stub[STUB_SIZE];
    machine_peek_bytes(machine, (uint16_t)address, stub, sizeof stub);
    if (memcmp(stub, stub_start, sizeof stub_start) != 0 || stub[STUB_SIZE - 1] >= BIOS_ENTRIES) {
        return false;
    }
    *entry = (bios_entry_t)stub[STUB_SIZE - 1];
    return true;
}

uint16_t tables_write_jumps(machine_t *machine, uint16_t address)
{
    unsigned signature = address + JUMPS * JUMP_SIZE;
    unsigned stubs = signature + sizeof extension_signature;
    for (unsigned jump = 0; jump < JUMPS; jump++) {
        bios_entry_t entry = jump == EXTENSION_JUMP ? BIOS_EXTENSION
                             : jump < BIOS_UNUSED   ? (bios_entry_t)jump
                                                    : BIOS_UNUSED;
        poke_jump(machine, address + jump * JUMP_SIZE, stubs + entry * STUB_SIZE);
        tables_write_stub(machine, stubs + entry * STUB_SIZE, entry);
    }
    machine_poke_bytes(machine, (uint16_t)signature, extension_signature,
                       sizeof extension_signature);
    return (uint16_t)(stubs + (BIOS_EXTENSION + 1) * STUB_SIZE);
}

const dpb_t *medium_dpb(const medium_t *medium)
{
    return medium->volume ? &medium->volume->dpb : medium->disk ? &medium->format.dpb : NULL;
}

static unsigned directory_buffer(const bios_t *bios)
{
    return bios->system.work + (unsigned)TABLES_HOOKS_SIZE;
}

/* Each drive has a fixed share, so that a change of disk moves nothing that the BDOS points to. */
static unsigned share_size(const bios_t *bios)
{
    return (bios->system.work_size - (unsigned)TABLES_HOOKS_SIZE - RECORD_SIZE) / MACHINE_DRIVES;
}

static unsigned allocation_size(const dpb_t *dpb)
{
    return dpb->dsm / 8U + 1;
}

uint16_t tables_dph(const bios_t *bios, unsigned drive)
{
    const dpb_t *dpb = drive < MACHINE_DRIVES ? medium_dpb(&bios->drives[drive].medium) : NULL;
    if (!dpb || HEADER_SIZE + allocation_size(dpb) > share_size(bios)) {
        return 0;
    }
    return (uint16_t)(directory_buffer(bios) + RECORD_SIZE + drive * share_size(bios));
}

static void write_dpb(machine_t *machine, unsigned address, const dpb_t *dpb)
{
    poke_word(machine, address, dpb->spt);
    machine_poke_bytes(machine, (uint16_t)(address + 2), (uint8_t[]){dpb->bsh, dpb->blm, dpb->exm},
                       3);
    poke_word(machine, address + 5, dpb->dsm);
    poke_word(machine, address + 7, dpb->drm);
    machine_poke_bytes(machine, (uint16_t)(address + 9), (uint8_t[]){dpb->al0, dpb->al1}, 2);
    poke_word(machine, address + 11, dpb->cks);
    poke_word(machine, address + 13, dpb->off);
}

static void write_translation(machine_t *machine, unsigned address, const format_t *format)
{
    unsigned per_sector = format->sector_size / RECORD_SIZE;
    for (unsigned record = 0; record < format->dpb.spt; record++) {
        unsigned physical = format->skew[record / per_sector] * per_sector + record % per_sector;
        machine_poke(machine, (uint16_t)(address + record), (uint8_t)(physical + 1));
    }
}

/* The makers of disks with large sectors and no skew used no table, and their SYSGEN and COPY count
 * records from 0 without asking SECTRAN. */
static bool needs_translation(const format_t *format)
{
    return format->sector_size == RECORD_SIZE || format_skew_factor(format) != 1;
}

void tables_write_drive(bios_t *bios, machine_t *machine, unsigned drive)
{
    unsigned dph = tables_dph(bios, drive);
    if (dph == 0) {
        return;
    }
    bios_drive_t *state = &bios->drives[drive];
    dpb_t dpb = *medium_dpb(&state->medium);
    unsigned end = dph + share_size(bios);
    unsigned allocation = dph + HEADER_SIZE;
    unsigned checksums = allocation + allocation_size(&dpb);
    /* On a very large disk, fewer directory records are checked, and the skew is done in C. */
    if (dpb.cks > end - checksums) {
        dpb.cks = (uint16_t)(end - checksums);
    }
    unsigned translation = checksums + dpb.cks;
    state->translated = state->medium.disk && needs_translation(&state->medium.format) &&
                        dpb.spt <= UINT8_MAX && translation + dpb.spt <= end;
    if (state->translated) {
        write_translation(machine, translation, &state->medium.format);
    }
    poke_word(machine, dph, state->translated ? translation : 0);
    const unsigned pointers[] = {directory_buffer(bios), dph + DPH_SIZE, checksums, allocation};
    for (unsigned i = 0; i < sizeof pointers / sizeof *pointers; i++) {
        poke_word(machine, dph + DPH_DIRECTORY_BUFFER + 2 * i, pointers[i]);
    }
    write_dpb(machine, dph + DPH_SIZE, &dpb);
}
