/* A look at a file before it is replaced. */
#ifndef COBRA80_TOOLS_HOST_FILE_START_H
#define COBRA80_TOOLS_HOST_FILE_START_H

#include <stdbool.h>
#include <stddef.h>

/* False unless it is a plain file that holds something. What cannot be read is given as zeros. */
bool file_start(const char *path, void *bytes, size_t size);

#endif
