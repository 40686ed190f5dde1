#include "test/cpm/rig_bios.h"

#include <stdlib.h>
#include <string.h>

enum { BOOT, WBOOT, CONST, CONIN, CONOUT, LIST, PUNCH, READER, HOME, SELDSK, SETTRK, SETSEC };
enum { SETDMA = SETSEC + 1, READ, WRITE, LISTST, SECTRAN, EXTENSION = 31, RETURN };
enum { JP = 0xC3, OUT = 0xD3, RET = 0xC9, SPOILED = 0xA55A };
enum { STUBS = RIG_BIOS + 0x100, SKEW = RIG_BIOS + 0x200, DIRECTORY_BUFFER = RIG_BIOS + 0x280 };
enum { TABLES = RIG_BIOS + 0x300, TABLES_SIZE = 0x200 };

const rig_format_t rig_ibm_3740 = {26, 3, 0, 243, 64, 2, .skewed = true};

void rig_install_bios(rig_t *rig)
{
    for (unsigned entry = 0; entry <= RETURN; entry++) {
        memcpy(&rig->memory[STUBS + 3 * entry], (uint8_t[]){OUT, entry, RET}, 3);
        if (entry <= SECTRAN) {
            rig->memory[RIG_BIOS + 3 * entry] = JP;
            rig_set_word(rig, RIG_BIOS + 3 * entry + 1, STUBS + 3 * entry);
        }
    }
    for (unsigned i = 0; i < 26; i++) {
        rig->memory[SKEW + i] = 1 + i * 6 % 26 + i / 13;
    }
}

void rig_add_extension(rig_t *rig)
{
    rig->memory[RIG_BIOS + 3 * EXTENSION] = JP;
    rig_set_word(rig, RIG_BIOS + 3 * EXTENSION + 1, STUBS + 3 * EXTENSION);
    memcpy(&rig->memory[RIG_BIOS + 3 * EXTENSION + 3], (uint8_t[]){'C', '8', '0', 1}, 4);
}

static void write_dpb(rig_t *rig, unsigned address, const rig_format_t *format)
{
    unsigned block_entries = (RECORD << format->block_shift) / ENTRY;
    unsigned reserved = 0xFFFF0000U >> ((format->entries + block_entries - 1) / block_entries);
    rig_set_word(rig, address, format->track_records);
    rig->memory[address + 2] = format->block_shift;
    rig->memory[address + 3] = (1 << format->block_shift) - 1;
    rig->memory[address + 4] = format->extent_mask;
    rig_set_word(rig, address + 5, format->blocks - 1);
    rig_set_word(rig, address + 7, format->entries - 1);
    rig->memory[address + 9] = reserved >> 8;
    rig->memory[address + 10] = reserved;
    rig_set_word(rig, address + 11, format->fixed ? 0 : format->entries / 4);
    rig_set_word(rig, address + 13, format->reserved_tracks);
}

void rig_insert(rig_t *rig, unsigned number, const rig_format_t *format)
{
    rig_drive_t *drive = &rig->drives[number];
    size_t records = (size_t)format->blocks << format->block_shift;
    size_t tracks = format->reserved_tracks + (records - 1) / format->track_records + 1;
    drive->format = *format;
    drive->size = tracks * format->track_records * RECORD;
    free(drive->bytes);
    drive->bytes = malloc(drive->size);
    memset(drive->bytes, FREE, drive->size);

    drive->dph = TABLES + number * TABLES_SIZE;
    drive->dpb = drive->dph + 16;
    drive->allocation = drive->dph + TABLES_SIZE / 2;
    rig_set_word(rig, drive->dph, format->skewed ? SKEW : 0);
    rig_set_word(rig, drive->dph + 8, DIRECTORY_BUFFER);
    rig_set_word(rig, drive->dph + 10, drive->dpb);
    rig_set_word(rig, drive->dph + 12, drive->dpb + 16);
    rig_set_word(rig, drive->dph + 14, drive->allocation);
    write_dpb(rig, drive->dpb, format);
}

static uint8_t *find_sector(rig_drive_t *drive, unsigned track, unsigned sector)
{
    sector -= drive->format.skewed;
    size_t offset = ((size_t)track * drive->format.track_records + sector) * RECORD;
    bool exists = sector < drive->format.track_records && offset < drive->size;
    return exists ? drive->bytes + offset : NULL;
}

uint8_t *rig_entry(rig_t *rig, unsigned number, unsigned entry)
{
    rig_drive_t *drive = &rig->drives[number];
    unsigned track = drive->format.reserved_tracks + entry / 4 / drive->format.track_records;
    unsigned sector = entry / 4 % drive->format.track_records;
    sector = drive->format.skewed ? rig->memory[SKEW + sector] : sector;
    return find_sector(drive, track, sector) + entry % 4 * ENTRY;
}

static uint8_t transfer(rig_t *rig, bool writing)
{
    rig_drive_t *drive = &rig->drives[rig->drive];
    uint8_t *sector = find_sector(drive, rig->track, rig->sector);
    uint8_t failure = writing ? drive->write_result : drive->read_result;
    if (!sector || failure) {
        return failure ? failure : 1;
    }
    if (!writing) {
        memcpy(&rig->memory[rig->dma], sector, RECORD);
        return 0;
    }
    memcpy(sector, &rig->memory[rig->dma], RECORD);
    buffer_printf(&rig->log, "write %c %u/%u type %u\n", 'A' + rig->drive, rig->track, rig->sector,
                  rig->cpu.bc & 0xFF);
    return 0;
}

static uint16_t select_drive(rig_t *rig, unsigned drive)
{
    if (drive >= RIG_DRIVES || !rig->drives[drive].bytes) {
        return 0;
    }
    rig->drive = drive;
    return rig->drives[drive].dph;
}

static void serve_disk(rig_t *rig, uint8_t *a, uint16_t *hl)
{
    const z80_t *cpu = &rig->cpu;
    switch (rig->trap) {
    case HOME:
        rig->track = 0;
        break;
    case SELDSK:
        *hl = select_drive(rig, cpu->bc & 0xFF);
        break;
    case SETTRK:
        rig->track = cpu->bc;
        break;
    case SETSEC:
        rig->sector = cpu->bc;
        break;
    case SETDMA:
        rig->dma = cpu->bc;
        break;
    case READ:
    case WRITE:
        *a = transfer(rig, rig->trap == WRITE);
        break;
    case SECTRAN:
        *hl = cpu->de ? rig->memory[(uint16_t)(cpu->de + cpu->bc)] : cpu->bc;
        break;
    default:
        ck_abort_msg("BIOS entry %d was called", rig->trap);
    }
}

static void serve_call(rig_t *rig, uint8_t *a, uint16_t *hl)
{
    uint8_t c = rig->cpu.bc;
    switch (rig->trap) {
    case CONST:
        *a = rig->keys_show && *rig->keys ? 0xFF : 0;
        break;
    case CONIN:
        *a = *rig->keys++;
        break;
    case CONOUT:
        buffer_append_byte(&rig->console, c);
        break;
    case LIST:
        buffer_append_byte(&rig->printer, c);
        break;
    case PUNCH:
        buffer_append_byte(&rig->punch, c);
        break;
    case READER:
        *a = rig->reader;
        break;
    case EXTENSION:
        buffer_printf(&rig->log, "extension %u E=%u HL=%04X\n", c, rig->cpu.de & 0xFF, rig->cpu.hl);
        *a = rig->extension_result;
        break;
    default:
        serve_disk(rig, a, hl);
    }
}

bool rig_serve_bios(rig_t *rig)
{
    z80_t *cpu = &rig->cpu;
    if (rig->trap == RETURN || rig->trap == WBOOT) {
        rig->outcome = rig->trap == RETURN ? RIG_RETURNED : RIG_WARM_BOOTED;
        return false;
    }
    if (rig->trap == CONIN && !*rig->keys) {
        cpu->pc = STUBS + 3 * CONIN;
        rig->outcome = RIG_WAITING;
        return false;
    }
    uint8_t a = (uint8_t)SPOILED;
    uint16_t hl = SPOILED;
    serve_call(rig, &a, &hl);
    cpu->a = a;
    cpu->hl = hl;
    cpu->bc = cpu->de = SPOILED;
    cpu->f = ~cpu->f;
    return true;
}
