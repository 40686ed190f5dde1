#include "roms/utilities/runtime/console.h"
#include "roms/utilities/runtime/directory.h"

void put_file_name(const char *name)
{
    for (uint8_t at = 0; at != FULL_NAME_SIZE; at++) {
        char c = *name++ & ASCII_MASK;
        if (c != ' ') {
            if (at == NAME_SIZE) {
                put_char('.');
            }
            put_char(c);
        }
    }
}
