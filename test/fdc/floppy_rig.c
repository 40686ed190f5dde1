#include "test/fdc/floppy_rig.h"

#include <stdlib.h>

enum { CYLINDERS = 3, MOST_DISKS = 8 };

disk_t *floppy_disk(media_t media, encoding_t encoding, unsigned heads, unsigned sectors,
                    unsigned size_code, unsigned interleave)
{
    static disk_t *volatile disks[MOST_DISKS];
    static unsigned count;
    uint8_t order[TRACK_MAX_SECTORS] = {0};
    for (unsigned number = 1, place = 0; number <= sectors; number++) {
        while (order[place]) {
            place = (place + 1) % sectors;
        }
        order[place] = number;
        place = (place + interleave) % sectors;
    }
    ck_assert_uint_lt(count, MOST_DISKS);
    disks[count] = disk_new(media);
    for (unsigned track = 0; track < CYLINDERS * heads; track++) {
        for (unsigned i = 0; i < sectors; i++) {
            sector_id_t id = {track / heads, track % heads, order[i], size_code};
            disk_add_sector(disks[count], id.cylinder, id.head, id, encoding, 128U << size_code,
                            id.head << 7 | id.number);
        }
    }
    return disks[count++];
}

disk_t *floppy_standard_disk(void)
{
    return floppy_disk(MEDIA_8_INCH, ENCODING_FM, 1, 26, 0, 1);
}

floppy_t *floppy_start(disk_t *disk)
{
    static floppy_t floppy;
    floppy = (floppy_t){0};
    fdc_init(&floppy.fdc);
    fdc_insert(&floppy.fdc, 0, disk, false, 0);
    floppy_send(&floppy, "03 FF 03");
    return &floppy;
}

void floppy_send(floppy_t *floppy, const char *hex)
{
    floppy->count = 0;
    for (char *end = NULL; *hex; hex = end) {
        ck_assert_uint_eq(fdc_read_status(&floppy->fdc) & 0xE0, FDC_MAIN_REQUEST);
        fdc_write_data(&floppy->fdc, strtoul(hex, &end, 16), floppy->now);
    }
}

void floppy_wait(floppy_t *floppy, fdc_time_t length)
{
    floppy->now += length;
    while (fdc_next_event(&floppy->fdc) <= floppy->now) {
        fdc_run_event(&floppy->fdc);
    }
}

static void await_event(floppy_t *floppy)
{
    fdc_time_t next = fdc_next_event(&floppy->fdc);
    if (next == FDC_NEVER || next < floppy->now) {
        ck_abort_msg("the controller has stopped, or gone back in time");
    }
    floppy_wait(floppy, next - floppy->now);
}

void floppy_await_interrupt(floppy_t *floppy)
{
    while (!fdc_interrupt(&floppy->fdc)) {
        await_event(floppy);
    }
}

static void move_byte(floppy_t *floppy, uint8_t status)
{
    uint8_t *byte = &floppy->data[floppy->count++ % sizeof floppy->data];
    if (floppy->count == floppy->terminal_count) {
        fdc_terminal_count(&floppy->fdc, floppy->now);
    }
    if (status & FDC_MAIN_TO_CPU) {
        *byte = fdc_read_data(&floppy->fdc, floppy->now);
    } else {
        fdc_write_data(&floppy->fdc, *byte, floppy->now);
    }
}

void floppy_move(floppy_t *floppy, size_t limit)
{
    while (floppy->count < limit) {
        uint8_t status = fdc_read_status(&floppy->fdc);
        if (!(status & FDC_MAIN_REQUEST)) {
            await_event(floppy);
        } else if (status & FDC_MAIN_EXECUTING) {
            move_byte(floppy, status);
        } else {
            return;
        }
    }
}

const char *floppy_finish(floppy_t *floppy)
{
    const char *result = "";
    floppy_move(floppy, SIZE_MAX);
    while (fdc_read_status(&floppy->fdc) & FDC_MAIN_TO_CPU) {
        uint8_t byte = fdc_read_data(&floppy->fdc, floppy->now);
        result = text("%s%s%02X", result, *result ? " " : "", byte);
    }
    return result;
}

const char *floppy_command(floppy_t *floppy, const char *hex)
{
    floppy_send(floppy, hex);
    return floppy_finish(floppy);
}
