/* The files that the build makes from our sources and puts inside the program. */
#ifndef COBRA80_ROMS_ROMS_H
#define COBRA80_ROMS_ROMS_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *name; /* the file's name, with no folder */
    const uint8_t *bytes;
    size_t size;
} rom_t;

/* Each list ends with a NULL name. */
extern const rom_t rom_files[];      /* boot ROMs, systems and data */
extern const rom_t rom_disk_files[]; /* the files of the built-in system disk */

/* Looks in both lists. NULL if there is no such file. */
const rom_t *rom_find(const char *name);

#endif
