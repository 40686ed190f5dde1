#include "roms/utilities/asm/listing.h"

#include "roms/utilities/asm/files.h"
#include "roms/utilities/runtime/console.h"

#include <string.h>

enum { ERROR_COLUMN, ADDRESS_COLUMN, CODE_COLUMN = 6, SOURCE_COLUMN = 16, LINE_WIDTH = 120 };

bool final_pass, statement_failed, assembly_failed;

static char line[LINE_WIDTH];
static uint8_t length, code_column;

void flag_error(char letter)
{
    statement_failed = true;
    if (line[ERROR_COLUMN] == ' ') {
        line[ERROR_COLUMN] = letter;
    }
}

void forgive_error(void)
{
    line[ERROR_COLUMN] = ' ';
}

void start_listing_line(void)
{
    memset(line, ' ', SOURCE_COLUMN);
    length = SOURCE_COLUMN;
}

void list_source(char c)
{
    if (length < LINE_WIDTH) {
        line[length] = c;
        length++;
    }
}

static void list_digit(uint8_t value)
{
    char digit = hex_digit(value);
    line[code_column] = digit;
    code_column++;
}

static void list_hex(uint8_t value)
{
    list_digit(value >> 4);
    list_digit(value);
}

void list_address(uint16_t address)
{
    code_column = ADDRESS_COLUMN;
    list_hex((uint8_t)(address >> 8));
    list_hex((uint8_t)address);
    code_column = CODE_COLUMN;
}

void list_equate(uint16_t value)
{
    list_address(value);
    line[CODE_COLUMN] = '=';
}

void list_byte(uint8_t byte, uint16_t address)
{
    if (line[ADDRESS_COLUMN] == ' ') {
        list_address(address);
    }
    if (code_column < SOURCE_COLUMN) {
        list_hex(byte);
    }
}

static void write_line(void)
{
    const char *c = line;
    for (uint8_t left = length; left; left--) {
        write_char(*c++);
    }
    write_newline();
}

void finish_listing_line(void)
{
    if (!final_pass) {
        return;
    }
    output = &listing_file;
    write_line();
    if (line[ERROR_COLUMN] == ' ') {
        return;
    }
    assembly_failed = true;
    uint8_t drive = listing_file.fcb.drive;
    if (drive != TO_CONSOLE) {
        listing_file.fcb.drive = TO_CONSOLE;
        write_line();
        listing_file.fcb.drive = drive;
    }
}
