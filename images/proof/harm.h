/* A format that the user names always wins. This tells when the disk contradicts it, and whether a
 * write in it has destroyed what the disk holds in the format that it really has. */
#ifndef COBRA80_IMAGES_PROOF_HARM_H
#define COBRA80_IMAGES_PROOF_HARM_H

#include "images/cpmfs.h"
#include "images/image.h"

/* Whether the disk has files in another format that fits it far better than the image's own. */
bool harm_finds_better_format(const image_t *image, const catalogue_t *catalogue, format_t *better);

/* Whether the file with the user and name of `like` is in only one of them, or has other bytes. */
bool harm_file_differs(const cpmfs_t *before, const cpmfs_t *after, const cpmfs_file_t *like);

/* False, saying what, if the change from `before` to `after` has spoilt files or directory entries
 * of that format. Files that were changed in the image's own format too were meant to be. */
bool harm_is_avoided(const image_t *before, const image_t *after, const format_t *better,
                     problem_t *problem);

#endif
