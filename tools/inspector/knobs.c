/* The fields of a format that the workbench lets the user turn. */
#include "images/notation.h"
#include "tools/chart/legend.h"
#include "tools/inspector/workbench.h"

#include <stdio.h>

enum { SMALLEST_BLOCK = 1024, LARGEST_BLOCK = 16384, MOST_EXTENTS = 16, MOST_HEADER = 0x10000 };
enum { ENTRIES_STEP = 16, FM_SECTORS_8_INCH = 26, FM_SECTORS_5_INCH = 18 };

/* A step of 0 doubles or halves. */
static const struct {
    const char *name, *unit;
    unsigned least, most, step;
} knobs[KNOB_COUNT] = {
    [KNOB_BLOCK_SIZE] = {"Block size", " bytes", SMALLEST_BLOCK, LARGEST_BLOCK, 0},
    [KNOB_RESERVED_TRACKS] = {"Reserved tracks", "", 0, DISK_MAX_CYLINDERS, 1},
    [KNOB_ENTRIES] = {"Directory size", " entries", ENTRIES_STEP, FORMAT_MAX_ENTRIES, ENTRIES_STEP},
    [KNOB_SKEW] = {"BIOS skew", "", 1, FORMAT_MAX_SECTORS, 1},
    [KNOB_SIDE_ORDER] = {"Side order", "", SIDES_ALTERNATE, SIDES_OUT_AND_BACK, 1},
    [KNOB_SKEW_START] = {"Skew starts at sector", "", 0, FORMAT_MAX_SECTORS, 1},
    [KNOB_DIRECTORY_BLOCKS] = {"Directory blocks", "", 1, FORMAT_MAX_DIRECTORY_BLOCKS, 1},
    [KNOB_BLOCKS] = {"Blocks", "", 1, FORMAT_MAX_BLOCKS, 1},
    [KNOB_EXTENTS] = {"Extents in an entry", "", 1, MOST_EXTENTS, 0},
    [KNOB_SHIFT] = {"Directory starts after", " sectors", 0, FORMAT_MAX_SECTORS, 1},
    [KNOB_CYLINDERS] = {"Tracks on a side", "", 1, DISK_MAX_CYLINDERS, 1},
    [KNOB_HEADS] = {"Sides", "", 1, DISK_MAX_HEADS, 1},
    [KNOB_FIRST_SIDE] = {"First side", "", 0, 1, 1},
    [KNOB_INVERTED] = {"Inverted data", "", 0, 1, 1},
    [KNOB_SECTORS] = {"Sectors on a track", "", 1, FORMAT_MAX_SECTORS, 1},
    [KNOB_SECTOR_SIZE] = {"Sector size", " bytes", RECORD_SIZE, FORMAT_MAX_SECTOR_SIZE, 0},
    [KNOB_FIRST_ID] = {"First sector number", "", 0, UINT8_MAX, 1},
    [KNOB_ENCODING] = {"Density", "", ENCODING_FM, ENCODING_MFM, 1},
    [KNOB_MEDIA] = {"Drive", "", MEDIA_8_INCH, MEDIA_5_INCH, 1},
    [KNOB_LEAD_TRACKS] = {"Leading FM tracks", "", 0, FORMAT_MAX_LEAD, 1},
    [KNOB_HEADER] = {"File header", " bytes", 0, MOST_HEADER, RECORD_SIZE},
};

const char *knob_name(knob_t knob)
{
    return knobs[knob].name;
}

/* Of the table as it would be if it started at the first sector; 0 if no factor gives it. */
static unsigned skew_factor(const format_t *format)
{
    format_t turned = *format;
    for (unsigned i = 0; i < format->sectors; i++) {
        turned.skew[i] =
            (uint8_t)((format->skew[i] + format->sectors - format->skew[0]) % format->sectors);
    }
    return format_skew_factor(&turned);
}

static unsigned value_of(knob_t knob, const format_t *format)
{
    file_system_t fs = format_file_system(format);
    const unsigned values[KNOB_COUNT] = {
        [KNOB_BLOCK_SIZE] = fs.block_size,
        [KNOB_RESERVED_TRACKS] = fs.reserved_tracks,
        [KNOB_ENTRIES] = fs.entries,
        [KNOB_SKEW] = skew_factor(format),
        [KNOB_SIDE_ORDER] = format->side_order,
        [KNOB_SKEW_START] = format->skew[0],
        [KNOB_DIRECTORY_BLOCKS] = fs.directory_blocks,
        [KNOB_BLOCKS] = fs.blocks,
        [KNOB_EXTENTS] = fs.extents_per_entry,
        [KNOB_SHIFT] = format->shift,
        [KNOB_CYLINDERS] = format->cylinders,
        [KNOB_HEADS] = format->heads,
        [KNOB_FIRST_SIDE] = format->sides_swapped,
        [KNOB_INVERTED] = format->inverted,
        [KNOB_SECTORS] = format->sectors,
        [KNOB_SECTOR_SIZE] = format->sector_size,
        [KNOB_FIRST_ID] = format->first_id[0],
        [KNOB_ENCODING] = format->encoding,
        [KNOB_MEDIA] = format->media,
        [KNOB_LEAD_TRACKS] = format->lead_count,
        [KNOB_HEADER] = format->raw_header,
    };
    return values[knob];
}

bool knob_differs(knob_t knob, const format_t *a, const format_t *b)
{
    return value_of(knob, a) != value_of(knob, b);
}

static const char *word_for(knob_t knob, const format_t *format, unsigned value)
{
    switch (knob) {
    case KNOB_SKEW:
        return value == 0 ? "a table" : value == 1 ? "none" : NULL;
    case KNOB_SIDE_ORDER:
        return format->heads == 1 ? "one side" : side_order_name(format->side_order);
    case KNOB_INVERTED:
        return value ? "yes" : "no";
    case KNOB_ENCODING:
        return encoding_name(format->encoding);
    case KNOB_MEDIA:
        return value == MEDIA_8_INCH ? "8-inch" : "5.25-inch";
    default:
        return NULL;
    }
}

void knob_describe(knob_t knob, const format_t *format, buffer_t *out)
{
    unsigned value = value_of(knob, format);
    const char *word = word_for(knob, format, value);
    if (word) {
        buffer_printf(out, "%s", word);
    } else {
        value += knob == KNOB_SKEW_START ? format->first_id[0] : 0U;
        buffer_printf(out, "%u%s", value, knobs[knob].unit);
    }
}

static void start_skew_at(format_t *format, unsigned start)
{
    unsigned by = start + format->sectors - format->skew[0];
    for (unsigned i = 0; i < format->sectors; i++) {
        format->skew[i] = (uint8_t)((format->skew[i] + by) % format->sectors);
    }
}

static void set_lead(format_t *format, unsigned count)
{
    unsigned sectors = format->media == MEDIA_8_INCH ? FM_SECTORS_8_INCH : FM_SECTORS_5_INCH;
    for (; format->lead_count < count; format->lead_count++) {
        format->lead[format->lead_count] = (track_shape_t){sectors, RECORD_SIZE, ENCODING_FM};
    }
    format->lead_count = count;
}

static void set_sectors(format_t *format, unsigned sectors)
{
    unsigned factor = skew_factor(format);
    format->sectors = sectors;
    skew_from_factor(format->skew, sectors, factor);
}

/* The knobs that leave the size of the file system as it is. False for any other. */
static bool set_layout(knob_t knob, format_t *format, unsigned value)
{
    switch (knob) {
    case KNOB_SKEW:
        skew_from_factor(format->skew, format->sectors, value);
        return true;
    case KNOB_SKEW_START:
        start_skew_at(format, value);
        return true;
    case KNOB_SIDE_ORDER:
        format->side_order = (side_order_t)value;
        return true;
    case KNOB_FIRST_SIDE:
        format->sides_swapped = value;
        return true;
    case KNOB_INVERTED:
        format->inverted = value;
        return true;
    case KNOB_FIRST_ID:
        format->first_id[1] = (uint8_t)(format->first_id[1] + value - format->first_id[0]);
        format->first_id[0] = (uint8_t)value;
        return true;
    case KNOB_ENCODING:
        format->encoding = (encoding_t)value;
        return true;
    case KNOB_MEDIA:
        format->media = (media_t)value;
        return true;
    case KNOB_LEAD_TRACKS:
        set_lead(format, value);
        return true;
    case KNOB_HEADER:
        format->raw_header = value;
        return true;
    default:
        return false;
    }
}

/* What follows from the knob takes its usual value again. */
static bool set_value(knob_t knob, format_t *format, unsigned value, problem_t *problem)
{
    if (set_layout(knob, format, value)) {
        return format_validate(format, problem);
    }
    file_system_t fs = format_file_system(format);
    unsigned *const fields[KNOB_COUNT] = {
        [KNOB_BLOCK_SIZE] = &fs.block_size, [KNOB_RESERVED_TRACKS] = &fs.reserved_tracks,
        [KNOB_ENTRIES] = &fs.entries,       [KNOB_DIRECTORY_BLOCKS] = &fs.directory_blocks,
        [KNOB_BLOCKS] = &fs.blocks,         [KNOB_EXTENTS] = &fs.extents_per_entry,
        [KNOB_SHIFT] = &format->shift,      [KNOB_CYLINDERS] = &format->cylinders,
        [KNOB_HEADS] = &format->heads,      [KNOB_SECTOR_SIZE] = &format->sector_size,
    };
    if (knob == KNOB_BLOCK_SIZE || knob == KNOB_ENTRIES) {
        fs.directory_blocks = 0;
    }
    if (knob != KNOB_ENTRIES && knob != KNOB_DIRECTORY_BLOCKS && knob != KNOB_EXTENTS) {
        fs.blocks = fs.extents_per_entry = 0;
    }
    if (fields[knob]) {
        *fields[knob] = value;
    } else {
        set_sectors(format, value);
    }
    /* A larger disk may need larger blocks, and must not be out of reach for that. */
    if (format_set_file_system(format, &fs, problem)) {
        return true;
    }
    fs.block_size *= 2;
    fs.directory_blocks = 0;
    return knob >= KNOB_CYLINDERS && format_set_file_system(format, &fs, NULL);
}

bool knob_turn(knob_t knob, format_t *format, bool up, problem_t *problem)
{
    if (knob == KNOB_SIDE_ORDER && format->heads == 1) {
        return FAIL(problem, "a format with one side has no side order");
    }
    long value = value_of(knob, format), step = knobs[knob].step;
    if (step == 0) {
        value = up ? value * 2 : value / 2;
    } else {
        value = (up ? value / step + 1 : (value + step - 1) / step - 1) * step;
    }
    bool within_track = knob == KNOB_SKEW || knob == KNOB_SKEW_START;
    if (value < knobs[knob].least ||
        value > (within_track ? format->sectors - 1 : knobs[knob].most)) {
        return FAIL(problem, "%s goes no %s", knobs[knob].name, up ? "higher" : "lower");
    }
    format_t turned = *format;
    if (!set_value(knob, &turned, (unsigned)value, problem)) {
        return false;
    }
    *format = turned;
    return true;
}
