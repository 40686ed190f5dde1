/* Directory searches and the names in directory entries. */
#ifndef COBRA80_ROMS_UTILITIES_RUNTIME_DIRECTORY_H
#define COBRA80_ROMS_UTILITIES_RUNTIME_DIRECTORY_H

#include "roms/utilities/runtime/cpm.h"

/* The entry found, which lies in default_buffer, or NULL. */
fcb_t *search_first(const fcb_t *pattern);
fcb_t *search_next(void);

/* $$$.SUB on the current drive. */
extern fcb_t submit_file;

/* Prints the name in an FCB or entry as NAME.TYP, without attributes or padding. */
void put_file_name(const char *name);

#endif
