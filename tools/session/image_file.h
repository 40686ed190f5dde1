/* A disk image and the host file that it came from. A problem gives the cause only. */
#ifndef COBRA80_TOOLS_SESSION_IMAGE_FILE_H
#define COBRA80_TOOLS_SESSION_IMAGE_FILE_H

#include "images/image.h"
#include "tools/session/file_source.h"

typedef struct {
    char *path; /* owned */
    image_t image;
    bool writable;           /* we hold the file's lock, and saving it is safe */
    problem_t protection;    /* why not, if writing was asked for */
    uint64_t saved_revision; /* the disk's revision that the file holds */
    file_source_t *locked;   /* the open file that carries the lock, or NULL */
    buffer_t stored;     /* what the file held when it was last read or saved, if we may write it */
    bool saves_in_place; /* it is a hard disk that is read from `locked`; `stored` is not used */
    bool holds_loose_files; /* why it did not open: it is an archive with no image in it */
} image_file_t;

/* With `for_writing` it takes the lock that keeps other cobra80s from writing. An image that must
 * not be written still opens, with `writable` false. `chosen` may be NULL. The file may be packed,
 * or be a folder of flux streams: see image_search.h. */
bool image_file_open(image_file_t *file, const char *path, const catalogue_t *catalogue,
                     const format_t *chosen, bool for_writing, problem_t *problem);
bool image_file_choose(image_file_t *file, const char *path, const image_choice_t *choice,
                       bool for_writing, problem_t *problem);

/* Another slice of an open file. Those of a card share its lock, so that each can be written. */
bool image_file_open_beside(image_file_t *file, const image_file_t *open,
                            const image_choice_t *choice, problem_t *problem);

/* Whether it is a plain file that would be a loss to write over: by its contents, or, if it is a
 * raw image that is not CP/M, by its size and its extension. */
bool image_file_is_image(const char *path, const catalogue_t *catalogue);

bool image_file_has_changes(const image_file_t *file);

/* Does nothing if there are no changes. Refuses if someone else has changed the file. */
bool image_file_save(image_file_t *file, problem_t *problem);

/* Saves to a new file, in the container that its extension names, and goes on with that file. It
 * never replaces one. `file` may also be all zeros but for its image. */
bool image_file_save_as(image_file_t *file, const char *path, problem_t *problem);

void image_file_close(image_file_t *file);

/* Stores an encoded image. With `replace` it may take the place of a file that nobody has locked.
 */
bool image_file_store(const char *path, const buffer_t *bytes, bool replace, problem_t *problem);

/* Gives the first line of an IMD the present time, unless the disk has such a line already. */
void image_file_date(image_t *image);

#endif
