/* PIP's options that arrange lines and pages: D, F, N, P and T. */
#include "roms/utilities/pip/pip.h"

#include <string.h>

enum { DEFAULT_PAGE_LENGTH = 60, NUMBER_DIGITS = 6, LEADER_LENGTH = 40, FULL_PAGE = 254 };

static uint8_t column; /* control characters take none */
static uint8_t line_on_page;
static bool at_line_start;
static char line_number[NUMBER_DIGITS];

void start_layout(void)
{
    column = 0;
    line_on_page = FULL_PAGE; /* so that the first line ejects */
    at_line_start = true;
    memset(line_number, '0', sizeof line_number);
}

static void put_in_column(uint8_t byte)
{
    if (byte >= ' ') {
        if (OPTION('D') && column >= OPTION('D')) {
            return;
        }
        column++;
    } else if (byte == '\r') {
        column = 0;
    }
    write_destination(byte);
}

static void put_expanded(uint8_t byte)
{
    if (byte != '\t' || !OPTION('T')) {
        put_in_column(byte);
        return;
    }
    for (uint8_t spaces = OPTION('T') - column % OPTION('T'); spaces; spaces--) {
        put_in_column(' ');
    }
}

static void count_line(void)
{
    char *digit = line_number + NUMBER_DIGITS;
    while (digit != line_number && ++*--digit > '9') {
        *digit = '0';
    }
}

static void put_line_number(void)
{
    count_line();
    bool blank = OPTION('N') == 1;
    for (uint8_t place = 0; place != NUMBER_DIGITS; place++) {
        char digit = line_number[place];
        if (digit != '0') {
            blank = false;
        }
        put_in_column(blank ? ' ' : digit);
    }
    if (OPTION('N') == 1) {
        put_in_column(':');
        put_in_column(' ');
    } else {
        put_expanded('\t');
    }
}

static void start_line(void)
{
    at_line_start = false;
    if (OPTION('P')) {
        uint8_t page_length = OPTION('P') == 1 ? DEFAULT_PAGE_LENGTH : OPTION('P');
        if (++line_on_page >= page_length) {
            line_on_page = 0;
            write_destination('\f');
        }
    }
    if (OPTION('N')) {
        put_line_number();
    }
}

void put_byte(uint8_t byte)
{
    if (byte == '\f') {
        if (OPTION('F')) {
            return;
        }
        line_on_page = 0;
    } else if (at_line_start) {
        start_line();
    }
    if (byte == '\n') {
        at_line_start = true;
    }
    put_expanded(byte);
}

void end_line(void)
{
    put_byte('\r');
    put_byte('\n');
}

void put_leader(void (*put)(uint8_t))
{
    for (uint8_t left = LEADER_LENGTH; left; left--) {
        put(0);
    }
}
