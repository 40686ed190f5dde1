#include "roms/utilities/runtime/console.h"

void put_decimal(uint16_t value, uint8_t width)
{
    static char digits[sizeof "65535"];
    char *first = digits + sizeof digits - 1;
    uint8_t count = 0;
    do {
        *--first = (char)('0' + value % 10);
        value /= 10;
        count++;
    } while (value);
    for (; count < width; count++) {
        put_char(' ');
    }
    put_text(first);
}
