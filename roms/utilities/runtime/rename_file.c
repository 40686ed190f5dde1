#include "roms/utilities/runtime/stream.h"

#include <string.h>

bool rename_file(fcb_t *from, const fcb_t *to)
{
    memcpy(from->blocks, to, 1 + FULL_NAME_SIZE);
    from->blocks[0] = 0;
    return bdos_at(BDOS_RENAME, from) != BDOS_FAILED;
}
