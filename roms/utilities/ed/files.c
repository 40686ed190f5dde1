#include "roms/utilities/ed/files.h"

#include "roms/utilities/ed/buffer.h"
#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/parse.h"

#include <string.h>

enum { BUFFER_SIZE = 8 * RECORD_SIZE, LOGIN_USER_BITS = 0xF0 };

static const char READ_ONLY_NOTICE[] = "\n** FILE IS READ/ONLY **\n";
static const char FILE_EXISTS[] = "\nFILE EXISTS\n";

bool upper_case;

static stream_t source, work;
static uint8_t source_buffer[BUFFER_SIZE], work_buffer[BUFFER_SIZE];
static fcb_t other; /* for a moment's use */
static bool read_only, used_up, drive_was_named;

_Noreturn void stop_for_space(void)
{
    bdos_at(BDOS_CLOSE, &work.fcb); /* keeps what has been written */
    fail("\nDISK OR DIRECTORY FULL\n");
}

static bool source_type_is(const char *type)
{
    return memcmp(default_fcb.name + NAME_SIZE, type, TYPE_SIZE) == 0;
}

void name_files(void)
{
    const fcb_t *second = (const void *)default_fcb.blocks;
    if (!default_fcb.drive) {
        default_fcb.drive = (uint8_t)(bdos_ask(BDOS_CURRENT_DISK) + 1);
    }
    if (default_fcb.name[0] == ' ' || has_wildcard(&default_fcb) || second->name[0] != ' ') {
        fail("\nDISK OR DIRECTORY FULL\n"); /* the original's answer to a bad name */
    }
    if (source_type_is("$$$")) {
        fail(FILE_EXISTS); /* it would be its own work file */
    }
    copy_file_name(&work.fcb, &default_fcb, "$$$");
    drive_was_named = second->drive;
    if (drive_was_named) {
        work.fcb.drive = second->drive;
    }
}

static void refuse_to_replace(void)
{
    copy_file_name(&other, &default_fcb, NULL);
    other.drive = work.fcb.drive;
    rewind_fcb(&other);
    if (other.drive != default_fcb.drive && bdos_at(BDOS_OPEN, &other) != BDOS_FAILED) {
        fail(FILE_EXISTS);
    }
}

static void open_source(void)
{
    copy_file_name(&source.fcb, &default_fcb, NULL);
    used_up = !stream_open_text(&source, source_buffer, BUFFER_SIZE);
    if (used_up) {
        if (bdos_at(BDOS_MAKE, &source.fcb) == BDOS_FAILED) {
            stop_for_space();
        }
        put_text("\nNEW FILE\n");
    }
    if (source.fcb.name[SYSTEM_AT] & ATTRIBUTE_BIT) {
        fail("\n\"SYSTEM\" FILE NOT ACCESSIBLE\n");
    }
    read_only = source.fcb.name[READ_ONLY_AT] & ATTRIBUTE_BIT;
    if (read_only) {
        put_text(READ_ONLY_NOTICE);
    }
}

void open_files(void)
{
    refuse_to_replace();
    open_source();
    if (!read_only && !source_type_is("BAK")) {
        copy_file_name(&other, &default_fcb, "BAK");
        bdos_at(BDOS_DELETE, &other); /* the new file may need its room */
        other.drive = work.fcb.drive;
        bdos_at(BDOS_DELETE, &other);
    }
    if (!stream_create(&work, work_buffer, BUFFER_SIZE)) {
        stop_for_space();
    }
    reset_buffer();
}

bool source_is_used_up(void)
{
    if (!used_up) {
        used_up =
            (source.next == source.limit && !stream_fill(&source)) || *source.next == END_OF_TEXT;
    }
    return used_up;
}

/* A character that finds the buffer full stays in the source. */
static void append_line(void)
{
    static char c;
    for (c = 0; c != '\n' && !source_is_used_up(); stream_take_text(&source)) {
        c = stream_peek_text(&source);
        insert_char(upper_case ? to_upper(c) : c);
    }
}

static bool is_half_full(void)
{
    return buffer_free() <= buffer_size() / 2;
}

void append_lines(uint16_t count)
{
    uint16_t before_pointer = (uint16_t)(gap_start - text_start);
    move_to(text_end);
    if (count) {
        for (; count && !used_up; count--) {
            append_line();
        }
    } else {
        while (!is_half_full() && !used_up) {
            append_line();
        }
    }
    move_to(text_start + before_pointer);
}

static void write_char(stream_t *stream, char c)
{
    if (!stream_put(stream, c)) {
        stop_for_space();
    }
}

void write_text(stream_t *stream, const char *from, const char *to)
{
    for (; from != to; from++) {
        write_char(stream, *from);
    }
}

static void write_line(void)
{
    move_to(lines_ahead(1));
    write_text(&work, text_start, gap_start);
    gap_start = text_start;
}

void write_lines(uint16_t count)
{
    uint16_t after_pointer = (uint16_t)(text_end - gap_end);
    move_to(text_start);
    if (count) {
        for (; count && gap_end != text_end; count--) {
            write_line();
        }
    } else {
        while (is_half_full()) {
            write_line();
        }
    }
    if (text_end - after_pointer > gap_end) {
        move_to(text_end - after_pointer);
    }
}

static void rename_files(void)
{
    copy_file_name(&source.fcb, &default_fcb, NULL);
    if (source_type_is("BAK")) {
        bdos_at(BDOS_DELETE, &source.fcb);
    } else {
        copy_file_name(&other, &default_fcb, "BAK");
        rename_file(&source.fcb, &other);
    }
    copy_file_name(&other, &work.fcb, NULL);
    rename_file(&other, &default_fcb);
    work.fcb.drive = default_fcb.drive;
    default_fcb.drive = other.drive;
}

void save_file(void)
{
    write_text(&work, text_start, gap_start);
    write_text(&work, gap_end, text_end);
    while (!source_is_used_up()) {
        write_char(&work, stream_take_text(&source));
    }
    if (!stream_close(&work)) {
        stop_for_space();
    }
    if (read_only) {
        fail(READ_ONLY_NOTICE); /* the changes stay in NAME.$$$ */
    }
    rename_files();
}

void follow_new_file(void)
{
    if (drive_was_named) {
        login_byte = (uint8_t)((login_byte & LOGIN_USER_BITS) | (default_fcb.drive - 1));
    }
}

void discard_changes(void)
{
    bdos_at(BDOS_CLOSE, &work.fcb); /* blocks that no entry names are not freed */
    bdos_at(BDOS_DELETE, &work.fcb);
}
