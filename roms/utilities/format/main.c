/* FORMAT: writes a disk's tracks with the 8272's Format command, and reads each one back. */
#include "roms/utilities/format/fdc.h"
#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/floppy.h"
#include "roms/utilities/runtime/parse.h"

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

enum { FILLER = 0xE5, TRIES = 3, LONGEST_TRACK = 10 * 512, READ_GAP = 7 };

enum { GAP_26_SECTORS = 27, GAP_9_SECTORS = 80, GAP_10_SECTORS = 30, SIZE_CODE_512 = 2 };

/* Steps of 3 ms, the head unloads after 240 ms and loads in 16, and there is no DMA. */
enum { STEP_AND_UNLOAD = 0xDF, LOAD_AND_NO_DMA = 0x11 };

static const char usage[] = "Usage: FORMAT d: [format]";

static uint8_t track_data[LONGEST_TRACK];
static uint8_t track;
static uint8_t sectors;
static uint8_t size_code;
static uint8_t density;
static uint8_t gap;

static void set_geometry(void)
{
    sectors = chosen_format->sectors;
    gap = GAP_26_SECTORS;
    if (chosen_format->medium == MEDIUM_5_INCH) {
        density = MFM;
        size_code = SIZE_CODE_512;
        gap = sectors == 9 ? GAP_9_SECTORS : GAP_10_SECTORS;
    }
}

static void start_command(uint8_t command)
{
    fdc_bytes[0] = command;
    fdc_bytes[1] = chosen_drive;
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
    fdc_bytes[2] = track;
    fdc_run(3, NULL);
    return wait_for_seek();
}

static bool write_track(void)
{
    uint8_t *id = track_data;
    for (uint8_t sector = 1; sector <= sectors; sector++) {
        *id++ = track;
        *id++ = 0;
        *id++ = sector;
        *id++ = size_code;
    }
    start_command(FORMAT_TRACK | density);
    fdc_bytes[2] = size_code;
    fdc_bytes[3] = sectors;
    fdc_bytes[4] = gap;
    fdc_bytes[5] = FILLER;
    fdc_run(6, track_data);
    return !(fdc_bytes[0] & ST0_ENDING);
}

static bool verify_track(void)
{
    start_command(READ_DATA | density);
    fdc_bytes[2] = track;
    fdc_bytes[3] = 0;
    fdc_bytes[4] = 1;
    fdc_bytes[5] = size_code;
    fdc_bytes[6] = sectors;
    fdc_bytes[7] = READ_GAP;
    fdc_bytes[8] = RECORD_SIZE;
    const uint8_t *end = fdc_run(9, track_data);
    const uint8_t *byte = track_data;
    if (fdc_bytes[1] != ST1_END_OF_TRACK || fdc_bytes[2] ||
        end - byte != (sectors * RECORD_SIZE) << size_code) {
        return false;
    }
    while (*byte == FILLER) {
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
    put_text(chosen_format->name);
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
    for (; track != chosen_format->tracks; track++) {
        put_text("\rTrack ");
        put_decimal(track, 2);
        if (!format_track()) {
            put_text(" failed.\nThe disk is not usable.");
            report_failure();
            return;
        }
    }
    put_newline();
    apply_format();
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
    if (!chosen_format) {
        chosen_format = find_format(format_name);
    }
    if (!chosen_format) {
        fail_with_formats("Name one of these formats:");
    }
    extension(EXTENSION_FLUSH, 0);
    prepare_controller();
    if (is_protected()) {
        fail_on_drive("is write-protected");
    }
    confirm();
    set_geometry();
    format_disk();
    warm_boot();
}
