#include "roms/utilities/runtime/stream.h"

#include <string.h>

void copy_file_name(fcb_t *to, const fcb_t *from, const char *type)
{
    uint8_t *out = (uint8_t *)to;
    const uint8_t *in = (const uint8_t *)from;
    for (uint8_t left = 1 + FULL_NAME_SIZE; left; left--) {
        *out++ = *in++ & ASCII_MASK;
    }
    if (type) {
        memcpy(out - TYPE_SIZE, type, TYPE_SIZE);
    }
}
