#include "images/catalogue.h"
#include "images/diskdefs/definition.h"

#include <string.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum {
    MOST_FLOPPY_BYTES = 3 << 20,
    NAMES_IN_NOTICE = 3,
    KIBI = 1024,
};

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
    while (number < NUMBER_KEYS && !span_is(key, DISKDEF_KEYS[number])) {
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
            return FAIL(problem, "%s is missing", DISKDEF_KEYS[key]);
        }
        if (key != BOOTTRK && def->values[key] == 0) {
            return FAIL(problem, "%s must not be 0", DISKDEF_KEYS[key]);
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
    if (!diskdef_exact_format(def, &format)) {
        if (!could_be_floppy(def)) {
            return skip(parser, "it is too large for a floppy");
        }
        if (is_beyond_cpm(def)) {
            return skip(parser, "CP/M allows at most 256 blocks of 1K");
        }
        if (!diskdef_to_format(def, &format, problem)) {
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

/* Windows shells redirect output as UTF-16. Whatever is not ASCII can only be in a comment. */
static span_t narrow(const uint8_t *text, size_t size, buffer_t *narrowed)
{
    span_t rest = {size > 0 ? (const char *)text : "", size};
    bool low_first = span_skip(&rest, "\xFF\xFE");
    if (!low_first && !span_skip(&rest, "\xFE\xFF")) {
        return rest;
    }
    for (size_t at = 2; at + 1 < size; at += 2) {
        buffer_append_byte(narrowed, text[at + low_first] == 0 ? text[at + !low_first] : '?');
    }
    return (span_t){buffer_text(narrowed), narrowed->size};
}

bool catalogue_add_diskdefs(catalogue_t *catalogue, const uint8_t *text, size_t size,
                            problem_t *problem)
{
    parser_t parser = {.catalogue = catalogue};
    buffer_t narrowed = {0};
    bool parsed = parse_file(&parser, narrow(text, size, &narrowed), problem);
    if (parsed && parser.skipped > 0) {
        problem_set(problem, "skipped %u of %u definitions that cannot be CP/M floppies (%s%s)",
                    parser.skipped, parser.skipped + parser.added,
                    buffer_text(&parser.skipped_names),
                    parser.skipped > NAMES_IN_NOTICE ? " and others" : "");
    } else if (parsed) {
        problem_set(problem, "%s", "");
    }
    buffer_free(&parser.skipped_names);
    buffer_free(&narrowed);
    return parsed;
}
