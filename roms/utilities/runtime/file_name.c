#include "roms/utilities/runtime/parse.h"

#include <string.h>

static const char *at;

/* False if the field is too long. */
static bool parse_field(uint8_t size, char *field)
{
    for (; *at > ' ' && !is_one_of(*at, "=.:;,<>[]"); at++) {
        if (*at == '*') {
            for (; size; size--) {
                *field++ = '?';
            }
        } else if (size) {
            *field++ = to_upper(*at);
            size--;
        } else {
            return false;
        }
    }
    return true;
}

const char *parse_file_name(const char *text, fcb_t *fcb)
{
    memset(fcb, 0, sizeof *fcb);
    memset(fcb->name, ' ', FULL_NAME_SIZE);
    at = skip_spaces(text);
    if (at[0] && at[1] == ':') {
        uint8_t drive = (uint8_t)(to_upper(*at) - 'A');
        if (drive >= DRIVE_COUNT) {
            return NULL;
        }
        fcb->drive = (uint8_t)(drive + 1);
        at += 2;
    }
    if (!parse_field(NAME_SIZE, fcb->name)) {
        return NULL;
    }
    if (*at == '.') {
        at++;
        if (!parse_field(TYPE_SIZE, fcb->name + NAME_SIZE)) {
            return NULL;
        }
    }
    return at;
}
