#include "roms/utilities/runtime/console.h"

char hex_digit(uint8_t value)
{
    value &= 0x0F;
    if (value > 9) {
        value += 'A' - '9' - 1;
    }
    return (char)(value + '0');
}

void put_hex_byte(uint8_t value)
{
    put_char(hex_digit(value >> 4));
    put_char(hex_digit(value));
}

void put_hex_word(uint16_t value)
{
    put_hex_byte((uint8_t)(value >> 8));
    put_hex_byte((uint8_t)value);
}
