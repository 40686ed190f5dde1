/* The block device for a volume, such as a folder, which has only the records of its files. */
#include "bios/block_device.h"

#include <string.h>

static uint32_t record_number(const volume_t *volume, const block_request_t *request)
{
    return (uint32_t)(request->track - volume->dpb.off) * volume->dpb.spt + request->record;
}

static block_result_t read_volume(bios_t *bios, machine_t *machine, block_request_t *request)
{
    (void)machine;
    const volume_t *volume = bios->drives[bios->drive].medium.volume;
    if (request->track < volume->dpb.off) {
        memset(request->bytes, FORMAT_FILLER, RECORD_SIZE);
        return BLOCK_DONE;
    }
    bios_charge(bios, RECORD_COPY_COST);
    return request->record < volume->dpb.spt &&
                   volume->read(volume->context, record_number(volume, request), request->bytes)
               ? BLOCK_DONE
               : BLOCK_FAILED;
}

static block_result_t write_volume(bios_t *bios, machine_t *machine, block_request_t *request)
{
    (void)machine;
    const volume_t *volume = bios->drives[bios->drive].medium.volume;
    if (request->track < volume->dpb.off) {
        bios_notice(bios, "%c: a folder cannot keep a system, or anything on its reserved tracks",
                    'A' + bios->drive);
        return BLOCK_FAILED;
    }
    bios_charge(bios, RECORD_COPY_COST);
    if (request->record >= volume->dpb.spt) {
        return BLOCK_FAILED;
    }
    uint32_t record = record_number(volume, request);
    bios_emit(bios, (event_t){.kind = EVENT_VOLUME_WRITE, .value = record, .drive = bios->drive});
    return volume->write(volume->context, record, request->bytes) ? BLOCK_DONE : BLOCK_FAILED;
}

const block_device_t volume_device = {read_volume, write_volume};
