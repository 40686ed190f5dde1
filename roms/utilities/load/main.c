/* LOAD: makes NAME.COM from NAME.HEX. It reads the file twice, first only to check it, so that a
 * bad .HEX file leaves the old program alone. */
#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/parse.h"
#include "roms/utilities/runtime/stream.h"

#include <string.h>

enum {
    PROGRAM_START = 0x100,
    WINDOW_SIZE = 2 * RECORD_SIZE, /* how far back an address may step; holds any one line */
    BUFFER_SIZE = 16 * RECORD_SIZE,
    BYTES_PER_ROW = 16,
};

static stream_t input, output;
static uint8_t input_buffer[BUFFER_SIZE], output_buffer[BUFFER_SIZE];
static bool writing;

/* The memory that is not yet written, indexed by the low byte of the address. */
static uint8_t window[WINDOW_SIZE];
static uint16_t window_start;

static uint16_t address, line_address;
static uint8_t checksum;

static struct {
    uint16_t first_address, last_address, bytes, records;
} totals;

static void show(const char *label, uint16_t value)
{
    put_text(label);
    put_hex_word(value);
}

static _Noreturn void stop(const char *cause)
{
    if (writing) {
        bdos_at(BDOS_DELETE, &output.fcb); /* half a program must not be run */
    }
    put_text("\nERROR: ");
    put_text(cause);
    show(", LOAD ADDRESS ", address);
    fail("");
}

static void start_row(uint16_t at)
{
    show("\n", at);
    put_text(": ");
}

static _Noreturn void reject_line(const char *cause)
{
    put_text(cause);
    show("\nLOAD  ADDRESS ", line_address);
    show("\nERROR ADDRESS ", address);
    put_text("\nBYTES READ:");
    start_row(line_address);
    for (; line_address != address; line_address++) {
        if (line_address % BYTES_PER_ROW == 0) {
            start_row(line_address);
        }
        put_hex_byte(window[(uint8_t)line_address]);
        put_char(' ');
    }
    fail("\n");
}

static char read_char(void)
{
    int c = stream_get(&input);
    if (c == STREAM_END) {
        stop("DISK READ");
    }
    return (char)c;
}

static uint8_t read_digit(void)
{
    uint8_t value = hex_value(read_char());
    if (value == NOT_HEX) {
        reject_line("\nINVALID HEX DIGIT");
    }
    return value;
}

static uint8_t read_byte(void)
{
    uint8_t value = (uint8_t)(read_digit() << 4);
    value |= read_digit();
    checksum += value;
    return value;
}

static void write_record(void)
{
    uint8_t *record = window + (uint8_t)window_start;
    for (uint8_t i = 0; writing && i < RECORD_SIZE; i++) {
        if (!stream_put(&output, record[i])) {
            stop("DISK WRITE");
        }
    }
    memset(record, 0, RECORD_SIZE);
    window_start += RECORD_SIZE;
    totals.records++;
}

static void store(uint8_t value)
{
    if (address < window_start) {
        stop("INVERTED LOAD ADDRESS");
    }
    while ((uint16_t)(address - window_start) >= WINDOW_SIZE) {
        write_record();
    }
    window[(uint8_t)address] = value;
    if (!totals.bytes++) {
        totals.first_address = address;
    }
    if (address > totals.last_address) {
        totals.last_address = address;
    }
    address++;
}

/* False at the line with no data, which ends the file. */
static bool load_line(void)
{
    while (read_char() != ':') {
    }
    checksum = 0;
    uint8_t count = read_byte();
    if (!count) {
        return false;
    }
    uint16_t page = (uint16_t)(read_byte() << 8);
    address = line_address = page | read_byte();
    read_byte(); /* the record type */
    for (; count; count--) {
        store(read_byte());
    }
    read_byte();
    if (checksum) {
        reject_line("\nCHECK SUM ERROR ");
    }
    return true;
}

static void load_file(void)
{
    address = line_address = window_start = PROGRAM_START;
    memset(&totals, 0, sizeof totals);
    if (has_wildcard(&input.fcb) || !stream_open(&input, input_buffer, BUFFER_SIZE)) {
        stop("CANNOT OPEN SOURCE");
    }
    while (load_line()) {
    }
    while (totals.last_address >= window_start && window_start >= PROGRAM_START) {
        write_record();
    }
}

int main(void)
{
    copy_file_name(&input.fcb, &default_fcb, "HEX");
    copy_file_name(&output.fcb, &default_fcb, "COM");
    load_file();
    if (!stream_create(&output, output_buffer, BUFFER_SIZE)) {
        stop("NO MORE DIRECTORY SPACE");
    }
    writing = true;
    load_file();
    if (!stream_close(&output)) {
        stop("DISK WRITE");
    }
    show("\nFIRST ADDRESS ", totals.first_address);
    show("\nLAST  ADDRESS ", totals.last_address);
    show("\nBYTES READ    ", totals.bytes);
    put_text("\nRECORDS WRITTEN ");
    put_hex_byte((uint8_t)totals.records);
    put_text("\n\n");
    return 0;
}
