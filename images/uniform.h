#ifndef COBRA80_IMAGES_UNIFORM_H
#define COBRA80_IMAGES_UNIFORM_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Whether there are bytes, and all have one value, as in a sector that was only formatted. */
static inline bool is_uniform(const uint8_t *bytes, size_t size)
{
    return size > 0 && memcmp(bytes, bytes + 1, size - 1) == 0;
}

#endif
