/* PIP's input from a file or a device, with the options that work on single characters. */
#include "roms/utilities/pip/pip.h"

enum { X_OFF = 0x13 };

stream_t source;
bool source_ended;
static bool is_binary, at_start;

void open_source(uint8_t *buffer, uint16_t size)
{
    source_ended = false;
    is_binary = false;
    at_start = true;
    if (token_device != DEVICE_DISK) {
        return;
    }
    /* A search, because Personal CP/M's open would fall back on user 0. */
    bdos(BDOS_USER, token_user);
    const fcb_t *entry = search_first(&token_file);
    if (!entry || (entry->name[SYSTEM_AT] & ATTRIBUTE_BIT && !OPTION('R'))) {
        abandon("NO FILE");
    }
    copy_file_name(&source.fcb, entry, NULL);
    source.fcb.drive = token_file.drive;
    is_binary = OPTION('O') || after_prefix(source.fcb.name + NAME_SIZE, "COM");
    if (!stream_open(&source, buffer, size)) {
        abandon("NO FILE");
    }
    bdos(BDOS_USER, own_user);
}

bool fill_source(void)
{
    bdos(BDOS_USER, token_user);
    bool filled = stream_fill(&source);
    bdos(BDOS_USER, own_user);
    return filled;
}

/* Any key aborts the copy, except that CTRL/Z ends a device's input. */
static void watch_keyboard(void)
{
    if (!bdos_ask(BDOS_CONSOLE_STATUS)) {
        return;
    }
    if (get_char() != END_OF_TEXT || token_device == DEVICE_DISK) {
        abandon("ABORTED");
    }
    source_ended = true;
}

static uint8_t read_from_file(void)
{
    if (source.next == source.limit && !fill_source()) {
        source_ended = true;
        return END_OF_TEXT;
    }
    if (at_start && !is_binary) {
        stream_start_text(&source);
    }
    at_start = false;
    uint8_t byte = is_binary ? *source.next++ : (uint8_t)stream_take_text(&source);
    if (byte == '\n') {
        watch_keyboard();
    }
    return byte;
}

static uint8_t read_from_device(void)
{
    for (;;) {
        if (token_device < DEVICE_CON) {
            watch_keyboard();
        }
        if (source_ended) {
            return END_OF_TEXT;
        }
        uint8_t byte = read_device(token_device);
        if (byte != X_OFF || !OPTION('B')) {
            return byte;
        }
        flush_destination();
    }
}

uint8_t read_source(void)
{
    uint8_t byte = token_device == DEVICE_DISK ? read_from_file() : read_from_device();
    if (OPTION('E') && !source_ended) {
        put_char(byte);
    }
    if (byte == END_OF_TEXT && !is_binary) {
        source_ended = true;
    }
    if (OPTION('Z')) {
        byte &= ASCII_MASK;
    }
    if (OPTION('U')) {
        return to_upper(byte);
    }
    if (OPTION('L') && byte >= 'A' && byte <= 'Z') {
        byte += 'a' - 'A';
    }
    return byte;
}
