#include "images/label.h"

#include "images/notation.h"
#include "images/span.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define COMMENT_PREFIX "cobra80 format: "
#define FNV_BASIS 2166136261U
#define FNV_PRIME 16777619U

enum { MARK_TEXT_AT = 12, MARK_TEXT_SIZE = 16 };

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
    sector_place_t place;
    unsigned offset;
    if (!place_mark(format, &place, &offset)) {
        return NULL;
    }
    unsigned sector = format->dpb.drm * (unsigned)FORMAT_ENTRY_SIZE / format->sector_size;
    unsigned track = format->dpb.off + (sector + format->shift) / format->sectors;
    size_t at = raw_track_offset(format, RAW_LOGICAL, track) + offset +
                (size_t)(place.id.number - format->first_id[place.head]) * format->sector_size;
    return at + FORMAT_ENTRY_SIZE <= specimen->size ? specimen->bytes + at : NULL;
}

void label_write_mark(disk_t *disk, const format_t *format)
{
    uint8_t *stored = mark_on_disk(disk, format);
    if (stored) {
        make_mark(format, stored);
        disk->revision++;
    }
}

bool label_read(const specimen_t *specimen, const catalogue_t *catalogue, format_t *format)
{
    if (specimen->disk && read_comment(specimen->disk, format)) {
        return true;
    }
    for (size_t i = 0; i < catalogue->count; i++) {
        const format_t *known = &catalogue->formats[i];
        const uint8_t *stored =
            specimen->disk ? mark_on_disk(specimen->disk, known) : mark_in_file(specimen, known);
        if (!stored || stored[0] != format_filler(known)) {
            continue;
        }
        uint8_t mark[FORMAT_ENTRY_SIZE];
        make_mark(known, mark);
        if (memcmp(stored, mark, sizeof mark) == 0) {
            *format = *known;
            return true;
        }
    }
    return false;
}
