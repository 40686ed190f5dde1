#include "images/label.h"

#include "images/hard_disk.h"
#include "images/notation.h"
#include "images/span.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define COMMENT_PREFIX "cobra80 format: "
#define FNV_BASIS 2166136261U
#define FNV_PRIME 16777619U

enum { MARK_TEXT_AT = 12, MARK_TEXT_SIZE = 16 };

/* What these names meant before they were corrected. Images with their marks still exist. */
static const char *const FORMER_FORMATS[] = {
    "einstein 40x1x10x512 id=0 reserved=2 block=2048 entries=64",
    "commodore-1581 80x2x10x512 reserved=0 block=2048 entries=128 terminal=adm3a",
    "intel-mds-dd 8in 77x1x52x128 reserved=2 block=2048 entries=128 extents=1",
    "tarbell-dd 8in 77x1x51x128 lead=fm:26x128 reserved=2 block=2048 entries=96 extents=1",
    "cromemco-8ssdd 8in 77x1x16x512 lead=fm:26x128 skew=11 reserved=2 block=2048 entries=128",
    "rc702 36x2x9x512 lead=fm:16x128,16x256 skew=2 reserved=4 block=2048 entries=128",
};

enum { FORMER_COUNT = sizeof FORMER_FORMATS / sizeof *FORMER_FORMATS };

static bool former_format(size_t index, format_t *format)
{
    return notation_parse(FORMER_FORMATS[index], strlen(FORMER_FORMATS[index]), format, NULL);
}

static bool has_outlived_its_mark(const format_t *format)
{
    for (size_t i = 0; !format->loose && i < FORMER_COUNT; i++) {
        span_t line = {FORMER_FORMATS[i], strlen(FORMER_FORMATS[i])};
        format_t former;
        if (span_is(span_word(&line), format->name) && former_format(i, &former)) {
            return !format_same_layout(&former, format);
        }
    }
    return false;
}

static span_t comment_of(const disk_t *disk)
{
    return (span_t){buffer_text(&disk->comment), disk->comment.size};
}

void label_write_comment(disk_t *disk, const format_t *format)
{
    buffer_t comment = {0};
    for (span_t rest = comment_of(disk); rest.length > 0;) {
        span_t line = span_line(&rest);
        if (!span_skip(&line, COMMENT_PREFIX)) {
            buffer_append(&comment, line.start, line.length);
            buffer_printf(&comment, "\r\n");
        }
    }
    buffer_printf(&comment, COMMENT_PREFIX);
    notation_print(format, &comment);
    buffer_printf(&comment, "\r\n");
    if (comment.failed) {
        buffer_free(&comment);
        return;
    }
    buffer_free(&disk->comment);
    disk->comment = comment;
    disk->revision++;
}

static bool read_comment(const disk_t *disk, format_t *format)
{
    for (span_t rest = comment_of(disk); rest.length > 0;) {
        span_t line = span_line(&rest);
        if (span_skip(&line, COMMENT_PREFIX) &&
            notation_parse(line.start, line.length, format, NULL)) {
            return true;
        }
    }
    return false;
}

static void make_mark(const format_t *format, uint8_t mark[FORMAT_ENTRY_SIZE])
{
    uint32_t hash = FNV_BASIS;
    for (const char *letter = format->name; *letter; letter++) {
        hash = (hash ^ (uint8_t)tolower((unsigned char)*letter)) * FNV_PRIME;
    }
    if (has_outlived_its_mark(format)) {
        hash = (hash ^ '2') * FNV_PRIME;
    }
    char text[MARK_TEXT_SIZE + 1];
    snprintf(text, sizeof text, "cobra80:%08x", hash);
    memset(mark, FORMAT_FILLER, FORMAT_ENTRY_SIZE);
    memcpy(mark + MARK_TEXT_AT, text, MARK_TEXT_SIZE);
    for (unsigned i = 0; format->inverted && i < FORMAT_ENTRY_SIZE; i++) {
        mark[i] = (uint8_t)~mark[i];
    }
}

static bool place_mark(const format_t *format, sector_place_t *place, unsigned *offset)
{
    unsigned position = format->dpb.drm * (unsigned)FORMAT_ENTRY_SIZE;
    bool placed = format_place_record(format, position / RECORD_SIZE, place, offset);
    *offset += position % RECORD_SIZE;
    return placed;
}

static uint8_t *mark_on_disk(const disk_t *disk, const format_t *format)
{
    sector_place_t place;
    unsigned offset;
    if (!place_mark(format, &place, &offset)) {
        return NULL;
    }
    sector_t *sector = disk_find_sector(disk, place.cylinder, place.head, place.id.number);
    return sector && sector->size == format->sector_size ? sector->data + offset : NULL;
}

static const uint8_t *mark_in_file(const specimen_t *specimen, const format_t *format)
{
    unsigned position = format->dpb.drm * (unsigned)FORMAT_ENTRY_SIZE;
    unsigned track;
    unsigned index;
    if (!format_locate(format, position / format->sector_size, &track, &index)) {
        return NULL;
    }
    size_t at = raw_track_offset(format, RAW_LOGICAL, track) + (size_t)index * format->sector_size +
                position % format->sector_size;
    return at + FORMAT_ENTRY_SIZE <= specimen->size ? specimen->bytes + at : NULL;
}

void label_write_mark(disk_t *disk, const format_t *format)
{
    unsigned position = format->dpb.drm * (unsigned)FORMAT_ENTRY_SIZE;
    uint8_t record[RECORD_SIZE];
    uint32_t place;
    if (disk->hard && hard_disk_place(format, position / RECORD_SIZE, &place) &&
        hard_disk_read(disk, place, record)) {
        make_mark(format, record + position % RECORD_SIZE);
        hard_disk_write(disk, place, record);
        return;
    }
    uint8_t *stored = mark_on_disk(disk, format);
    if (stored) {
        make_mark(format, stored);
        disk->revision++;
    }
}

static bool bears_mark(const specimen_t *specimen, const format_t *format)
{
    const uint8_t *stored =
        specimen->disk ? mark_on_disk(specimen->disk, format) : mark_in_file(specimen, format);
    if (!stored || stored[0] != format_filler(format) || stored[MARK_TEXT_AT] == stored[0]) {
        return false;
    }
    uint8_t mark[FORMAT_ENTRY_SIZE];
    make_mark(format, mark);
    return memcmp(stored, mark, sizeof mark) == 0;
}

bool label_read(const specimen_t *specimen, const catalogue_t *catalogue, format_t *format)
{
    if (specimen->disk && read_comment(specimen->disk, format)) {
        return true;
    }
    for (size_t i = 0; i < catalogue->count; i++) {
        if (bears_mark(specimen, &catalogue->formats[i])) {
            *format = catalogue->formats[i];
            return true;
        }
    }
    for (size_t i = 0; i < FORMER_COUNT; i++) {
        if (former_format(i, format) && bears_mark(specimen, format)) {
            return true;
        }
    }
    return false;
}
