/* PIP's copy by characters, from the start string to the quit string. */
#include "roms/utilities/pip/pip.h"

#include <string.h>

static const char *wanted;
static uint8_t matched; /* how many characters of `wanted` the input ends with */

static void look_for(const char *string)
{
    wanted = string;
    matched = 0;
}

static bool found(void)
{
    char next = wanted[matched];
    return !next || next == END_OF_TEXT;
}

static void match(char c)
{
    /* After a mismatch, a later part of what had matched may still be the string's start. */
    const char *tail = wanted;
    while (wanted[matched] != c || memcmp(wanted, tail, matched) != 0) {
        if (!matched) {
            return;
        }
        matched--;
        tail++;
    }
    matched++;
}

static void skip_to_start(void)
{
    for (look_for(start_string); !found();) {
        uint8_t byte = read_source();
        if (source_ended) {
            abandon("START NOT FOUND");
        }
        match(byte);
    }
    for (; matched; matched--) {
        put_byte(*wanted++);
    }
}

static void copy_to_quit(void)
{
    for (look_for(quit_string); !found();) {
        uint8_t byte = read_source();
        if (source_ended) {
            abandon("QUIT NOT FOUND");
        }
        put_byte(byte);
        match(byte);
    }
    end_line();
}

void copy_text(void)
{
    if (OPTION('S')) {
        skip_to_start();
    }
    if (OPTION('Q')) {
        copy_to_quit();
        return;
    }
    for (uint8_t byte = read_source(); !source_ended; byte = read_source()) {
        put_byte(byte);
    }
}
