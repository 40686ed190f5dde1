/* The POSIX side of host.h's streams: what the program's start and end, and notices, need. */
#ifndef COBRA80_TOOLS_HOST_STREAMS_H
#define COBRA80_TOOLS_HOST_STREAMS_H

#include "tools/session/host.h"

/* Call it before any file is opened. A standard stream that was closed gets a descriptor on which
 * every read and write fails, so that no disk image can take its number. */
void streams_reserve_standard(void);

/* Starts a new line on standard error, if a reader of it would now be in the middle of one. */
void streams_start_error_line(void);

/* Standard output has gone to the start of a line by other means than a newline. */
void streams_note_line_start(void);

/* Waits until the standard streams are written. False if some of standard output was lost. */
bool streams_finish_standard(void);

#endif
