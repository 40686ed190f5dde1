#include "images/diskdefs/definition.h"

#include "images/diskdefs.h"
#include "images/notation.h"
#include "images/raw.h"

#include <string.h>

enum {
    MOST_FLOPPY_BYTES = 2880 << 10,
    MOST_ONE_SIDED_TRACKS = 86,
    MOST_5_INCH_TRACK_BYTES = 6400,
    MOST_5_INCH_FM_BYTES = 2560,
    EIGHT_INCH_CYLINDERS = 77,
    EIGHT_INCH_FM_SECTORS = 26,
    EIGHT_INCH_FM_BYTES = EIGHT_INCH_FM_SECTORS * RECORD_SIZE,
};

const char *const DISKDEF_KEYS[NUMBER_KEYS] = {"seclen", "tracks",        "sectrk",  "blocksize",
                                               "maxdir", "boottrk",       "bootsec", "dirblks",
                                               "skew",   "logicalextents"};

/* An offset is whole tracks, perhaps after some in single density, or else a header. Returns how
 * many tracks it stands for. */
static unsigned take_offset(const diskdef_t *def, format_t *format)
{
    unsigned track_size = format->sectors * format->sector_size;
    bool may_be_tracks = def->offset / track_size + def->values[TRACKS] < DISK_MAX_CYLINDERS;
    for (unsigned lead = 0; may_be_tracks && lead <= FORMAT_MAX_LEAD; lead++) {
        unsigned lead_size = lead * EIGHT_INCH_FM_BYTES;
        if (def->offset >= lead_size && (def->offset - lead_size) % track_size == 0) {
            for (format->lead_count = 0; format->lead_count < lead; format->lead_count++) {
                format->lead[format->lead_count] =
                    (track_shape_t){EIGHT_INCH_FM_SECTORS, RECORD_SIZE, ENCODING_FM};
            }
            return lead + (unsigned)(def->offset - lead_size) / track_size;
        }
    }
    format->raw_header = (uint32_t)def->offset;
    return 0;
}

/* These matter only for a raw image or a new disk: a disk that describes itself overrules them. */
static void assume_drive(const diskdef_t *def, unsigned tracks, format_t *format)
{
    unsigned track_size = format->sectors * format->sector_size;
    bool is_8_inch = track_size > MOST_5_INCH_TRACK_BYTES || tracks % EIGHT_INCH_CYLINDERS == 0 ||
                     (format->sector_size == RECORD_SIZE && track_size >= EIGHT_INCH_FM_BYTES);
    bool is_fm = format->sector_size == RECORD_SIZE ||
                 track_size <= (is_8_inch ? 2U : 1U) * MOST_5_INCH_FM_BYTES;
    format->media = is_8_inch ? MEDIA_8_INCH : MEDIA_5_INCH;
    format->encoding = def->has_encoding ? def->encoding : is_fm ? ENCODING_FM : ENCODING_MFM;
    format->heads = def->has_sides || tracks > MOST_ONE_SIDED_TRACKS ? 2 : 1;
    format->cylinders = (tracks + format->heads - 1) / format->heads;
    format->side_order = def->sides;
    format->raw_alternates = def->raw_alternates;
}

static bool could_be_floppy(const diskdef_t *def)
{
    uint64_t track_size = (uint64_t)def->values[SECLEN] * def->values[SECTRK];
    return def->values[TRACKS] <= DISK_MAX_CYLINDERS && def->values[SECTRK] <= FORMAT_MAX_SECTORS &&
           track_size <= FORMAT_MAX_RECORDS * RECORD_SIZE &&
           def->offset + track_size * def->values[TRACKS] <= MOST_FLOPPY_BYTES;
}

static void set_skew(const diskdef_t *def, format_t *format)
{
    skew_from_factor(format->skew, format->sectors, def->values[SKEW]);
    for (unsigned i = 0; i < def->skewtab_count; i++) {
        format->skew[i] = def->skewtab[i] < UINT8_MAX ? (uint8_t)def->skewtab[i] : UINT8_MAX;
    }
}

/* `boot` and `room` are in sectors. */
static bool make_hard_disk(const diskdef_t *def, uint64_t boot, uint64_t room, file_system_t *fs,
                           format_t *format, problem_t *problem)
{
    const unsigned *values = def->values;
    if (values[SECLEN] % RECORD_SIZE != 0 || values[SECLEN] > UINT16_MAX + 1U ||
        boot + room > UINT32_MAX || room * values[SECLEN] / values[BLOCKSIZE] > HARD_MAX_BLOCKS ||
        def->offset > UINT32_MAX) {
        return FAIL(problem,
                    "CP/M allows only sectors of whole records, and at most %d blocks; the offset "
                    "must be under 4 GB",
                    HARD_MAX_BLOCKS);
    }
    format->raw_header = (uint32_t)def->offset;
    format->loose = false;
    if (!format_set_linear(format, values[SECLEN], (uint64_t)values[SECLEN] * values[SECTRK],
                           boot * values[SECLEN], fs, problem)) {
        return false;
    }
    if (values[SKEW] <= 1 && def->skewtab_count == 0) {
        return true;
    }
    if (format->sectors != values[SECTRK] || format->sector_size != values[SECLEN]) {
        return FAIL(problem, "a track with a skew can have at most %d sectors and 32K",
                    FORMAT_MAX_SECTORS);
    }
    set_skew(def, format);
    return format_validate(format, problem);
}

bool diskdef_to_format(const diskdef_t *def, format_t *format, problem_t *problem)
{
    const unsigned *values = def->values;
    *format = (format_t){.description = "from diskdefs",
                         .sectors = values[SECTRK],
                         .sector_size = values[SECLEN],
                         .first_id = {1, 1},
                         .loose = true};
    memcpy(format->name, def->name, sizeof format->name);
    if (def->has_first_id) {
        memset(format->first_id, (int)def->first_id, sizeof format->first_id);
    }
    uint64_t all = (uint64_t)values[TRACKS] * format->sectors;
    uint64_t boot =
        def->given[BOOTSEC] ? values[BOOTSEC] : (uint64_t)values[BOOTTRK] * format->sectors;
    if (boot >= all) {
        return FAIL(problem, "the boot area leaves no room for files");
    }
    file_system_t fs = {
        .block_size = values[BLOCKSIZE],
        .entries = values[MAXDIR],
        .blocks = (unsigned)((all - boot) * format->sector_size / values[BLOCKSIZE]),
        .directory_blocks = values[DIRBLKS],
        .extents_per_entry = values[LOGICALEXTENTS],
    };
    if (!could_be_floppy(def)) {
        return make_hard_disk(def, boot, all - boot, &fs, format, problem);
    }
    set_skew(def, format);
    unsigned before = take_offset(def, format);
    assume_drive(def, before + values[TRACKS], format);
    format->shift = (unsigned)(boot % format->sectors);
    fs.reserved_tracks = before + (unsigned)(boot / format->sectors);
    return format_set_file_system(format, &fs, problem);
}

/* The same layout, with each record as a sector. */
static format_t in_records(const format_t *format)
{
    format_t result = *format;
    unsigned records = format->sector_size / RECORD_SIZE;
    result.sectors = format->dpb.spt;
    result.sector_size = RECORD_SIZE;
    result.shift *= records;
    for (unsigned i = 0; i < result.sectors; i++) {
        result.skew[i] = (uint8_t)(format->skew[i / records] * records + i % records);
    }
    return result;
}

/* cpmtools knows one shape of track, so others can only be passed over by an offset, which must be
 * whole sectors. */
static diskdef_t make_diskdef(const format_t *given)
{
    bool is_offset_odd =
        raw_track_offset(given, RAW_LOGICAL, given->lead_count) % given->sector_size != 0;
    const format_t printable =
        is_offset_odd && given->dpb.spt <= FORMAT_MAX_SECTORS ? in_records(given) : *given;
    const format_t *format = &printable;
    file_system_t fs = format_file_system(format);
    unsigned passed = format->lead_count;
    unsigned boot = (fs.reserved_tracks - passed) * format->sectors + format->shift;
    unsigned used = boot + fs.blocks * fs.block_size / format->sector_size;
    unsigned factor = format_skew_factor(format);
    diskdef_t def = {.offset = raw_track_offset(format, RAW_LOGICAL, passed)};
    def.values[SECLEN] = format->sector_size;
    def.values[TRACKS] = (used + format->sectors - 1) / format->sectors;
    def.values[SECTRK] = format->sectors;
    def.values[BLOCKSIZE] = fs.block_size;
    def.values[MAXDIR] = fs.entries;
    def.values[BOOTTRK] = fs.reserved_tracks - passed;
    def.values[BOOTSEC] = format->shift > 0 ? boot : 0;
    def.values[SKEW] = factor > 1 ? factor : 0;
    if (fs.directory_blocks * fs.block_size >= fs.entries * FORMAT_ENTRY_SIZE + fs.block_size) {
        def.values[DIRBLKS] = fs.directory_blocks;
    }
    format_t usual = *format;
    fs.extents_per_entry = 0;
    if (format_set_file_system(&usual, &fs, NULL) && usual.dpb.exm != format->dpb.exm) {
        def.values[LOGICALEXTENTS] = format->dpb.exm + 1U;
    }
    for (unsigned i = 0; factor == 0 && i < format->sectors; i++) {
        def.skewtab[def.skewtab_count++] = format->skew[i];
    }
    return def;
}

void diskdef_print(const format_t *format, buffer_t *out)
{
    diskdef_t def = make_diskdef(format);
    buffer_printf(out, "diskdef %s\n  " EXACT_PREFIX, format->name);
    notation_print(format, out);
    buffer_printf(out, "\n%s",
                  format->inverted ? "  # Complement every byte of the image first.\n" : "");
    for (number_key_t key = SECLEN; key < NUMBER_KEYS; key++) {
        if (key <= BOOTTRK || def.values[key] != 0 || (key == SKEW && def.skewtab_count == 0)) {
            buffer_printf(out, "  %s %u\n", DISKDEF_KEYS[key], def.values[key]);
        }
    }
    for (unsigned i = 0; i < def.skewtab_count; i++) {
        buffer_printf(out, "%s%u%s", i == 0 ? "  skewtab " : ",", def.skewtab[i],
                      i + 1 == def.skewtab_count ? "\n" : "");
    }
    if (def.offset > 0) {
        buffer_printf(out, "  offset %u\n", (unsigned)def.offset);
    }
    buffer_printf(out, "  os 2.2\nend\n");
}

bool diskdef_exact_format(const diskdef_t *def, format_t *format)
{
    if (def->exact.length == 0 ||
        !notation_parse(def->exact.start, def->exact.length, format, NULL)) {
        return false;
    }
    diskdef_t printed = make_diskdef(format);
    memcpy(format->name, def->name, sizeof format->name);
    return memcmp(printed.values, def->values, sizeof def->values) == 0 && !def->has_sides &&
           memcmp(printed.skewtab, def->skewtab, sizeof def->skewtab) == 0 &&
           printed.offset == def->offset;
}
