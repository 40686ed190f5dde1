/* A file on a mounted disk or folder, read without the machine's noticing. */
#ifndef COBRA80_TOOLS_DEBUGGER_GUEST_FILE_H
#define COBRA80_TOOLS_DEBUGGER_GUEST_FILE_H

#include "bios/bios.h"

/* It is looked for in `user`, and then in user 0. A problem gives the cause only. */
bool guest_file_read(const medium_t *medium, unsigned user, const char *name, buffer_t *out,
                     problem_t *problem);

#endif
