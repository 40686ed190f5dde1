/* Finding the disk image in a file that may be packed, or in a folder of flux streams. */
#ifndef COBRA80_TOOLS_SESSION_IMAGE_SEARCH_H
#define COBRA80_TOOLS_SESSION_IMAGE_SEARCH_H

#include "images/image.h"
#include "tools/session/host.h"

/* image_open_source, which also looks inside packages (see package.h). Several images in one
 * archive are its slices. `holds_loose_files` is set for an archive that has no image in it. */
bool image_search(image_t *image, image_source_t *source, const image_choice_t *choice,
                  bool *holds_loose_files, problem_t *problem);

/* Whether `folder` holds a KryoFlux capture, and if so the path of one of its files. */
bool image_search_folder(const char *folder, char path[PATH_MAX]);

#endif
