/* PIP's H and I options: checked records in Intel's hex format. */
#include "roms/utilities/pip/pip.h"

enum { FRAME_BYTES = 4 }; /* after the length: the address, the type and the checksum */

static char record[sizeof ":" + 2 * (1 + FRAME_BYTES + UINT8_MAX)];
static char *record_end;
static uint8_t sum;
static const char *fault;

static uint8_t read_digit(void)
{
    if (fault) {
        return 0;
    }
    char c = read_source();
    *record_end++ = c;
    uint8_t value = hex_value(c);
    if (value == NOT_HEX) {
        fault = "\nINVALID DIGIT\n\n";
    }
    return value;
}

static uint8_t read_pair(void)
{
    uint8_t value = (uint8_t)(read_digit() << 4);
    value |= read_digit();
    sum += value;
    return value;
}

static void for_record(void (*put)(uint8_t))
{
    for (const char *at = record; at != record_end; at++) {
        put(*at);
    }
}

static void show_byte(uint8_t byte)
{
    put_char(byte);
}

/* False if the operator ends the copy instead. */
static bool find_colon(void)
{
    while (read_source() != ':') {
        if (source_ended) {
            put_text("\nEND OF FILE, CTL-Z?");
            if (get_char() == END_OF_TEXT) {
                end_line();
                return false;
            }
            source_ended = false;
        }
    }
    return true;
}

/* The end record has no data. It and all that follows it are copied unchecked, or left out. */
static void copy_ending(void)
{
    if (!OPTION('I')) {
        for_record(put_byte);
        while (!source_ended) {
            put_byte(read_source());
        }
    }
    end_line();
}

void copy_hex(void)
{
    record[0] = ':';
    while (find_colon()) {
        record_end = record + 1;
        sum = 0;
        fault = NULL;
        uint8_t length = read_pair();
        if (!length && !fault) {
            copy_ending();
            return;
        }
        for (uint16_t left = length + FRAME_BYTES; left; left--) {
            read_pair();
        }
        if (sum && !fault) {
            fault = "\nCHECKSUM ERROR\n\n";
        }
        if (!fault) {
            for_record(put_byte);
            end_line();
            continue;
        }
        put_text(fault);
        for_record(show_byte);
        put_text("\nCORRECT ERROR, TYPE RETURN OR CTL-Z\n");
        if (get_char() == END_OF_TEXT) {
            return;
        }
    }
}
