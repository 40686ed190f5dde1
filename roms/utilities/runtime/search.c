#include "roms/utilities/runtime/directory.h"

static fcb_t *entry_at(uint8_t index)
{
    if (index == BDOS_FAILED) {
        return NULL;
    }
    return (fcb_t *)(default_buffer + (uint8_t)(index * ENTRY_SIZE));
}

fcb_t *search_first(const fcb_t *pattern)
{
    return entry_at(bdos_at(BDOS_SEARCH_FIRST, pattern));
}

fcb_t *search_next(void)
{
    return entry_at(bdos_ask(BDOS_SEARCH_NEXT));
}
