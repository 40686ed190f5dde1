/* FORMAT: writes a disk's tracks with the 8272's Format command, and reads each one back. */
#include "roms/utilities/format/fdc.h"
#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/floppy.h"
#include "roms/utilities/runtime/parse.h"

#include <string.h>

enum {
    SPECIFY = 0x03,
    SENSE_DRIVE = 0x04,
    READ_DATA = 0x06,
    RECALIBRATE = 0x07,
    SENSE_INTERRUPT = 0x08,
    FORMAT_TRACK = 0x0D,
    SEEK = 0x0F,
    MFM = 0x40,
};

enum {
    ST0_ENDING = 0xC0,
    ST0_NOTHING_PENDING = 0x80,
    ST0_SEEK_END = 0x20,
    ST0_UNIT = 0x03,
    ST1_END_OF_TRACK = 0x80, /* how a read without a terminal count ends */
    ST3_PROTECTED = 0x40,
};

enum { TRIES = 3, READ_GAP = 7, HEAD_SHIFT = 2, MOST_SECTORS = 128 };

/* What the BIOS says of a track. */
enum { TRACK_PLANNED, TRACK_LEFT_ALONE, TRACK_IMPOSSIBLE, TRACK_PAST_END = 0xFF };

/* Steps of 3 ms, the head unloads after 240 ms and loads in 16, and there is no DMA. */
enum { STEP_AND_UNLOAD = 0xDF, LOAD_AND_NO_DMA = 0x11 };

static const char usage[] = "Usage: FORMAT d: [format]";

typedef struct {
    uint8_t cylinder, head, number, size_code;
} sector_id_t;

/* The BIOS fills in the rest, given the first two. */
static struct {
    uint8_t cylinder, head;
    uint8_t is_mfm, size_code, sectors, gap, filler;
    sector_id_t ids[MOST_SECTORS];
} track;

static uint8_t plan_track(void)
{
    extension_block = &track;
    uint8_t result = extension(EXTENSION_PLAN_TRACK, chosen_drive);
    extension_block = format_name;
    return result;
}

static void start_command(uint8_t command)
{
    fdc_bytes[0] = command;
    fdc_bytes[1] = (uint8_t)(chosen_drive | track.head << HEAD_SHIFT);
}

static uint8_t sense_interrupt(void)
{
    start_command(SENSE_INTERRUPT);
    fdc_run(1, NULL);
    return fdc_bytes[0];
}

static void prepare_controller(void)
{
    while (sense_interrupt() != ST0_NOTHING_PENDING) {
    }
    fdc_bytes[0] = SPECIFY;
    fdc_bytes[1] = STEP_AND_UNLOAD;
    fdc_bytes[2] = LOAD_AND_NO_DMA;
    fdc_run(3, NULL);
}

static bool is_protected(void)
{
    start_command(SENSE_DRIVE);
    fdc_run(2, NULL);
    return fdc_bytes[0] & ST3_PROTECTED;
}

static bool wait_for_seek(void)
{
    while ((sense_interrupt() & (ST0_SEEK_END | ST0_UNIT)) != (ST0_SEEK_END | chosen_drive)) {
    }
    return !(fdc_bytes[0] & ST0_ENDING);
}

static bool recalibrate(void)
{
    start_command(RECALIBRATE);
    fdc_run(2, NULL);
    return wait_for_seek();
}

static bool seek(void)
{
    start_command(SEEK);
    fdc_bytes[2] = track.cylinder;
    fdc_run(3, NULL);
    return wait_for_seek();
}

static bool write_track(void)
{
    start_command(FORMAT_TRACK | (track.is_mfm ? MFM : 0));
    memcpy(fdc_bytes + 2, &track.size_code, 4); /* the four fields from there on */
    fdc_run(6, (uint8_t *)track.ids);
    return !(fdc_bytes[0] & ST0_ENDING);
}

static bool verify_track(void)
{
    start_command(READ_DATA | (track.is_mfm ? MFM : 0));
    memcpy(fdc_bytes + 2, track.ids, sizeof *track.ids);
    fdc_bytes[6] = track.ids[track.sectors - 1].number;
    fdc_bytes[7] = READ_GAP;
    fdc_bytes[8] = RECORD_SIZE;
    const uint8_t *end = fdc_run(9, free_memory);
    const uint8_t *byte = free_memory;
    if (fdc_bytes[1] != ST1_END_OF_TRACK || fdc_bytes[2] ||
        end - byte != (track.sectors * RECORD_SIZE) << track.size_code) {
        return false;
    }
    while (*byte == track.filler) {
        if (++byte == end) {
            return true;
        }
    }
    return false;
}

static bool format_track(void)
{
    for (uint8_t tries = TRIES; tries; tries--) {
        if (seek() && write_track() && verify_track()) {
            return true;
        }
    }
    return false;
}

static void confirm(void)
{
    static char answer[sizeof "YES" + 4];
    put_text("Format ");
    put_chosen_drive();
    put_text("as ");
    put_text(chosen_format ? chosen_format->name : format_name);
    put_text(",\nerasing all of it (Y/N)? ");
    bool agreed = to_upper(*get_line(answer, sizeof answer)) == 'Y';
    put_newline();
    if (!agreed) {
        fail("Nothing was changed.");
    }
}

static void format_disk(void)
{
    /* The 8272 gives up after 77 steps, and a drive may have 80 tracks or more. */
    if (!recalibrate()) {
        recalibrate();
    }
    for (uint8_t plan; (plan = plan_track()) != TRACK_PAST_END;) {
        if (!track.head) {
            put_text("\rTrack ");
            put_decimal(track.cylinder, 2);
        }
        if (plan != TRACK_LEFT_ALONE && !format_track()) {
            put_text(" failed.\nThe disk is not usable.");
            report_failure();
            return;
        }
        track.cylinder += track.head;
        track.head = !track.head;
    }
    put_newline();
    put_chosen_drive();
    put_text("is formatted and verified.");
}

int main(void)
{
    need_extension();
    if (!parse_drive_and_format(usage)) {
        fail_with_formats(usage);
    }
    need_floppy();
    if (!chosen_format && plan_track() == TRACK_IMPOSSIBLE) {
        fail_with_formats("The CoBra cannot write that\nformat. Name one of these:");
    }
    extension(EXTENSION_FLUSH, 0);
    prepare_controller();
    if (is_protected()) {
        fail_on_drive("is write-protected");
    }
    confirm();
    if (chosen_format) {
        apply_format();
    }
    format_disk();
    warm_boot();
}
