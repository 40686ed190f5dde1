#include "roms/roms.h"

#include <string.h>

static const rom_t *find_in(const rom_t *list, const char *name)
{
    for (; list->name; list++) {
        if (strcmp(list->name, name) == 0) {
            return list;
        }
    }
    return NULL;
}

const rom_t *rom_find(const char *name)
{
    const rom_t *rom = find_in(rom_files, name);
    return rom ? rom : find_in(rom_disk_files, name);
}
