/* The guest's calls to the BDOS, as they concern the host: a folder gets ready for each, a file or
 * a command that is missing is looked for elsewhere, and a text that will not be understood is
 * pointed out. */
#ifndef COBRA80_TOOLS_SESSION_FILE_CALLS_H
#define COBRA80_TOOLS_SESSION_FILE_CALLS_H

#include "tools/session/session.h"

/* For each folder that goes into a drive. */
void file_calls_serve(session_t *session, struct folder *folder);

void file_calls_hear(session_t *session, const event_t *event);

#endif
