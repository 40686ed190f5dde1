/* Saving a hard disk in place, so that the cost is in line with what changed.
 *
 * The old and the new bytes go first into NAME.cobra80-journal, beside the image. Then the image is
 * patched, and the journal removed. A journal that is found later tells of a save that was cut off.
 * If the image holds a mix of its old and new bytes, the save is finished, in the file or else in
 * memory. Any other journal is void: the image is already whole, or has been replaced. */
#ifndef COBRA80_TOOLS_SESSION_JOURNAL_H
#define COBRA80_TOOLS_SESSION_JOURNAL_H

#include "images/hard_disk.h"
#include "tools/session/file_source.h"

/* The caller holds the file's lock. It fails if someone else has changed the file. */
bool journal_save(file_source_t *file, const disk_t *disk, problem_t *problem);

/* For a file that has just been opened. Only `with_lock` does it write. */
void journal_recover(file_source_t *file, bool with_lock);

/* For an image that has been replaced whole. */
void journal_discard(const char *path);

#endif
