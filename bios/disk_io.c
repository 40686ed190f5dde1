/* The disk entries, and the blocking of 128-byte records into sectors. */
#include "bios/routines.h"
#include "bios/tables.h"

#include <string.h>

enum { RESULT_DONE = 0, RESULT_ERROR = 1, RESULT_PROTECTED = 2 };
enum { WRITE_DIRECTORY = 1, WRITE_UNALLOCATED = 2 };
enum { RECORD_COPY_COST = 21 * RECORD_SIZE }; /* an LDIR */

/* Where the record that SETTRK and SETSEC name lies on a floppy. */
typedef struct {
    uint16_t track, index;
    unsigned offset, per_sector; /* of records; a system track may have its own size of sector */
    sector_place_t place;
} spot_t;

static bool is_version_1(const bios_t *bios)
{
    return bios->system.layout.kind != SYSTEM_CPM_2;
}

static bool called_by_bdos(const bios_t *bios, const machine_t *machine)
{
    uint16_t caller = guest_word(machine, machine->cpu.sp);
    return caller >= bios->system.layout.bdos && caller < bios->system.layout.bios;
}

bool disk_io_home(bios_t *bios, machine_t *machine)
{
    (void)machine;
    bios->track = 0;
    return true;
}

bool disk_io_set_track(bios_t *bios, machine_t *machine)
{
    bios->track = machine->cpu.bc;
    return true;
}

bool disk_io_set_sector(bios_t *bios, machine_t *machine)
{
    bios->sector = machine->cpu.bc;
    return true;
}

bool disk_io_set_dma(bios_t *bios, machine_t *machine)
{
    bios->dma = machine->cpu.bc;
    return true;
}

bool disk_io_translate(bios_t *bios, machine_t *machine)
{
    (void)bios;
    z80_t *cpu = &machine->cpu;
    cpu->hl = cpu->de == 0 ? cpu->bc : machine_peek(machine, (uint16_t)(cpu->de + cpu->bc));
    return true;
}

/* The BDOS may have gone on using the old medium's vectors, where the new one's tables lie. */
static void accept_change(bios_t *bios, machine_t *machine, unsigned drive)
{
    if (bios->drives[drive].changed) {
        tables_write_drive(bios, machine, drive);
    }
    bios->drives[drive].changed = false;
}

void disk_io_reset(bios_t *bios, machine_t *machine)
{
    bios->dma = DEFAULT_DMA;
    bios->unallocated.end = 0;
    for (unsigned i = 0; i < MACHINE_DRIVES; i++) {
        bios_drive_t *drive = &bios->drives[i];
        volume_t *volume = drive->medium.volume;
        accept_change(bios, machine, i);
        drive->refreshed = volume != NULL;
        if (volume) {
            volume->refresh(volume->context);
        }
    }
}

/* Only the first log-in after a warm boot finds the folders fresh. */
static void log_in(bios_t *bios, machine_t *machine)
{
    const bios_drive_t *drive = &bios->drives[bios->drive];
    volume_t *volume = drive->medium.volume;
    if (volume && !drive->refreshed) {
        volume->refresh(volume->context);
    }
    accept_change(bios, machine, bios->drive);
    for (unsigned i = 0; i < MACHINE_DRIVES; i++) {
        bios->drives[i].refreshed = false;
    }
}

bool disk_io_select(bios_t *bios, machine_t *machine)
{
    bios->drive = register_c(machine);
    if (is_version_1(bios)) {
        return true;
    }
    machine->cpu.hl = tables_dph(bios, bios->drive);
    bool logged_in = register_e(machine) & 1;
    if (machine->cpu.hl != 0 && !logged_in && called_by_bdos(bios, machine)) {
        log_in(bios, machine);
    }
    return true;
}

/* An ID field need not agree with its place, so the format's is corrected from the track. */
static bool find_sector(const medium_t *medium, unsigned track, unsigned index,
                        sector_place_t *place)
{
    if (!medium->disk || !format_place(&medium->format, track, index, place) ||
        format_track_shape(&medium->format, track).sector_size > DRIVER_MAX_SECTOR_SIZE) {
        return false;
    }
    const sector_t *sector =
        disk_find_sector(medium->disk, place->cylinder, place->head, place->id.number);
    if (sector && sector->id.size_code == place->id.size_code) {
        place->id = sector->id;
        place->encoding = sector->encoding;
    }
    return true;
}

/* Callers written for small disks leave B undefined, and their own BIOSes never looked at it. A 2.x
 * BDOS means all of BC, and a wild block number must not wrap around to the directory. */
static unsigned narrowed(const bios_t *bios, const machine_t *machine, uint16_t value,
                         unsigned count)
{
    bool exact = count > UINT8_MAX || (!is_version_1(bios) && called_by_bdos(bios, machine));
    return exact ? value : value & UINT8_MAX;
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

guest_transfer_t guest_transfer(const bios_t *bios, const machine_t *machine)
{
    guest_transfer_t transfer = {
        .drive = bios->drive, .track = bios->track, .sector = bios->sector, .dma = bios->dma};
    const bios_drive_t *drive = bios->drive < BIOS_DRIVES ? &bios->drives[bios->drive] : NULL;
    if (drive && drive->medium.volume) {
        guest_place_transfer(&transfer, &drive->medium.volume->dpb, transfer.sector);
    } else if (drive && drive->medium.disk) {
        const format_t *format = &drive->medium.format;
        transfer.track = (uint16_t)narrowed(bios, machine, bios->track, format_tracks(format));
        transfer.sector = (uint16_t)narrowed(bios, machine, bios->sector, format->dpb.spt);
        bool physical = drive->translated || is_version_1(bios);
        guest_place_transfer(&transfer, &format->dpb,
                             physical ? without_skew(format, transfer.sector - 1U)
                                      : transfer.sector);
    }
    return transfer;
}

static bool locate(const bios_t *bios, const machine_t *machine, spot_t *spot)
{
    const bios_drive_t *drive = &bios->drives[bios->drive];
    const format_t *format = &drive->medium.format;
    spot->track = (uint16_t)narrowed(bios, machine, bios->track, format_tracks(format));
    track_shape_t shape = format_track_shape(format, spot->track);
    spot->per_sector = shape.sector_size / RECORD_SIZE;
    bool physical = drive->translated || is_version_1(bios);
    unsigned record = narrowed(bios, machine, bios->sector, format->dpb.spt) - (physical ? 1 : 0);
    if (record >= shape.sectors * spot->per_sector) {
        return false;
    }
    unsigned sector = record / spot->per_sector;
    spot->index =
        (uint16_t)(physical || spot->track < format->lead_count ? sector : format->skew[sector]);
    spot->offset = record % spot->per_sector * RECORD_SIZE;
    return find_sector(&drive->medium, spot->track, spot->index, &spot->place);
}

bool disk_io_flush(bios_t *bios, machine_t *machine)
{
    bios_buffer_t *buffer = &bios->buffer;
    sector_place_t place;
    if (buffer->dirty &&
        find_sector(&bios->drives[buffer->drive].medium, buffer->track, buffer->index, &place)) {
        floppy_driver_start(&bios->driver, buffer->drive, &place, true, machine->cpu.now);
        return false;
    }
    buffer->dirty = false;
    return true;
}

void disk_io_transfer_ended(bios_t *bios, bool succeeded)
{
    const floppy_driver_t *driver = &bios->driver;
    const disk_t *disk = bios->drives[driver->drive].medium.disk;
    bios->buffer.dirty = false;
    bios->buffer.valid = bios->buffer.valid && succeeded;
    bios->buffer.revision = disk ? disk->revision : 0;
    if (!succeeded) {
        bios->call.failed = true;
        bios_notice(bios, "%c: cannot %s track %u side %u sector %u: %s", 'A' + driver->drive,
                    driver->writing ? "write" : "read", driver->place.cylinder, driver->place.head,
                    driver->place.id.number, floppy_driver_failure(driver));
    }
}

/* A guest that writes through the ports makes a clean buffer stale. */
static bool buffer_holds(const bios_t *bios, const spot_t *spot)
{
    const bios_buffer_t *buffer = &bios->buffer;
    return buffer->valid && buffer->drive == bios->drive && buffer->track == spot->track &&
           buffer->index == spot->index &&
           (buffer->dirty || buffer->revision == bios->drives[bios->drive].medium.disk->revision);
}

/* True once the buffer stands for the sector. */
static bool take_buffer(bios_t *bios, machine_t *machine, const spot_t *spot, bool read_first)
{
    if (buffer_holds(bios, spot)) {
        return true;
    }
    if (!disk_io_flush(bios, machine)) {
        return false;
    }
    bios->buffer = (bios_buffer_t){
        .valid = true, .drive = bios->drive, .track = spot->track, .index = spot->index};
    const format_t *format = &bios->drives[bios->drive].medium.format;
    memset(bios->driver.data, format->inverted ? UINT8_MAX : 0,
           (size_t)spot->per_sector * RECORD_SIZE);
    if (read_first) {
        floppy_driver_start(&bios->driver, bios->drive, &spot->place, false, machine->cpu.now);
    }
    return !read_first;
}

static void copy_record(uint8_t *to, const uint8_t *from, bool inverted)
{
    for (unsigned i = 0; i < RECORD_SIZE; i++) {
        to[i] = inverted ? (uint8_t)~from[i] : from[i];
    }
}

static bios_drive_t *usable_drive(bios_t *bios)
{
    bios_drive_t *drive = bios->drive < MACHINE_DRIVES ? &bios->drives[bios->drive] : NULL;
    if (!drive || !medium_dpb(&drive->medium)) {
        return NULL;
    }
    if (!bios_system_suits(&bios->system, &drive->medium)) {
        bios_notice(bios,
                    "%c: CP/M 1.x knows only the format built into it; --system builtin reads this",
                    'A' + bios->drive);
        return NULL;
    }
    return drive;
}

static bool access_reserved_track(const bios_t *bios, machine_t *machine, bool writing)
{
    if (writing) {
        bios_notice(bios, "%c: a folder cannot keep a system, or anything on its reserved tracks",
                    'A' + bios->drive);
        return bios_result(machine, RESULT_ERROR);
    }
    uint8_t bytes[RECORD_SIZE];
    memset(bytes, FORMAT_FILLER, sizeof bytes);
    machine_poke_bytes(machine, bios->dma, bytes, sizeof bytes);
    return bios_result(machine, RESULT_DONE);
}

static bool access_volume(bios_t *bios, machine_t *machine, const volume_t *volume, bool writing)
{
    if (bios->track < volume->dpb.off) {
        return access_reserved_track(bios, machine, writing);
    }
    uint32_t record = (uint32_t)(bios->track - volume->dpb.off) * volume->dpb.spt + bios->sector;
    uint8_t bytes[RECORD_SIZE];
    bool done = bios->sector < volume->dpb.spt;
    if (done && writing) {
        bios_emit(bios,
                  (event_t){.kind = EVENT_VOLUME_WRITE, .value = record, .drive = bios->drive});
        machine_peek_bytes(machine, bios->dma, bytes, sizeof bytes);
        done = volume->write(volume->context, record, bytes);
    } else if (done) {
        done = volume->read(volume->context, record, bytes);
        if (done) {
            machine_poke_bytes(machine, bios->dma, bytes, sizeof bytes);
        }
    }
    bios_charge(bios, RECORD_COPY_COST);
    return bios_result(machine, done ? RESULT_DONE : RESULT_ERROR);
}

static bool read_record(bios_t *bios, machine_t *machine)
{
    const bios_drive_t *drive = usable_drive(bios);
    spot_t spot;
    if (drive && drive->medium.volume) {
        return access_volume(bios, machine, drive->medium.volume, false);
    }
    if (!drive || !locate(bios, machine, &spot) || (bios->call.failed && bios->driver.writing)) {
        return bios_result(machine, RESULT_ERROR);
    }
    /* What could be read of a bad sector is delivered, for the user who tells the BDOS to go on. */
    if (!bios->call.failed && !take_buffer(bios, machine, &spot, true)) {
        return false;
    }
    uint8_t bytes[RECORD_SIZE];
    copy_record(bytes, bios->driver.data + spot.offset, drive->medium.format.inverted);
    machine_poke_bytes(machine, bios->dma, bytes, sizeof bytes);
    bios_charge(bios, spot.per_sector > 1 ? RECORD_COPY_COST : 0);
    return bios_result(machine, bios->call.failed ? RESULT_ERROR : RESULT_DONE);
}

/* The record's number on the disk, before skew, counting from track 0. */
static uint32_t logical_record(const format_t *format, const spot_t *spot)
{
    unsigned sector = 0;
    while (sector + 1 < format->sectors && format->skew[sector] != spot->index) {
        sector++;
    }
    return spot->track * (uint32_t)format->dpb.spt +
           (sector * format->sector_size + spot->offset) / RECORD_SIZE;
}

/* Follows the writes into a new block, for as long as they come in order. */
static void follow_new_block(bios_t *bios, const format_t *format, uint32_t record, uint8_t type)
{
    uint32_t first = (uint32_t)format->dpb.off * format->dpb.spt;
    if (type == WRITE_UNALLOCATED && record >= first) {
        bios->unallocated.drive = bios->drive;
        bios->unallocated.end = first + ((record - first) | format->dpb.blm) + 1;
    } else if (bios->unallocated.drive != bios->drive || bios->unallocated.next != record) {
        bios->unallocated.end = 0;
    }
    bios->unallocated.next = record + 1;
}

static bool write_floppy(bios_t *bios, machine_t *machine, const format_t *format,
                         const spot_t *spot)
{
    unsigned per_sector = spot->per_sector;
    uint32_t record = logical_record(format, spot);
    if (!bios->call.begun) {
        follow_new_block(bios, format, record, register_c(machine));
    }
    if (bios->call.progress == 0) {
        bool all_new =
            per_sector == 1 || (spot->offset == 0 && record + per_sector <= bios->unallocated.end);
        if (!take_buffer(bios, machine, spot, !all_new)) {
            return false;
        }
        uint8_t bytes[RECORD_SIZE];
        machine_peek_bytes(machine, bios->dma, bytes, sizeof bytes);
        copy_record(bios->driver.data + spot->offset, bytes, format->inverted);
        bios_charge(bios, per_sector > 1 ? RECORD_COPY_COST : 0);
        bios->buffer.dirty = true;
        bios->call.progress = 1;
    }
    bool at_once = per_sector == 1 || register_c(machine) == WRITE_DIRECTORY;
    return (!at_once || disk_io_flush(bios, machine)) && bios_result(machine, RESULT_DONE);
}

static bool write_record(bios_t *bios, machine_t *machine)
{
    const bios_drive_t *drive = usable_drive(bios);
    spot_t spot;
    if (!drive || bios->call.failed) {
        return bios_result(machine, RESULT_ERROR);
    }
    if (drive->medium.write_protected) {
        bios_emit(bios, (event_t){.kind = EVENT_WRITE_REFUSED, .drive = bios->drive});
        return bios_result(machine, RESULT_PROTECTED);
    }
    /* The BDOS would write by the old disk's directory, over the new disk's files. */
    if (drive->changed && called_by_bdos(bios, machine)) {
        bios_notice(bios, "%c: the disk was changed, so a write was refused; ^C logs it in",
                    'A' + bios->drive);
        return bios_result(machine, RESULT_PROTECTED);
    }
    if (drive->medium.volume) {
        return access_volume(bios, machine, drive->medium.volume, true);
    }
    if (!locate(bios, machine, &spot)) {
        return bios_result(machine, RESULT_ERROR);
    }
    return write_floppy(bios, machine, &drive->medium.format, &spot);
}

/* A 1.x BDOS reports every failure, but may have no vector at which that could be seen. */
static bool note_failure(bios_t *bios, const machine_t *machine)
{
    if (bios->program.bytes && is_version_1(bios) && machine->cpu.a != RESULT_DONE &&
        called_by_bdos(bios, machine)) {
        bios->fatal_error = true;
    }
    return true;
}

bool disk_io_read(bios_t *bios, machine_t *machine)
{
    return read_record(bios, machine) && note_failure(bios, machine);
}

bool disk_io_write(bios_t *bios, machine_t *machine)
{
    return write_record(bios, machine) && note_failure(bios, machine);
}
