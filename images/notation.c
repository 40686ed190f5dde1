#include "images/notation.h"

#include "images/span.h"

#include <ctype.h>
#include <string.h>

#define COMMENT_MARKS "#;" /* in diskdefs, where any name must be able to stand */

enum { MOST_LINE_SIZE = 1024 };

typedef struct {
    format_t format;
    file_system_t fs;
    unsigned skew[FORMAT_MAX_SECTORS];
    unsigned skew_count;
} draft_t;

static const struct {
    const char *word;
    size_t field;
} FLAGS[] = {
    {"inverted", offsetof(format_t, inverted)},
    {"swapped", offsetof(format_t, sides_swapped)},
    {"double-step", offsetof(format_t, double_step)},
    {"framed", offsetof(format_t, raw_framed)},
    {"raw-alternates", offsetof(format_t, raw_alternates)},
    {"standard", offsetof(format_t, standard)},
    {"loose", offsetof(format_t, loose)},
    {"wide-blocks", offsetof(format_t, wide_blocks)},
    {"each-side", offsetof(format_t, each_side)},
    {"gcr", offsetof(format_t, gcr)},
};

static const struct {
    const char *key;
    size_t field;
} NUMBERS[] = {
    {"reserved", offsetof(draft_t, fs.reserved_tracks)},
    {"block", offsetof(draft_t, fs.block_size)},
    {"entries", offsetof(draft_t, fs.entries)},
    {"blocks", offsetof(draft_t, fs.blocks)},
    {"directory-blocks", offsetof(draft_t, fs.directory_blocks)},
    {"extents", offsetof(draft_t, fs.extents_per_entry)},
    {"shift", offsetof(draft_t, format.shift)},
    {"used", offsetof(draft_t, format.used)},
    {"turn", offsetof(draft_t, format.turn)},
    {"cylinder-turn", offsetof(draft_t, format.cylinder_turn)},
    {"header", offsetof(draft_t, format.raw_header)},
};

const char *side_order_name(side_order_t order)
{
    static const char *const NAMES[] = {"alternate", "out-and-out", "out-and-back"};
    return NAMES[order];
}

/* How many numbers there are, or 0 if the text is anything else or there are too many. */
static unsigned parse_list(span_t text, const char *separator, unsigned *values, unsigned most)
{
    unsigned count = 0;
    do {
        if (count == most || !span_number(&text, &values[count++])) {
            return 0;
        }
    } while (span_skip(&text, separator));
    return text.length == 0 ? count : 0;
}

static bool parse_geometry(span_t text, format_t *format)
{
    unsigned values[4];
    if (parse_list(text, "x", values, 4) != 4) {
        return false;
    }
    format->cylinders = values[0];
    format->heads = values[1];
    format->sectors = values[2];
    format->sector_size = values[3];
    return true;
}

static bool parse_lead(span_t text, format_t *format)
{
    for (format->lead_count = 0; text.length > 0; format->lead_count++) {
        span_t shape = span_cut(&text, ",");
        encoding_t encoding = span_skip(&shape, "fm:") ? ENCODING_FM : ENCODING_MFM;
        unsigned values[2];
        if (format->lead_count == FORMAT_MAX_LEAD || parse_list(shape, "x", values, 2) != 2) {
            return false;
        }
        format->lead[format->lead_count] = (track_shape_t){values[0], values[1], encoding};
    }
    return true;
}

static bool parse_zones(span_t text, format_t *format)
{
    for (format->zone_count = 0; text.length > 0; format->zone_count++) {
        unsigned values[2];
        if (format->zone_count == FORMAT_MAX_ZONES ||
            parse_list(span_cut(&text, ","), "x", values, 2) != 2) {
            return false;
        }
        format->zones[format->zone_count] = (zone_t){values[0], values[1]};
    }
    return true;
}

static bool parse_skips(span_t text, format_t *format)
{
    for (format->skip_count = 0; text.length > 0; format->skip_count++) {
        unsigned values[2] = {0};
        if (format->skip_count == FORMAT_MAX_SKIPS ||
            parse_list(span_cut(&text, ","), ":", values, 2) == 0) {
            return false;
        }
        format->skips[format->skip_count] = (skip_t){values[0], values[1]};
    }
    return true;
}

static bool parse_bytes(span_t text, uint8_t *bytes, unsigned size)
{
    unsigned values[DISK_MAX_HEADS];
    unsigned count = parse_list(text, ",", values, size);
    for (unsigned i = 0; count > 0 && i < size; i++) {
        unsigned value = values[i < count ? i : 0];
        if (value > UINT8_MAX) {
            return false;
        }
        bytes[i] = (uint8_t)value;
    }
    return count > 0;
}

static bool parse_setting(span_t key, span_t value, draft_t *draft)
{
    format_t *format = &draft->format;
    for (size_t i = 0; i < sizeof NUMBERS / sizeof *NUMBERS; i++) {
        if (span_is(key, NUMBERS[i].key)) {
            return parse_list(value, ",", (unsigned *)((char *)draft + NUMBERS[i].field), 1) == 1;
        }
    }
    if (span_is(key, "zones")) {
        return parse_zones(value, format);
    }
    if (span_is(key, "skip")) {
        return parse_skips(value, format);
    }
    if (span_is(key, "skew") || span_is(key, "cylinder-skew")) {
        format->spans_cylinder = !span_is(key, "skew");
        draft->skew_count = parse_list(value, ",", draft->skew, FORMAT_MAX_SECTORS);
        return draft->skew_count > 0;
    }
    if (span_is(key, "id")) {
        return parse_bytes(value, format->first_id, DISK_MAX_HEADS);
    }
    if (span_is(key, "id-head")) {
        format->id_head_fixed = true;
        return parse_bytes(value, &format->id_head, 1);
    }
    if (span_is(key, "tag")) {
        span_copy(value, format->tag, sizeof format->tag);
        return value.length <= FORMAT_TAG_SIZE;
    }
    if (span_is(key, "terminal")) {
        span_copy(value, format->terminal, sizeof format->terminal);
        return true;
    }
    return span_is(key, "lead") && parse_lead(value, format);
}

static bool parse_word(span_t word, format_t *format)
{
    if (span_is(word, "8in") || span_is(word, "5in")) {
        format->media = span_is(word, "8in") ? MEDIA_8_INCH : MEDIA_5_INCH;
        return true;
    }
    if (span_is(word, "fm") || span_is(word, "mfm")) {
        format->encoding = span_is(word, "fm") ? ENCODING_FM : ENCODING_MFM;
        return true;
    }
    if (isdigit((unsigned char)word.start[0])) {
        return parse_geometry(word, format);
    }
    for (size_t i = 0; i < sizeof FLAGS / sizeof *FLAGS; i++) {
        if (span_is(word, FLAGS[i].word)) {
            *(bool *)((char *)format + FLAGS[i].field) = true;
            return true;
        }
    }
    for (side_order_t order = SIDES_ALTERNATE; order <= SIDES_OUT_AND_BACK; order++) {
        if (span_is(word, side_order_name(order))) {
            format->side_order = order;
            return true;
        }
    }
    return false;
}

static bool finish_skew(draft_t *draft, problem_t *problem)
{
    format_t *format = &draft->format;
    uint8_t *table = format->spans_cylinder ? format->cylinder_skew : format->skew;
    unsigned sectors = format->sectors * (format->spans_cylinder ? 2U : 1U);
    if (sectors > FORMAT_MAX_SECTORS) {
        return true; /* validation says why not */
    }
    skew_from_factor(format->skew, format->sectors, 1);
    if (draft->skew_count <= 1) {
        skew_from_factor(table, sectors, draft->skew[0]);
        return true;
    }
    if (draft->skew_count != sectors) {
        return FAIL(problem, "the skew table has %u of %u sectors", draft->skew_count, sectors);
    }
    for (unsigned i = 0; i < sectors; i++) {
        table[i] = draft->skew[i] < UINT8_MAX ? (uint8_t)draft->skew[i] : UINT8_MAX;
    }
    return true;
}

bool notation_parse(const char *line, size_t length, format_t *format, problem_t *problem)
{
    draft_t draft = {
        .format = {.media = MEDIA_5_INCH, .encoding = ENCODING_MFM, .first_id = {1, 1}}};
    span_t rest = span_trim((span_t){line, length});
    span_copy(span_word(&rest), draft.format.name, sizeof draft.format.name);
    span_t words = span_cut(&rest, "\"");
    rest.length -= rest.length > 0 && rest.start[rest.length - 1] == '"';
    span_copy(rest, draft.format.description, sizeof draft.format.description);
    for (span_t word = span_word(&words); word.length > 0; word = span_word(&words)) {
        span_t value = word;
        span_t key = span_cut(&value, "=");
        if (key.length < word.length ? !parse_setting(key, value, &draft)
                                     : !parse_word(word, &draft.format)) {
            char shown[FORMAT_NAME_SIZE];
            span_copy(word, shown, sizeof shown);
            return FAIL(problem, "cannot make sense of '%s'", shown);
        }
    }
    if (!draft.format.name[0] || strpbrk(draft.format.name, COMMENT_MARKS)) {
        return FAIL(problem, "a format needs a name, with no # or ; in it");
    }
    if (!finish_skew(&draft, problem) ||
        !format_set_file_system(&draft.format, &draft.fs, problem)) {
        return false;
    }
    *format = draft.format;
    return true;
}

static void print_table(const char *key, const uint8_t *table, unsigned sectors, buffer_t *out)
{
    unsigned factor = skew_table_factor(table, sectors);
    buffer_printf(out, " %s=%u", key, factor > 0 ? factor : table[0]);
    for (unsigned i = 1; factor == 0 && i < sectors; i++) {
        buffer_printf(out, ",%u", table[i]);
    }
}

static void print_order(const format_t *format, buffer_t *out)
{
    for (unsigned i = 0; i < format->zone_count; i++) {
        buffer_printf(out, "%s%ux%u", i == 0 ? " zones=" : ",", format->zones[i].cylinders,
                      format->zones[i].sectors);
    }
    if (format->spans_cylinder) {
        print_table("cylinder-skew", format->cylinder_skew, 2 * format->sectors, out);
    } else if (format_skew_factor(format) != 1) {
        print_table("skew", format->skew, format->sectors, out);
    }
    for (unsigned i = 0; i < format->skip_count; i++) {
        buffer_printf(out, "%s%u", i == 0 ? " skip=" : ",", format->skips[i].track);
        if (format->skips[i].sectors > 0) {
            buffer_printf(out, ":%u", format->skips[i].sectors);
        }
    }
}

static void print_geometry(const format_t *format, buffer_t *out)
{
    buffer_printf(out, " %s %s %ux%ux%ux%u", format->media == MEDIA_8_INCH ? "8in" : "5in",
                  format->encoding == ENCODING_FM ? "fm" : "mfm", format->cylinders, format->heads,
                  format->sectors, format->sector_size);
    if (format->first_id[0] != format->first_id[1]) {
        buffer_printf(out, " id=%u,%u", format->first_id[0], format->first_id[1]);
    } else if (format->first_id[0] != 1) {
        buffer_printf(out, " id=%u", format->first_id[0]);
    }
    if (format->id_head_fixed) {
        buffer_printf(out, " id-head=%u", format->id_head);
    }
    if (format->side_order != SIDES_ALTERNATE) {
        buffer_printf(out, " %s", side_order_name(format->side_order));
    }
    for (unsigned i = 0; i < format->lead_count; i++) {
        const track_shape_t *lead = &format->lead[i];
        buffer_printf(out, "%s%s%ux%u", i == 0 ? " lead=" : ",",
                      lead->encoding == ENCODING_FM ? "fm:" : "", lead->sectors, lead->sector_size);
    }
}

void notation_print(const format_t *format, buffer_t *out)
{
    buffer_printf(out, "%s", format->name[0] ? format->name : "unnamed");
    print_geometry(format, out);
    print_order(format, out);
    const draft_t draft = {.format = *format, .fs = format_file_system(format)};
    for (size_t i = 0; i < sizeof NUMBERS / sizeof *NUMBERS; i++) {
        unsigned value = *(const unsigned *)((const char *)&draft + NUMBERS[i].field);
        if (value != 0) {
            buffer_printf(out, " %s=%u", NUMBERS[i].key, value);
        }
    }
    for (size_t i = 0; i < sizeof FLAGS / sizeof *FLAGS; i++) {
        if (*(const bool *)((const char *)format + FLAGS[i].field)) {
            buffer_printf(out, " %s", FLAGS[i].word);
        }
    }
    if (format->tag[0]) {
        buffer_printf(out, " tag=%s", format->tag);
    }
    if (format->terminal[0]) {
        buffer_printf(out, " terminal=%s", format->terminal);
    }
    if (format->description[0]) {
        buffer_printf(out, " \"%s\"", format->description);
    }
}

void format_archive(format_t *format, archive_t *archive)
{
    char line[MOST_LINE_SIZE];
    size_t length = 0;
    if (!archive->loading) {
        buffer_t text = {0};
        notation_print(format, &text);
        length = archive_require(archive, !text.failed && text.size <= sizeof line) ? text.size : 0;
        memcpy(line, buffer_text(&text), length);
        buffer_free(&text);
    }
    ARCHIVE(archive, length, sizeof line);
    archive_bytes(archive, line, length);
    if (archive->loading && !archive->failed) {
        archive_require(archive, notation_parse(line, length, format, NULL));
    }
}
