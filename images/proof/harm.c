#include "images/proof/harm.h"

#include "images/label.h"

#include <string.h>

/* More than any head start that a listed format has over a named one. */
enum { CLEAR_LEAD = 36 };

bool harm_finds_better_format(const image_t *image, const catalogue_t *catalogue, format_t *better)
{
    detection_t ranking;
    candidate_t named;
    const catalogue_t none = {0};
    catalogue = catalogue ? catalogue : &none;
    if (label_read(&(specimen_t){.disk = image->disk}, catalogue, better) &&
        format_same_layout(better, &image->format) &&
        image->detection.candidates[0].evidence.junk == 0) {
        return false;
    }
    if (!image_rank(image, catalogue, &ranking) || ranking.count == 0) {
        return false;
    }
    const candidate_t *best = &ranking.candidates[0];
    *better = format_of_drive(&best->format, image->format.sides_swapped);
    if (best->evidence.files == 0 || format_same_layout(better, &image->format) ||
        !image_score(image, &image->format, &named)) {
        return false;
    }
    return best->score > named.score + CLEAR_LEAD || named.evidence.may_be_longer ||
           (named.evidence.sound == 0 && best->evidence.sound > 0 && !better->each_side);
}

typedef struct {
    image_t image;
    cpmfs_t fs;
} reading_t;

static bool read_as(reading_t *reading, const image_t *image, const format_t *format)
{
    return image_copy(&reading->image, image) &&
           (format == &image->format || image_set_format(&reading->image, format, NULL)) &&
           cpmfs_open(&reading->fs, reading->image.disk, &reading->image.format, NULL);
}

bool harm_file_differs(const cpmfs_t *before, const cpmfs_t *after, const cpmfs_file_t *like)
{
    const cpmfs_file_t *was = cpmfs_find_name(before, like->user, like->name);
    const cpmfs_file_t *is = cpmfs_find_name(after, like->user, like->name);
    if (!was || !is) {
        return was != is;
    }
    buffer_t old = {0};
    buffer_t new = {0};
    cpmfs_read(before, was, &old, NULL);
    cpmfs_read(after, is, &new, NULL);
    bool changed =
        old.size != new.size || memcmp(buffer_text(&old), buffer_text(&new), old.size) != 0;
    buffer_free(&old);
    buffer_free(&new);
    return changed;
}

static bool is_no_entry(const cpmfs_t *fs, unsigned entry)
{
    return fs->entry_kinds[entry] == ENTRY_JUNK ||
           (fs->entry_kinds[entry] == ENTRY_FILE && fs->entries[entry][1] <= ' ');
}

enum { NAMED_BEFORE, NAMED_AFTER, BETTER_BEFORE, BETTER_AFTER, READINGS };

static bool compare(const reading_t *readings, problem_t *problem)
{
    const cpmfs_t *before = &readings[BETTER_BEFORE].fs;
    const cpmfs_t *after = &readings[BETTER_AFTER].fs;
    for (const cpmfs_file_t *file = before->files; file < before->files + before->file_count;
         file++) {
        if (harm_file_differs(&readings[BETTER_BEFORE].fs, &readings[BETTER_AFTER].fs, file) &&
            !harm_file_differs(&readings[NAMED_BEFORE].fs, &readings[NAMED_AFTER].fs, file)) {
            return FAIL(problem, "the disk's format seems to be %s, and this would destroy %s",
                        before->format.name, file->text);
        }
    }
    for (unsigned i = 0; i < before->entry_count && i < after->entry_count; i++) {
        if (is_no_entry(after, i) && !is_no_entry(before, i)) {
            return FAIL(problem,
                        "the disk seems to have a directory of %u entries (%s), and this "
                        "would write over some of them",
                        before->entry_count, before->format.name);
        }
    }
    return true;
}

bool harm_is_avoided(const image_t *before, const image_t *after, const format_t *better,
                     problem_t *problem)
{
    reading_t readings[READINGS] = {0};
    bool avoided = read_as(&readings[NAMED_BEFORE], before, &before->format) &&
                           read_as(&readings[NAMED_AFTER], after, &after->format) &&
                           read_as(&readings[BETTER_BEFORE], before, better) &&
                           read_as(&readings[BETTER_AFTER], after, better)
                       ? compare(readings, problem)
                       : FAIL(problem, "the disk's format seems to be %s", better->name);
    for (unsigned i = 0; i < READINGS; i++) {
        cpmfs_close(&readings[i].fs);
        image_close(&readings[i].image);
    }
    return avoided;
}
