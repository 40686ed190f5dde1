#include "test/fuzz/properties.h"

#include "images/cpmfs/check.h"
#include "images/hard_disk.h"
#include "images/notation.h"
#include "images/survey.h"
#include "images/system.h"

#include <stdlib.h>
#include <string.h>

/* Detection takes far longer than reading, so only one container file in this many gets it. */
enum { DETECTION_SHARE = 8 };

/* One entry can claim 8 MB of holes, which take too long to read each time. */
enum { MOST_FILES_READ = 8, MOST_RECORDS_READ = 4500 };

static bool same_sector(const sector_t *a, const sector_t *b)
{
    unsigned changed = a->flags ^ b->flags;
    if (memcmp(&a->id, &b->id, sizeof a->id) != 0 || a->encoding != b->encoding) {
        return false;
    }
    if (a->flags & SECTOR_NO_DATA) {
        return !(changed & (SECTOR_NO_DATA | SECTOR_ID_ERROR));
    }
    return !changed && a->size == b->size && memcmp(a->data, b->data, a->size) == 0;
}

bool same_sectors(const disk_t *a, const disk_t *b)
{
    unsigned cylinders = a->cylinders > b->cylinders ? a->cylinders : b->cylinders;
    for (unsigned i = 0; i < cylinders * DISK_MAX_HEADS; i++) {
        const track_t *one = &a->tracks[i / DISK_MAX_HEADS][i % DISK_MAX_HEADS];
        const track_t *other = &b->tracks[i / DISK_MAX_HEADS][i % DISK_MAX_HEADS];
        if (one->count != other->count) {
            return false;
        }
        for (unsigned index = 0; index < one->count; index++) {
            if (!same_sector(&one->sectors[index], &other->sectors[index])) {
                return false;
            }
        }
    }
    return true;
}

static void check_saving(container_t container, const disk_t *disk)
{
    buffer_t file = {0}, again = {0};
    problem_t problem = {0};
    if (container_write(container, disk, &file, &problem)) {
        disk_t *copy = container_read(container, file.bytes, file.size, &problem);
        REQUIRE(copy && !problem.text[0]);
        REQUIRE(same_sectors(disk, copy));
        REQUIRE(container_write(container, copy, &again, NULL));
        REQUIRE(same_bytes(&file, &again));
        disk_free(copy);
    } else {
        REQUIRE(problem.text[0] && file.size == 0);
    }
    buffer_free(&file);
    buffer_free(&again);
}

static void check_disk_archive(disk_t *disk)
{
    buffer_t saved = {0};
    archive_t archive = archive_for_saving(&saved);
    disk_archive(disk, &archive);
    disk_t *copy = disk_new(MEDIA_8_INCH);
    archive = archive_for_loading(saved.bytes, saved.size);
    disk_archive(copy, &archive);
    REQUIRE(!archive.failed && same_sectors(disk, copy));
    disk_free(copy);
    buffer_free(&saved);
}

void check_disk(disk_t *disk)
{
    buffer_t words = {0};
    survey_t survey = survey_disk(disk);
    survey_irregularities(disk, &survey, &words);
    buffer_free(&words);
    check_disk_archive(disk);
    check_saving(CONTAINER_IMD, disk);
    check_saving(CONTAINER_EDSK, disk);
    check_saving(CONTAINER_CPCEMU, disk);
}

void check_container(container_t container, feed_t file)
{
    problem_t problem = {0};
    disk_t *disk = container_read(container, file.bytes, file.size, &problem);
    if (!disk) {
        REQUIRE(problem.text[0]);
        return;
    }
    check_disk(disk);
    /* A D88 with one side can have more tracks than we write. */
    if (container == CONTAINER_D88) {
        check_saving(container, disk);
    } else if (!problem.text[0] && container_is_written(container)) {
        buffer_t saved = {0};
        REQUIRE(container_write(container, disk, &saved, NULL));
        buffer_free(&saved);
    }
    disk_free(disk);
    if (file.size % DETECTION_SHARE == 1) {
        check_image(file, built_in_catalogue(), NULL);
    }
}

static void check_file(const cpmfs_t *fs, const cpmfs_file_t *file)
{
    if (file->records > MOST_RECORDS_READ) {
        return;
    }
    buffer_t contents = {0};
    problem_t problem = {0};
    REQUIRE(cpmfs_read(fs, file, &contents, &problem) || problem.text[0]);
    REQUIRE(contents.size == (size_t)file->records * RECORD_SIZE && file->size <= contents.size);
    buffer_free(&contents);
    size_t count = 0;
    free(cpmfs_file_sectors(fs, file, &count));
}

static void check_map(const cpmfs_t *fs)
{
    cpmfs_map_t map;
    REQUIRE(cpmfs_map_make(&map, fs));
    for (unsigned i = 0; i < fs->disk->cylinders * fs->disk->heads; i++) {
        unsigned cylinder = i / fs->disk->heads, head = i % fs->disk->heads;
        const track_t *track = disk_track(fs->disk, cylinder, head);
        for (unsigned index = 0; index < track->count; index++) {
            cpmfs_use_t use =
                cpmfs_map_use(&map, fs, cylinder, head, track->sectors[index].id.number);
            REQUIRE(use.role != ROLE_FILE || use.file);
        }
    }
    cpmfs_map_free(&map);
}

bool check_file_system(const cpmfs_t *fs)
{
    for (size_t i = 0; i < fs->file_count && i < MOST_FILES_READ; i++) {
        REQUIRE(cpmfs_find_name(fs, fs->files[i].user, fs->files[i].name) == &fs->files[i]);
        check_file(fs, &fs->files[i]);
    }
    for (size_t i = 0; i < fs->deleted_count && i < MOST_FILES_READ; i++) {
        cpmfs_remains_t remains = cpmfs_remains(fs, &fs->deleted[i]);
        REQUIRE(remains.reused <= remains.blocks);
        check_file(fs, &fs->deleted[i]);
    }
    cpmfs_faults_t faults;
    REQUIRE(cpmfs_check(fs, &faults));
    for (size_t i = 0; i < faults.count; i++) {
        REQUIRE(cpmfs_fault_name(&faults.faults[i]) && !strpbrk(faults.faults[i].text, "\033\r\n"));
    }
    bool is_sound = faults.harmful == 0;
    cpmfs_faults_free(&faults);
    REQUIRE(cpmfs_free_blocks(fs) <= fs->block_count && cpmfs_free_entries(fs) <= fs->entry_count);
    check_map(fs);
    return is_sound;
}

static void check_places(const format_t *format)
{
    enum { MOST_RECORDS = 2 * FORMAT_MAX_RECORDS };
    uint32_t records = (format->dpb.dsm + 1U) << format->dpb.bsh;
    uint32_t last = 0;
    if (!format_fits_tracks(format)) {
        REQUIRE(hard_disk_place(format, records - 1, &last) &&
                last < hard_disk_track_start(format, format_tracks(format)));
        return;
    }
    sector_place_t first, place;
    unsigned first_offset = 0, offset = 0;
    REQUIRE(format_place_record(format, records - 1, &first, &first_offset));
    for (uint32_t record = 0; record < records - 1 && record < MOST_RECORDS; record++) {
        REQUIRE(format_place_record(format, record, &place, &offset));
        REQUIRE(place.cylinder != first.cylinder || place.head != first.head ||
                place.id.number != first.id.number || offset != first_offset);
    }
}

void check_format(const format_t *format)
{
    REQUIRE(format_validate(format, NULL));
    check_places(format);
    buffer_t line = {0}, saved = {0};
    format_t copy;
    notation_print(format, &line);
    REQUIRE(notation_parse(buffer_text(&line), line.size, &copy, NULL));
    REQUIRE(format_same_layout(format, &copy));
    copy = *format;
    archive_t archive = archive_for_saving(&saved);
    format_archive(&copy, &archive);
    archive = archive_for_loading(saved.bytes, saved.size);
    format_archive(&copy, &archive);
    REQUIRE(!archive.failed && format_same_layout(format, &copy));
    buffer_free(&line);
    buffer_free(&saved);
}

static void check_system(const image_t *image)
{
    system_t system;
    problem_t reason = {0};
    if (system_find(image->disk, &image->format, &system, &reason)) {
        uint8_t bytes[SYSTEM_MAX_SIZE];
        REQUIRE(system.ccp < system.bdos && system.bdos < system.bios);
        REQUIRE(system_read(image->disk, &system, bytes));
    } else {
        REQUIRE(reason.text[0]);
    }
}

static void check_untouched_raw_file(const image_t *image)
{
    buffer_t saved = {0};
    REQUIRE(image_encode(image, &saved, NULL));
    REQUIRE(same_bytes(&saved, &image->raw_file));
    buffer_free(&saved);
}

/* As the inspector and the guest's CDISK would make it. */
static void check_change_of_format(image_t *image, const format_t *other)
{
    format_t first = image->format;
    problem_t problem = {0};
    REQUIRE(image_set_format(image, other, &problem) || problem.text[0]);
    image_adopt_format(image, &first);
    check_format(&image->format);
}

void check_image(feed_t file, const catalogue_t *catalogue, const format_t *chosen)
{
    image_t image;
    problem_t problem = {0};
    if (!image_open(&image, file.bytes, file.size, catalogue, chosen, &problem)) {
        REQUIRE(problem.text[0]);
        return;
    }
    check_format(&image.format);
    buffer_t words = {0};
    for (unsigned i = 0; i < image.detection.count; i++) {
        check_format(&image.detection.candidates[i].format);
        candidate_explain(&image.detection.candidates[i], &words);
    }
    buffer_free(&words);
    check_system(&image);
    cpmfs_t fs;
    REQUIRE(cpmfs_open(&fs, image.disk, &image.format, NULL));
    check_file_system(&fs);
    cpmfs_close(&fs);
    if (image.container == CONTAINER_RAW && image_is_writable(&image, NULL)) {
        check_untouched_raw_file(&image);
    }
    if (image.detection.count > 1) {
        check_change_of_format(&image, &image.detection.candidates[1].format);
    }
    image_close(&image);
}
