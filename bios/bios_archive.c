/* The BIOS's part of a snapshot. */
#include "bios/job.h"
#include "bios/tables.h"

static void archive_layout(system_t *layout, archive_t *archive)
{
    ARCHIVE(archive, layout->kind, SYSTEM_CPM_3);
    ARCHIVE(archive, layout->ccp, UINT16_MAX);
    ARCHIVE(archive, layout->bdos, UINT16_MAX);
    ARCHIVE(archive, layout->bios, UINT16_MAX);
    ARCHIVE(archive, layout->odd_serial, UINT16_MAX);
    ARCHIVE(archive, layout->inverted, true);
    ARCHIVE(archive, layout->reversed, true);
    ARCHIVE(archive, layout->piece_count, SYSTEM_MAX_PIECES);
    for (unsigned i = 0; i < layout->piece_count; i++) {
        sector_place_archive(&layout->pieces[i].place, archive);
        ARCHIVE(archive, layout->pieces[i].offset, UINT16_MAX);
        ARCHIVE(archive, layout->pieces[i].length, BIOS_MAX_SYSTEM_SIZE);
    }
}

static void archive_system(bios_system_t *system, archive_t *archive)
{
    archive_begin(archive, "SYST", 2);
    archive_layout(&system->layout, archive);
    ARCHIVE(archive, system->follows_disk, true);
    ARCHIVE(archive, system->tpa_end, UINT16_MAX);
    ARCHIVE(archive, system->work, UINT16_MAX);
    ARCHIVE(archive, system->work_size, UINT16_MAX);
    ARCHIVE_ARRAY(archive, system->bytes);
    ARCHIVE_SINCE(archive, 2, system->overflow_size, UINT16_MAX);
    ARCHIVE_SINCE(archive, 2, system->own.kind, OWN_PERSONAL);
    ARCHIVE_SINCE(archive, 2, system->own.highest_bios, BIOS_HIGHEST_POSSIBLE);
    ARCHIVE_SINCE(archive, 2, system->layout.end, UINT16_MAX);
    ARCHIVE_SINCE(archive, 2, system->layout.two_bitmaps, true);
    ARCHIVE_SINCE(archive, 2, system->maker.size, sizeof system->maker.bytes);
    if (system->maker.size > 0) {
        ARCHIVE(archive, system->maker.room, UINT16_MAX);
        ARCHIVE(archive, system->maker.room_end, UINT16_MAX);
        ARCHIVE(archive, system->maker.kept_jumps, UINT64_MAX);
        archive_bytes(archive, system->maker.bytes, system->maker.size);
    }
    if (system->layout.kind == SYSTEM_CPM_3 && archive_require(archive, archive->version >= 2)) {
        system_plus_archive(&system->plus, archive);
    }
    archive_end(archive);
}

static void archive_call(bios_call_t *call, archive_t *archive)
{
    ARCHIVE(archive, call->active, true);
    ARCHIVE(archive, call->entry, BIOS_ENTRIES - 1);
    ARCHIVE(archive, call->begun, true);
    ARCHIVE(archive, call->finished, true);
    ARCHIVE(archive, call->failed, true);
    ARCHIVE(archive, call->wait, BIOS_WAITS_TO_SEND);
    ARCHIVE(archive, call->resume_at, UINT64_MAX);
    ARCHIVE(archive, call->progress, SYSTEM_MAX_PIECES);
}

/* The caller has put the media in before a load, so it has the same disks as at the save. */
static void archive_drive(bios_drive_t *drive, archive_t *archive)
{
    bool has_disk = drive->medium.disk != NULL;
    ARCHIVE(archive, has_disk, true);
    if (archive_require(archive, has_disk == (drive->medium.disk != NULL)) && has_disk) {
        format_archive(&drive->medium.format, archive);
    }
    ARCHIVE(archive, drive->translated, true);
    ARCHIVE(archive, drive->changed, true);
    ARCHIVE(archive, drive->refreshed, true);
    ARCHIVE_SINCE(archive, 2, drive->share.address, UINT16_MAX);
    ARCHIVE_SINCE(archive, 2, drive->share.size, UINT16_MAX);
    ARCHIVE_SINCE(archive, 2, drive->share.dpb, UINT16_MAX);
}

static void archive_drives(bios_t *bios, archive_t *archive)
{
    size_t count = archive_count(archive, BIOS_DRIVES, BIOS_DRIVES, MACHINE_DRIVES);
    for (size_t drive = 0; drive < BIOS_DRIVES; drive++) {
        if (drive < count) {
            archive_drive(&bios->drives[drive], archive);
        } else {
            bios->drives[drive] = (bios_drive_t){0};
        }
    }
    if (archive->version < 2 && bios->installed && bios_system_is_sound(&bios->system)) {
        tables_assume_quarters(bios);
    }
}

static void archive_plus(bios_t *bios, archive_t *archive)
{
    ARCHIVE_SINCE(archive, 2, bios->banks.dma, UINT8_MAX);
    ARCHIVE_SINCE(archive, 2, bios->banks.dma_named, true);
    ARCHIVE_SINCE(archive, 2, bios->banks.move_from, UINT8_MAX);
    ARCHIVE_SINCE(archive, 2, bios->banks.move_to, UINT8_MAX);
    ARCHIVE_SINCE(archive, 2, bios->banks.move_named, true);
    ARCHIVE_SINCE(archive, 2, bios->run_profile, true);
    ARCHIVE_SINCE(archive, 2, bios->told_of_userf, true);
}

/* The host's time is left out until it matters, so that equal runs give equal snapshots. */
static void archive_clock(bios_clock_t *clock, archive_t *archive)
{
    clock->matters = archive_begin_optional(archive, "CLCK", 1, clock->matters);
    if (clock->matters) {
        ARCHIVE(archive, clock->start, UINT64_MAX);
        archive_end(archive);
    }
}

static void archive_buffer(bios_t *bios, archive_t *archive)
{
    bios_buffer_t *buffer = &bios->buffer;
    ARCHIVE(archive, buffer->valid, true);
    ARCHIVE(archive, buffer->dirty, true);
    ARCHIVE(archive, buffer->drive, BIOS_DRIVES - 1);
    ARCHIVE(archive, buffer->track, UINT16_MAX);
    ARCHIVE(archive, buffer->index, UINT16_MAX);
    /* A revision means something only to the disk that counted it. */
    const disk_t *disk = bios->drives[buffer->drive].medium.disk;
    bool current = disk && disk->revision == buffer->revision;
    ARCHIVE(archive, current, true);
    if (archive->loading && disk) {
        buffer->revision = current ? disk->revision : disk->revision - 1;
    }
}

void bios_archive(bios_t *bios, archive_t *archive)
{
    archive_begin(archive, "BIOS", 2);
    ARCHIVE(archive, bios->installed, true);
    archive_system(&bios->system, archive);
    console_archive(&bios->console, archive);
    archive_call(&bios->call, archive);
    archive_drives(bios, archive);
    ARCHIVE(archive, bios->drive, UINT8_MAX);
    ARCHIVE(archive, bios->track, UINT16_MAX);
    ARCHIVE(archive, bios->sector, UINT16_MAX);
    ARCHIVE(archive, bios->dma, UINT16_MAX);
    archive_buffer(bios, archive);
    floppy_driver_archive(&bios->driver, archive);
    ARCHIVE(archive, bios->unallocated.drive, UINT8_MAX);
    ARCHIVE(archive, bios->unallocated.next, UINT32_MAX);
    ARCHIVE(archive, bios->unallocated.end, UINT32_MAX);
    ARCHIVE(archive, bios->reader_full, true);
    ARCHIVE(archive, bios->reader_ended, true);
    ARCHIVE(archive, bios->reader_byte, UINT8_MAX);
    ARCHIVE(archive, bios->fatal_error, true);
    ARCHIVE(archive, bios->exited, true);
    ARCHIVE(archive, bios->exit_status, UINT8_MAX);
    archive_plus(bios, archive);
    archive_clock(&bios->clock, archive);
    ARCHIVE_SINCE(archive, 2, bios->hook.address, UINT16_MAX);
    for (size_t i = 0; i < sizeof bios->hook.code; i++) {
        ARCHIVE_SINCE(archive, 2, bios->hook.code[i], UINT8_MAX);
    }
    ARCHIVE_SINCE(archive, 2, bios->hook.drive, UINT8_MAX);
    ARCHIVE_SINCE(archive, 2, bios->hook.user, UINT8_MAX);
    job_archive(bios, archive);

    const bios_call_t *call = &bios->call;
    bool about_to_boot = call->entry == BIOS_BOOT && (!call->begun || call->finished);
    archive_require(archive, bios->installed ? bios_system_is_sound(&bios->system)
                                             : !call->active || about_to_boot);
    archive_require(archive, !call->active || call->entry != BIOS_START_PROGRAM || call->finished ||
                                 bios->program.bytes);
    archive_require(archive, !call->active || call->entry < BIOS_AUXOUT ||
                                 bios_has_entry(bios, call->entry));
    archive_end(archive);
}
