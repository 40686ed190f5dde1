#include "roms/utilities/asm/code.h"

#include "roms/utilities/asm/files.h"
#include "roms/utilities/asm/listing.h"
#include "roms/utilities/runtime/console.h"

enum { BYTES_PER_LINE = 16, DATA_RECORD = 0 };

uint16_t location;

static uint8_t pending[BYTES_PER_LINE];
static uint8_t pending_count;
static uint16_t pending_address;
static uint8_t checksum;

static void write_hex(uint8_t byte)
{
    checksum -= byte;
    write_char(hex_digit(byte >> 4));
    write_char(hex_digit(byte));
}

static void write_pending(void)
{
    output = &hex_file;
    write_char(':');
    checksum = 0;
    write_hex(pending_count);
    write_hex((uint8_t)(pending_address >> 8));
    write_hex((uint8_t)pending_address);
    write_hex(DATA_RECORD);
    for (const uint8_t *byte = pending; pending_count; pending_count--) {
        write_hex(*byte++);
    }
    write_hex(checksum);
    write_newline();
}

static void add_pending(uint8_t byte)
{
    if (pending_count == BYTES_PER_LINE ||
        (pending_count && location != (uint16_t)(pending_address + pending_count))) {
        write_pending();
    }
    if (!pending_count) {
        pending_address = location;
    }
    pending[pending_count] = byte;
    pending_count++;
}

void emit_byte(uint8_t byte)
{
    if (final_pass) {
        add_pending(byte);
        list_byte(byte, location);
    }
    location++;
}

void emit_word(uint16_t word)
{
    emit_byte((uint8_t)word);
    emit_byte((uint8_t)(word >> 8));
}

void finish_code(uint16_t entry)
{
    if (pending_count) {
        write_pending();
    }
    pending_address = entry;
    write_pending();
}
