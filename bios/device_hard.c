/* The block device for a hard disk, which costs the guest only the copying of each record. */
#include "bios/block_device.h"
#include "images/hard_disk.h"

/* The directory may start part of the way into a track, which the guest is not shown. */
static bool locate(const format_t *format, const block_request_t *request, uint32_t *place)
{
    unsigned per_sector = format->sector_size / RECORD_SIZE, sector = request->record / per_sector;
    if (request->record >= format->dpb.spt || request->track < format->lead_count) {
        return false;
    }
    if (request->track >= format->dpb.off) {
        return hard_disk_place(
            format, (request->track - format->dpb.off) * format->dpb.spt + request->record, place);
    }
    *place = hard_disk_track_start(format, request->track) + format->skew[sector] * per_sector +
             request->record % per_sector;
    return true;
}

static block_result_t transfer(bios_t *bios, block_request_t *request, bool writing)
{
    const medium_t *medium = &bios->drives[bios->drive].medium;
    uint32_t place;
    if (!locate(&medium->format, request, &place)) {
        return BLOCK_FAILED;
    }
    bios_charge(bios, RECORD_COPY_COST);
    if (writing ? hard_disk_write(medium->disk, place, request->bytes)
                : hard_disk_read(medium->disk, place, request->bytes)) {
        return BLOCK_DONE;
    }
    bios_notice(bios, "%c: cannot %s track %u record %u: the image lacks it, or cannot be read",
                'A' + bios->drive, writing ? "write" : "read", request->track, request->record);
    return BLOCK_FAILED;
}

static block_result_t read_hard(bios_t *bios, machine_t *machine, block_request_t *request)
{
    (void)machine;
    return transfer(bios, request, false);
}

static block_result_t write_hard(bios_t *bios, machine_t *machine, block_request_t *request)
{
    (void)machine;
    return transfer(bios, request, true);
}

const block_device_t hard_device = {read_hard, write_hard};
