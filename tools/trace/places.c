/* From the drive, track and sector of a BIOS transfer to its record and block. */
#include "bios/routines.h"
#include "bios/tables.h"
#include "tools/trace/calls.h"

enum { DPH_DPB = 10, DPB_BSH = 2, DPB_DRM = 7, DPB_OFF = 13, LARGEST_BSH = 7 };

/* `logical` is the record's number on its track, before skew. */
static void find_block(const dpb_t *dpb, unsigned logical, trace_bios_t *call)
{
    if (logical >= dpb->spt || dpb->bsh > LARGEST_BSH) {
        return;
    }
    if (call->track < dpb->off) {
        call->area = AREA_SYSTEM;
        return;
    }
    call->record = (uint32_t)(call->track - dpb->off) * dpb->spt + logical;
    call->block = call->record >> dpb->bsh;
    bool in_directory = call->record <= dpb->drm / (RECORD_SIZE / FORMAT_ENTRY_SIZE);
    call->area = in_directory ? AREA_DIRECTORY : AREA_DATA;
}

static unsigned without_skew(const format_t *format, unsigned physical)
{
    unsigned per_sector = format->sector_size / RECORD_SIZE;
    for (unsigned sector = 0; sector < format->sectors; sector++) {
        if (format->skew[sector] == physical / per_sector) {
            return sector * per_sector + physical % per_sector;
        }
    }
    return UINT16_MAX;
}

/* Callers written for small disks leave B undefined. */
static uint16_t narrowed(uint16_t value, unsigned count)
{
    return count <= UINT8_MAX ? value & UINT8_MAX : value;
}

void place_hosted_call(const bios_t *bios, trace_bios_t *call)
{
    call->has_place = true;
    call->drive = bios->drive;
    call->track = bios->track;
    call->sector = bios->sector;
    call->dma = bios->dma;
    const bios_drive_t *drive = bios->drive < MACHINE_DRIVES ? &bios->drives[bios->drive] : NULL;
    if (drive && drive->medium.volume) {
        call->source = SOURCE_FOLDER;
        find_block(&drive->medium.volume->dpb, call->sector, call);
    } else if (drive && medium_dpb(&drive->medium)) {
        const format_t *format = &drive->medium.format;
        bool physical = drive->translated || bios->system.layout.kind != SYSTEM_CPM_2;
        call->track = narrowed(call->track, format_tracks(format));
        call->sector = narrowed(call->sector, format->dpb.spt);
        find_block(&format->dpb, physical ? without_skew(format, call->sector - 1U) : call->sector,
                   call);
    }
}

void place_native_call(const native_disk_t *native, const machine_t *machine, trace_bios_t *call)
{
    call->has_place = native->has_drive && native->has_track && native->has_sector;
    call->drive = native->drive;
    call->track = native->track;
    call->sector = native->sector;
    call->dma = native->dma;
    uint16_t dph = native->drive < CALLS_DRIVES ? native->dph[native->drive] : 0;
    if (call->has_place && dph != 0 && native->translated) {
        unsigned at = peek_word(machine, dph + (unsigned)DPH_DPB);
        dpb_t dpb = {.spt = peek_word(machine, at),
                     .bsh = machine_peek(machine, (uint16_t)(at + DPB_BSH)),
                     .drm = peek_word(machine, at + DPB_DRM),
                     .off = peek_word(machine, at + DPB_OFF)};
        call->sector = narrowed(call->sector, dpb.spt);
        find_block(&dpb, native->logical_sector, call);
    }
}

void native_disk_follow(native_disk_t *native, const trace_entry_t *entry)
{
    const trace_bios_t *call = &entry->bios;
    switch (call->entry) {
    case BIOS_SELDSK:
        native->has_drive = true;
        native->drive = (uint8_t)call->bc;
        if (native->drive < CALLS_DRIVES) {
            native->dph[native->drive] = entry->hl;
        }
        break;
    case BIOS_HOME:
    case BIOS_SETTRK:
        native->has_track = true;
        native->track = call->entry == BIOS_HOME ? 0 : call->bc;
        break;
    case BIOS_SECTRAN:
        native->translated = true;
        native->logical_sector = call->bc;
        native->translation = entry->hl;
        break;
    case BIOS_SETSEC:
        native->has_sector = true;
        native->translated = native->translated && call->bc == native->translation;
        native->sector = call->bc;
        break;
    case BIOS_SETDMA:
        native->dma = call->bc;
        break;
    default:
        break;
    }
}
