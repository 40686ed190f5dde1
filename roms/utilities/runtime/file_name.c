#include "roms/utilities/runtime/parse.h"

#include <string.h>

const char *parse_file_name(const char *text, fcb_t *fcb)
{
    memset(fcb, 0, sizeof *fcb);
    memset(fcb->name, ' ', FULL_NAME_SIZE);
    const char *at = skip_spaces(text);
    if (at[0] && at[1] == ':') {
        uint8_t drive = (uint8_t)(to_upper(*at) - 'A');
        if (drive >= DRIVE_COUNT) {
            return NULL;
        }
        fcb->drive = (uint8_t)(drive + 1);
        at += 2;
    }
    at = parse_name_field(at, fcb->name, NAME_SIZE);
    if (*at == '.') {
        at = parse_name_field(at + 1, fcb->name + NAME_SIZE, TYPE_SIZE);
    }
    return ends_name(*at) ? at : NULL;
}
