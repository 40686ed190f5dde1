/* Several slices of one file, in several drives. */
#ifndef COBRA80_TOOLS_SESSION_SLICES_H
#define COBRA80_TOOLS_SESSION_SLICES_H

#include "tools/session/session.h"

/* The file of a drive that has another slice of `path`, for mount_request_t.beside. NULL if there
 * is none, or if a drive has this very slice, since two drives must not write the same one. */
const image_file_t *slices_find_sibling(const session_t *session, const char *path, unsigned slice);

/* Puts the other slices of the card in drive `first` into the free drives behind it, as far as they
 * are formatted, and says which are in use. `request` is what opened the first. */
void slices_mount_further(session_t *session, unsigned first, mount_request_t request);

#endif
