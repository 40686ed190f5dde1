/* PIP's output. A file is written under a spare name, and takes its own only when it is whole. */
#include "roms/utilities/pip/pip.h"

#include <string.h>

device_t destination_device;
fcb_t destination_file;
stream_t temporary;
bool verifying;

static bool temporary_exists;
static uint16_t records_written;
static fcb_t written; /* reads back what the V option checks */

/* The type is $$$, or $$0 and so on if that is taken: a file of that type may be a source. */
static void name_temporary(void)
{
    static const char last_characters[] = "$0123456789";
    copy_file_name(&written, &destination_file, NULL);
    copy_file_name(&temporary.fcb, &destination_file, "$$$");
    rewind_fcb(&temporary.fcb);
    for (const char *last = last_characters; *last; last++) {
        temporary.fcb.name[FULL_NAME_SIZE - 1] = *last;
        if (memcmp(temporary.fcb.name, written.name, FULL_NAME_SIZE) != 0 &&
            !search_first(&temporary.fcb)) {
            return;
        }
    }
    abandon("NO DIRECTORY SPACE");
}

void open_destination(uint8_t *buffer, uint16_t size)
{
    start_layout();
    verifying = false;
    if (destination_device != DEVICE_DISK) {
        if (destination_device == DEVICE_PUN) {
            put_leader(write_destination);
        }
        return;
    }
    name_temporary();
    if (!stream_create(&temporary, buffer, size)) {
        abandon("NO DIRECTORY SPACE");
    }
    temporary_exists = true;
    records_written = 0;
}

static void close_temporary(void)
{
    if (bdos_at(BDOS_CLOSE, &temporary.fcb) == BDOS_FAILED) {
        abandon("CANNOT CLOSE DESTINATION FILE");
    }
}

static void write_record(const uint8_t *record)
{
    bdos_at(BDOS_SET_DMA, record);
    if (bdos_at(BDOS_WRITE, &temporary.fcb)) {
        abandon("DISK WRITE ERROR");
    }
}

static void verify_record(const uint8_t *record)
{
    memcpy(written.random, &records_written, sizeof records_written);
    if (bdos_at(BDOS_READ_RANDOM, &written) || memcmp(default_buffer, record, RECORD_SIZE) != 0) {
        abandon("VERIFY ERROR");
    }
}

static uint8_t bytes_in_last_record(void)
{
    return (uint8_t)(temporary.next - temporary.start) % RECORD_SIZE;
}

void flush_destination(void)
{
    static uint8_t *record;
    static uint8_t *end;
    if (destination_device != DEVICE_DISK) {
        return;
    }
    uint8_t rest = bytes_in_last_record();
    end = temporary.next - rest;
    for (record = temporary.start; record != end; record += RECORD_SIZE) {
        write_record(record);
    }
    bdos_at(BDOS_SET_DMA, default_buffer);
    if (verifying) {
        close_temporary();
        copy_file_name(&written, &temporary.fcb, NULL);
        rewind_fcb(&written);
        bdos_at(BDOS_OPEN, &written);
    }
    for (record = temporary.start; record != end; record += RECORD_SIZE) {
        if (verifying) {
            verify_record(record);
        }
        records_written++;
    }
    memmove(temporary.start, end, rest);
    temporary.next = temporary.start + rest;
}

void write_destination(uint8_t byte)
{
    if (destination_device != DEVICE_DISK) {
        write_device(destination_device, byte);
        return;
    }
    *temporary.next++ = byte;
    if (temporary.next == temporary.limit) {
        flush_destination();
    }
}

void discard_destination(void)
{
    if (temporary_exists) {
        temporary_exists = false;
        /* Closing tells the directory of the last blocks, so that deleting frees them. */
        bdos_at(BDOS_CLOSE, &temporary.fcb);
        bdos_at(BDOS_DELETE, &temporary.fcb);
    }
}

static bool may_delete_protected(void)
{
    if (OPTION('W')) {
        return true;
    }
    put_text("\nDESTINATION IS R/O, DELETE (Y/N)?");
    bool agreed = to_upper(get_char()) == 'Y';
    put_text(agreed ? "\n" : "\n**NOT DELETED**\n");
    return agreed;
}

/* The new file inherits the old one's attributes, except R/O. False if the old one stays. */
static bool delete_old_file(void)
{
    const fcb_t *old = search_first(&destination_file);
    if (!old) {
        return true;
    }
    memcpy(destination_file.name, old->name, FULL_NAME_SIZE);
    if (destination_file.name[READ_ONLY_AT] & ATTRIBUTE_BIT) {
        if (!may_delete_protected()) {
            return false;
        }
        destination_file.name[READ_ONLY_AT] &= ASCII_MASK;
        bdos_at(BDOS_SET_ATTRIBUTES, &destination_file);
    }
    bdos_at(BDOS_DELETE, &destination_file);
    return true;
}

static void rename_temporary(void)
{
    temporary_exists = false;
    copy_file_name(&written, &destination_file, NULL);
    if (!rename_file(&temporary.fcb, &written)) {
        abandon("CANNOT CLOSE DESTINATION FILE");
    }
    if (memcmp(written.name, destination_file.name, FULL_NAME_SIZE) != 0) {
        bdos_at(BDOS_SET_ATTRIBUTES, &destination_file);
    }
}

void close_destination(void)
{
    if (destination_device != DEVICE_DISK) {
        if (destination_device == DEVICE_PUN) {
            put_byte(END_OF_TEXT);
            put_leader(write_destination);
        }
        return;
    }
    while (bytes_in_last_record()) {
        put_byte(END_OF_TEXT);
    }
    flush_destination();
    close_temporary();
    if (delete_old_file()) {
        rename_temporary();
    } else {
        discard_destination();
    }
}
