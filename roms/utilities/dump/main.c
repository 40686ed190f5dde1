/* DUMP: a file in hexadecimal. */
#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/stream.h"

enum { BYTES_PER_LINE = 16 };

static stream_t input;

int main(void)
{
    copy_file_name(&input.fcb, &default_fcb, NULL);
    if (!stream_open(&input, default_buffer, RECORD_SIZE)) {
        fail("\nNO INPUT FILE PRESENT ON DISK\n");
    }
    uint16_t offset = 0;
    for (int byte; (byte = stream_get(&input)) != STREAM_END; offset++) {
        if (offset % BYTES_PER_LINE == 0) {
            put_newline();
            if (bdos_ask(BDOS_CONSOLE_STATUS)) {
                break;
            }
            put_hex_word(offset);
        }
        put_char(' ');
        put_hex_byte((uint8_t)byte);
    }
    put_newline();
    return 0;
}
