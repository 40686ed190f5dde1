#include "roms/utilities/runtime/parse.h"

const char *after_prefix(const char *text, const char *prefix)
{
    while (*prefix) {
        if (to_upper(*text++) != to_upper(*prefix++)) {
            return NULL;
        }
    }
    return text;
}
