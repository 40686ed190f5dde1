#include "roms/utilities/runtime/parse.h"

bool ends_name(char c)
{
    return c <= ' ' || is_one_of(c, "=.:;,<>[]");
}

const char *parse_name_field(const char *text, char *field, uint8_t size)
{
    for (; !ends_name(*text); text++) {
        if (*text == '*') {
            for (; size; size--) {
                *field++ = '?';
            }
        } else if (size) {
            *field++ = to_upper(*text);
            size--;
        } else {
            break;
        }
    }
    return text;
}
