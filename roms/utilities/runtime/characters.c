#include "roms/utilities/runtime/parse.h"

char to_upper(char c)
{
    if (c >= 'a' && c <= 'z') {
        c -= 'a' - 'A';
    }
    return c;
}

bool is_digit(char c)
{
    return (uint8_t)(c - '0') < 10;
}

bool is_one_of(char c, const char *set)
{
    for (; *set; set++) {
        if (*set == c) {
            return true;
        }
    }
    return false;
}

const char *skip_spaces(const char *text)
{
    while (*text == ' ') {
        text++;
    }
    return text;
}
