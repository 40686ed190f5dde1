#include "roms/utilities/runtime/parse.h"

bool has_wildcard(const fcb_t *fcb)
{
    const char *name = fcb->name;
    for (uint8_t left = FULL_NAME_SIZE; left; left--) {
        if (*name++ == '?') {
            return true;
        }
    }
    return false;
}
