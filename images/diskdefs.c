#include "images/diskdefs.h"

#include "images/catalogue.h"
#include "images/notation.h"
#include "images/raw.h"
#include "images/span.h"

#include <string.h>

#define EXACT_PREFIX "#cobra80 "
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum {
    MOST_FLOPPY_BYTES = 3 << 20,
    MOST_ONE_SIDED_TRACKS = 86,
    MOST_5_INCH_TRACK_BYTES = 6400,
    MOST_5_INCH_FM_BYTES = 2560,
    EIGHT_INCH_CYLINDERS = 77,
    EIGHT_INCH_FM_SECTORS = 26,
    EIGHT_INCH_FM_BYTES = EIGHT_INCH_FM_SECTORS * RECORD_SIZE,
    NAMES_IN_NOTICE = 3,
    KIBI = 1024,
};

/* Those up to BOOTTRK must be given; BOOTSEC may stand in for it. */
typedef enum {
    SECLEN,
    TRACKS,
    SECTRK,
    BLOCKSIZE,
    MAXDIR,
    BOOTTRK,
    BOOTSEC,
    DIRBLKS,
    SKEW,
    LOGICALEXTENTS,
    NUMBER_KEYS
} number_key_t;

static const char *const KEYS[NUMBER_KEYS] = {"seclen", "tracks",        "sectrk",  "blocksize",
                                              "maxdir", "boottrk",       "bootsec", "dirblks",
                                              "skew",   "logicalextents"};

/* One definition, as written. */
typedef struct {
    char name[FORMAT_NAME_SIZE];
    unsigned line; /* of its first word; 0 between definitions */
    unsigned values[NUMBER_KEYS];
    bool given[NUMBER_KEYS];
    unsigned skewtab[FORMAT_MAX_SECTORS];
    unsigned skewtab_count;
    uint64_t offset;
    bool has_sides, has_encoding, has_first_id;
    unsigned first_id;
    side_order_t sides;
    encoding_t encoding;
    span_t exact; /* our own notation, from a comment */
} diskdef_t;

typedef struct {
    catalogue_t *catalogue;
    diskdef_t def;
    unsigned line, added, skipped;
    buffer_t skipped_names;
    problem_t first_skip;
} parser_t;

static bool parse_number(span_t text, unsigned *value)
{
    text = span_trim(text);
    return span_number(&text, value) && text.length == 0;
}

static bool parse_skewtab(diskdef_t *def, span_t text)
{
    for (def->skewtab_count = 0; text.length > 0; def->skewtab_count++) {
        unsigned value;
        if (!parse_number(span_cut(&text, ","), &value)) {
            return false;
        }
        if (def->skewtab_count < FORMAT_MAX_SECTORS) {
            def->skewtab[def->skewtab_count] = value;
        }
    }
    return def->skewtab_count > 0;
}

/* As in cpmtools, only the unit's first letter counts. */
static bool parse_offset(diskdef_t *def, span_t text)
{
    unsigned count;
    if (!span_number(&text, &count)) {
        return false;
    }
    text = span_trim(text);
    uint64_t unit = text.length == 0        ? 1
                    : span_skip(&text, "k") ? KIBI
                    : span_skip(&text, "m") ? KIBI * KIBI
                    : span_skip(&text, "s") ? def->values[SECLEN]
                    : span_skip(&text, "t") ? (uint64_t)def->values[SECLEN] * def->values[SECTRK]
                                            : 0;
    def->offset = count * (unit < UINT32_MAX ? unit : UINT32_MAX);
    return unit != 0;
}

static bool parse_sides(diskdef_t *def, span_t text)
{
    static const char *const WORDS[] = {"alt", "outout", "outback"};
    for (side_order_t order = SIDES_ALTERNATE; order <= SIDES_OUT_AND_BACK; order++) {
        if (span_is(text, WORDS[order])) {
            def->has_sides = true;
            def->sides = order;
        }
    }
    return def->has_sides;
}

static bool parse_setting(diskdef_t *def, span_t key, span_t value, problem_t *problem)
{
    char shown_key[FORMAT_NAME_SIZE];
    char shown_value[FORMAT_NAME_SIZE];
    span_copy(key, shown_key, sizeof shown_key);
    span_copy(value, shown_value, sizeof shown_value);
    number_key_t number = SECLEN;
    while (number < NUMBER_KEYS && !span_is(key, KEYS[number])) {
        number++;
    }
    bool understood = value.length > 0;
    if (number < NUMBER_KEYS) {
        understood = def->given[number] = parse_number(value, &def->values[number]);
    } else if (span_is(key, "skewtab")) {
        understood = parse_skewtab(def, value);
    } else if (span_is(key, "offset")) {
        understood = parse_offset(def, value);
    } else if (span_is(key, "sides")) {
        understood = parse_sides(def, value);
    } else if (span_is(key, "secbase")) {
        understood = def->has_first_id =
            parse_number(value, &def->first_id) && def->first_id <= UINT8_MAX;
    } else if (span_is(key, "fm")) {
        understood = def->has_encoding = span_is(value, "yes") || span_is(value, "no");
        def->encoding = span_is(value, "yes") ? ENCODING_FM : ENCODING_MFM;
    } else if (!span_is(key, "os") && !span_is(key, "datarate") && !span_is(key, "libdsk:format")) {
        return FAIL(problem, "'%s' is not a keyword of diskdefs", shown_key);
    }
    return understood || FAIL(problem, "'%s' is not a value for %s", shown_value, shown_key);
}

static bool check_complete(const diskdef_t *def, problem_t *problem)
{
    for (number_key_t key = SECLEN; key <= BOOTTRK; key++) {
        if (!def->given[key] && !(key == BOOTTRK && def->given[BOOTSEC])) {
            return FAIL(problem, "%s is missing", KEYS[key]);
        }
        if (key != BOOTTRK && def->values[key] == 0) {
            return FAIL(problem, "%s must not be 0", KEYS[key]);
        }
    }
    if (def->skewtab_count > 0 && def->given[SKEW]) {
        return FAIL(problem, "it has both skew and skewtab");
    }
    return def->skewtab_count == 0 || def->skewtab_count == def->values[SECTRK] ||
           FAIL(problem, "skewtab has %u sectors, but sectrk is %u", def->skewtab_count,
                def->values[SECTRK]);
}

static bool could_be_floppy(const diskdef_t *def)
{
    uint64_t track_size = (uint64_t)def->values[SECLEN] * def->values[SECTRK];
    return def->values[TRACKS] <= DISK_MAX_CYLINDERS && def->values[SECTRK] <= FORMAT_MAX_SECTORS &&
           track_size <= FORMAT_MAX_RECORDS * RECORD_SIZE &&
           def->offset + track_size * def->values[TRACKS] <= MOST_FLOPPY_BYTES;
}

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
}

static bool make_format(const diskdef_t *def, format_t *format, problem_t *problem)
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
    skew_from_factor(format->skew, format->sectors, values[SKEW]);
    for (unsigned i = 0; i < def->skewtab_count; i++) {
        format->skew[i] = def->skewtab[i] < UINT8_MAX ? (uint8_t)def->skewtab[i] : UINT8_MAX;
    }
    uint64_t all = (uint64_t)values[TRACKS] * format->sectors;
    uint64_t boot =
        def->given[BOOTSEC] ? values[BOOTSEC] : (uint64_t)values[BOOTTRK] * format->sectors;
    if (boot >= all) {
        return FAIL(problem, "the boot area leaves no room for files");
    }
    unsigned before = take_offset(def, format);
    assume_drive(def, before + values[TRACKS], format);
    format->shift = (unsigned)(boot % format->sectors);
    file_system_t fs = {
        .reserved_tracks = before + (unsigned)(boot / format->sectors),
        .block_size = values[BLOCKSIZE],
        .entries = values[MAXDIR],
        .blocks = (unsigned)((all - boot) * format->sector_size / values[BLOCKSIZE]),
        .directory_blocks = values[DIRBLKS],
        .extents_per_entry = values[LOGICALEXTENTS],
    };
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
            buffer_printf(out, "  %s %u\n", KEYS[key], def.values[key]);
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

/* Our comment holds only until someone edits the lines below it. */
static bool take_exact(const diskdef_t *def, format_t *format)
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

static bool skip(parser_t *parser, const char *why)
{
    if (parser->skipped == 0) {
        problem_set(&parser->first_skip, "line %u: %s: %s", parser->def.line, parser->def.name,
                    why);
    }
    if (parser->skipped++ < NAMES_IN_NOTICE) {
        buffer_printf(&parser->skipped_names, "%s%s", parser->skipped > 1 ? ", " : "",
                      parser->def.name);
    }
    return true;
}

/* cpmtools takes more than 256 blocks of 1K, and its own list has such entries; CP/M does not. */
static bool is_beyond_cpm(const diskdef_t *def)
{
    const unsigned *values = def->values;
    uint64_t tracks = values[TRACKS] > values[BOOTTRK] ? values[TRACKS] - values[BOOTTRK] : 0;
    return values[BLOCKSIZE] == KIBI && tracks * values[SECTRK] * values[SECLEN] / KIBI > 256;
}

static bool add_definition(parser_t *parser, problem_t *problem)
{
    const diskdef_t *def = &parser->def;
    format_t format;
    if (!check_complete(def, problem)) {
        return false;
    }
    if (!take_exact(def, &format)) {
        if (!could_be_floppy(def)) {
            return skip(parser, "it is too large for a floppy");
        }
        if (is_beyond_cpm(def)) {
            return skip(parser, "CP/M allows at most 256 blocks of 1K");
        }
        if (!make_format(def, &format, problem)) {
            return false;
        }
    }
    parser->added++;
    /* A mere restatement must not cost a known format its sector IDs and its terminal. */
    const format_t *known = catalogue_find(parser->catalogue, format.name);
    return (known && format.loose && format_same_layout(known, &format)) ||
           catalogue_add(parser->catalogue, &format, problem);
}

static bool finish_definition(parser_t *parser, problem_t *problem)
{
    problem_t cause;
    if (parser->def.line != 0 && !add_definition(parser, &cause)) {
        return FAIL(problem, "line %u: diskdef %s: %s", parser->def.line, parser->def.name,
                    cause.text);
    }
    parser->def = (diskdef_t){0};
    return true;
}

static bool parse_line(parser_t *parser, span_t line, problem_t *problem)
{
    line = span_trim(line);
    if (span_skip(&line, EXACT_PREFIX)) {
        parser->def.exact = line;
        return true;
    }
    span_t value = span_cut(&line, "#;");
    span_t key = span_word(&value);
    problem_t cause;
    if (span_is(key, "diskdef")) {
        /* cpmtools' own list lacks an `end` before one of these. */
        if (!finish_definition(parser, problem)) {
            return false;
        }
        span_t name = span_word(&value);
        span_copy(name, parser->def.name, sizeof parser->def.name);
        parser->def.line = parser->line;
        return (name.length > 0 && name.length < FORMAT_NAME_SIZE && value.length == 0) ||
               FAIL(problem, "line %u: diskdef needs a name, one word of at most %d characters",
                    parser->line, FORMAT_NAME_SIZE - 1);
    }
    if (key.length > 0 && parser->def.line == 0) {
        return FAIL(problem, "line %u: expected 'diskdef NAME'", parser->line);
    }
    if (span_is(key, "end")) {
        return finish_definition(parser, problem);
    }
    return key.length == 0 || parse_setting(&parser->def, key, value, &cause) ||
           FAIL(problem, "line %u: %s", parser->line, cause.text);
}

static bool parse_file(parser_t *parser, span_t rest, problem_t *problem)
{
    span_skip(&rest, BYTE_ORDER_MARK);
    if (span_skip(&rest, "\xFF\xFE") || span_skip(&rest, "\xFE\xFF")) {
        return FAIL(problem, "the file is UTF-16; save it as UTF-8 or ASCII");
    }
    rest = span_cut(&rest, "\x1A");
    for (parser->line = 1; rest.length > 0; parser->line++) {
        if (!parse_line(parser, span_line(&rest), problem)) {
            return false;
        }
    }
    if (parser->def.line != 0) {
        return FAIL(problem, "line %u: diskdef %s has no end", parser->def.line, parser->def.name);
    }
    return parser->added > 0 ||
           FAIL(problem, "%s",
                parser->skipped > 0 ? parser->first_skip.text : "there is no diskdef in it");
}

bool catalogue_add_diskdefs(catalogue_t *catalogue, const uint8_t *text, size_t size,
                            problem_t *problem)
{
    parser_t parser = {.catalogue = catalogue};
    bool parsed = parse_file(&parser, (span_t){size > 0 ? (const char *)text : "", size}, problem);
    if (parsed && parser.skipped > 0) {
        problem_set(problem, "skipped %u of %u definitions that cannot be CP/M floppies (%s%s)",
                    parser.skipped, parser.skipped + parser.added,
                    buffer_text(&parser.skipped_names),
                    parser.skipped > NAMES_IN_NOTICE ? " and others" : "");
    } else if (parsed) {
        problem_set(problem, "%s", "");
    }
    buffer_free(&parser.skipped_names);
    return parsed;
}
