#include "roms/utilities/ed/library.h"

#include "roms/utilities/ed/buffer.h"
#include "roms/utilities/ed/command_line.h"
#include "roms/utilities/ed/files.h"
#include "roms/utilities/ed/strings.h"
#include "roms/utilities/runtime/parse.h"

#include <string.h>

static const char TRANSFER_NAME[] = "X$$$$$$$.LIB";

static stream_t library, transfer;
static uint8_t transfer_buffer[RECORD_SIZE];
static bool transferring;

static void insert_read(char c)
{
    last_char = c;
    insert_char(in_chosen_case(c));
}

static void insert_file(void)
{
    if (!stream_open_text(&library, default_buffer, RECORD_SIZE)) {
        last_char = ' ';
        interrupt(NO_LIBRARY);
    }
    for (char c; (c = stream_get_text(&library)) != END_OF_TEXT;) {
        insert_read(c);
    }
}

/* The last, unfinished record is still in memory. */
static void insert_transferred(void)
{
    upper_case_command = false; /* moved text keeps its case */
    parse_file_name(TRANSFER_NAME, &library.fcb);
    insert_file();
    for (const uint8_t *c = transfer.start; c != transfer.next; c++) {
        insert_read(*c);
    }
}

void read_library(void)
{
    const char *name = read_name();
    if (!*name) {
        insert_transferred();
        return;
    }
    if (!parse_file_name(name, &library.fcb)) {
        interrupt(NO_LIBRARY);
    }
    if (library.fcb.name[NAME_SIZE] == ' ') {
        memcpy(library.fcb.name + NAME_SIZE, "LIB", TYPE_SIZE);
    }
    insert_file();
}

void transfer_lines(uint16_t count)
{
    if (!count || !transferring) {
        parse_file_name(TRANSFER_NAME, &transfer.fcb);
        transferring = count;
        if (!count) {
            bdos_at(BDOS_DELETE, &transfer.fcb);
            return;
        }
        if (!stream_create(&transfer, transfer_buffer, RECORD_SIZE)) {
            stop_for_space();
        }
    }
    write_text(&transfer, gap_end, lines_ahead(count));
    bdos_at(BDOS_CLOSE, &transfer.fcb); /* so that R finds every record; writing can go on */
}
