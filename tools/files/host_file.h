/* Whole files on the host. A problem gives the cause only; the caller names the file. */
#ifndef COBRA80_TOOLS_FILES_HOST_FILE_H
#define COBRA80_TOOLS_FILES_HOST_FILE_H

#include "images/buffer.h"
#include "images/problem.h"

/* Appends the file to `out`. Refuses a folder, and a file of more than `limit` bytes. */
bool host_file_read(const char *path, size_t limit, buffer_t *out, problem_t *problem);

/* Makes or replaces a file by writing a new one, reading it back and renaming it, so that it is
 * always the old one or the new one, whole. A link stays a link, and permissions are kept. */
bool host_file_replace(const char *path, const uint8_t *bytes, size_t size, problem_t *problem);

#endif
