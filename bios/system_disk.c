#include "bios/system_disk.h"

#include "images/cpmfs.h"
#include "roms/roms.h"

#include <string.h>
#include <strings.h>

static const char *const manual_formats[] = {"cobra-8", "ibm-3740", "cobra-5", "junior-5"};
enum { MANUAL_FORMATS = sizeof manual_formats / sizeof *manual_formats };

static bool is_manual_format(const char *name)
{
    for (size_t i = 0; i < MANUAL_FORMATS; i++) {
        if (strcasecmp(name, manual_formats[i]) == 0) {
            return true;
        }
    }
    return false;
}

bool system_disk_format(const char *name, format_t *format)
{
    catalogue_t catalogue = {0};
    bool is_cobras = is_manual_format(name) || strncasecmp(name, "cobra-", strlen("cobra-")) == 0;
    const format_t *found = is_cobras && catalogue_add_builtin(&catalogue, NULL)
                                ? catalogue_find(&catalogue, name)
                                : NULL;
    if (found) {
        *format = *found;
    }
    catalogue_free(&catalogue);
    return found != NULL;
}

/* The 1988 ROM takes a disk that begins with 00h or E5h for one whose directory is on track 0. */
static void mark_reserved_tracks(image_t *image)
{
    static const char mark[] = "cobra80: the directory is on track 2";
    sector_t *first = disk_find_sector(image->disk, 0, 0, 1);
    if (image->format.dpb.off > 0 && first && first->size >= sizeof mark) {
        memcpy(first->data, mark, sizeof mark);
        image->disk->revision++;
    }
}

static bool put_file(cpmfs_t *fs, const rom_t *file, problem_t *problem)
{
    return cpmfs_write(fs, 0, file->name, file->bytes, file->size, problem);
}

bool system_disk_make_bootable(image_t *image, problem_t *problem)
{
    if (!is_manual_format(image->format.name)) {
        return FAIL(problem, "the boot ROM cannot read %s; a system disk is %s, %s, %s or %s",
                    image->format.name, manual_formats[0], manual_formats[1], manual_formats[2],
                    manual_formats[3]);
    }
    cpmfs_t fs;
    if (!cpmfs_open(&fs, image->disk, &image->format, problem)) {
        return false;
    }
    /* SYS.COM takes the first entry, so that the disk begins with 00h whatever is done to it. */
    const rom_t *system = rom_find(SYSTEM_FILE_NAME);
    bool done = put_file(&fs, system, problem);
    for (const rom_t *file = rom_disk_files; done && file->name; file++) {
        done = file == system || put_file(&fs, file, problem);
    }
    cpmfs_close(&fs);
    mark_reserved_tracks(image);
    return done;
}

bool system_disk_create(image_t *image, problem_t *problem)
{
    format_t format;
    if (!system_disk_format(manual_formats[0], &format)) {
        return FAIL(problem, "out of memory");
    }
    if (!image_create(image, CONTAINER_IMD, &format, problem)) {
        return false;
    }
    if (!system_disk_make_bootable(image, problem)) {
        image_close(image);
        return false;
    }
    return true;
}
