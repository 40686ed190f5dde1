/* PIP: copies and joins files and devices. */
#include "roms/utilities/pip/pip.h"

#include <setjmp.h>
#include <string.h>

enum { LINE_SIZE = UINT8_MAX, PRINTER_TABS = 8, BATCH_SIZE = 32 };

static jmp_buf next_command;
static uint16_t half_memory; /* a whole number of records */

static void cancel_submit(void)
{
    submit_file.drive = 1;
    if (search_first(&submit_file)) {
        bdos_at(BDOS_DELETE, &submit_file);
    }
}

_Noreturn void abandon(const char *message)
{
    put_newline();
    put_text(message);
    put_text(": ");
    while (token_start != scan_at) {
        put_char(*token_start++);
    }
    put_newline();
    bdos(BDOS_USER, own_user);
    bdos_at(BDOS_SET_DMA, default_buffer);
    discard_destination();
    cancel_submit();
    report_failure();
    longjmp(next_command, 1);
}

static _Noreturn void reject_format(void)
{
    abandon("INVALID FORMAT");
}

static bool at_end(void)
{
    return !*skip_spaces(scan_at);
}

static void copy_source(void)
{
    verifying |= OPTION('V') != 0;
    if (destination_device == DEVICE_PRN) {
        OPTION('N') = 1;
        if (!OPTION('P')) {
            OPTION('P') = 1;
        }
        if (!OPTION('T')) {
            OPTION('T') = PRINTER_TABS;
        }
    }
    open_source(free_memory + half_memory, half_memory);
    if (token_device == DEVICE_NUL) {
        put_leader(put_byte);
    } else if (token_device == DEVICE_EOF) {
        put_byte(END_OF_TEXT);
    } else if (OPTION('H') || OPTION('I')) {
        copy_hex();
    } else {
        copy_text();
    }
}

static bool needs_characters(void)
{
    for (char letter = 'Z'; letter != 'A' - 1; letter--) {
        if (OPTION(letter) && !is_one_of(letter, "ORVW")) {
            return true;
        }
    }
    return false;
}

/* The source and the destination share all of memory as one buffer. */
static void copy_records(void)
{
    open_source(free_memory, 2 * half_memory);
    open_destination(free_memory, 2 * half_memory);
    verifying = OPTION('V');
    while (fill_source()) {
        temporary.next = source.limit;
        flush_destination();
    }
}

static void copy_one_file(void)
{
    if (needs_characters()) {
        open_destination(free_memory, half_memory);
        copy_source();
    } else {
        copy_records();
    }
    close_destination();
}

/* Copying disturbs a search, so the names are gathered a batch at a time. */
static char batch[BATCH_SIZE][FULL_NAME_SIZE];
static fcb_t pattern;

static uint8_t gather_batch(uint16_t skipped)
{
    uint8_t count = 0;
    bdos(BDOS_USER, token_user);
    for (const fcb_t *entry = search_first(&pattern); entry; entry = search_next()) {
        if (entry->name[SYSTEM_AT] & ATTRIBUTE_BIT && !OPTION('R')) {
            continue;
        }
        if (skipped) {
            skipped--;
            continue;
        }
        memcpy(batch[count], entry->name, FULL_NAME_SIZE);
        if (++count == BATCH_SIZE) {
            break;
        }
    }
    bdos(BDOS_USER, own_user);
    return count;
}

static void copy_matching_files(const char *equals)
{
    static uint16_t copied;
    copy_file_name(&pattern, &token_file, NULL);
    copied = 0;
    uint8_t count = gather_batch(0);
    if (!count) {
        abandon("NOT FOUND");
    }
    token_start = equals;
    put_text("\nCOPYING -");
    while (count) {
        for (uint8_t index = 0; index != count; index++) {
            memcpy(token_file.name, batch[index], FULL_NAME_SIZE);
            memcpy(destination_file.name, token_file.name, FULL_NAME_SIZE);
            put_newline();
            put_file_name(token_file.name);
            copy_one_file();
            copied++;
        }
        count = count == BATCH_SIZE ? gather_batch(copied) : 0;
    }
    put_newline();
}

/* For the short forms, where one side lends its name to the other. */
static void check_short_form(void)
{
    if (!at_end()) {
        scan_at = skip_spaces(scan_at) + 1;
        reject_format();
    }
    if (token_file.drive == destination_file.drive && token_user == own_user) {
        reject_format();
    }
}

static void join_sources(token_t token)
{
    open_destination(free_memory, half_memory);
    for (;;) {
        if (token == TOKEN_FILE ? has_wildcard(&token_file)
                                : token != TOKEN_DEVICE || token_device >= DEVICE_PUN) {
            abandon("CANNOT READ");
        }
        copy_source();
        if (at_end()) {
            break;
        }
        scan_at = skip_spaces(scan_at);
        if (!take(',')) {
            scan_token();
            abandon("INVALID SEPARATOR");
        }
        token = scan_token();
    }
    close_destination();
}

static token_t scan_destination(void)
{
    token_t token = scan_token();
    if (token < TOKEN_DEVICE || token_has_options || has_wildcard(&token_file)) {
        reject_format();
    }
    if (token_device < DEVICE_CON) {
        abandon("CANNOT WRITE");
    }
    destination_device = token_device;
    copy_file_name(&destination_file, &token_file, NULL);
    return token;
}

static void run_command(void)
{
    token_t to = scan_destination();
    scan_token();
    const char *equals = token_start;
    if (*equals != '=') {
        reject_format();
    }
    token_t from = scan_token();
    if (to == TOKEN_DRIVE) {
        if (from != TOKEN_FILE) {
            reject_format();
        }
        check_short_form();
        if (has_wildcard(&token_file)) {
            copy_matching_files(equals);
            return;
        }
        memcpy(destination_file.name, token_file.name, FULL_NAME_SIZE);
    } else if (to == TOKEN_FILE && from == TOKEN_DRIVE) {
        check_short_form();
        memcpy(token_file.name, destination_file.name, FULL_NAME_SIZE);
    } else if (to != TOKEN_FILE || from != TOKEN_FILE || !at_end()) {
        join_sources(from);
        return;
    }
    token_start = equals;
    copy_one_file();
}

/* Old terminals show _ as a left arrow. It stands for = on a line that has none. */
static void run_line(char *line)
{
    if (!strchr(line, '=')) {
        char *arrow = strchr(line, '_');
        if (arrow) {
            *arrow = '=';
        }
    }
    scan_at = line;
    if (!setjmp(next_command)) {
        run_command();
    }
}

int main(void)
{
    static char buffer[LINE_SIZE];
    own_user = bdos(BDOS_USER, BDOS_ASK);
    half_memory = (uint16_t)(claim_memory() - free_memory) / (2 * RECORD_SIZE) * RECORD_SIZE;
    if (!half_memory) {
        fail("NOT ENOUGH MEMORY");
    }
    memcpy(buffer, skip_spaces(command_tail()), RECORD_SIZE);
    if (buffer[0]) {
        run_line(buffer);
        return 0;
    }
    for (;;) {
        put_char('*');
        char *line = get_line(buffer, sizeof buffer);
        put_newline();
        if (!*line) {
            return 0;
        }
        run_line(line);
    }
}
