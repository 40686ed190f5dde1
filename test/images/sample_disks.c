#include "test/images/sample_disks.h"

#include "images/catalogue.h"
#include "images/image.h"
#include "images/loss.h"
#include "images/notation.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_KEPT = 8192 };

/* The leak checker counts what is reachable from here as alive. */
static void *volatile kept[MOST_KEPT];
static size_t kept_count;

static void *keep(void *memory)
{
    if (kept_count == MOST_KEPT) {
        abort();
    }
    kept[kept_count++] = memory;
    return memory;
}

disk_t *sample_keep(disk_t *disk)
{
    return keep(disk);
}

format_t sample_format(const char *name_or_line)
{
    format_t format = {0};
    problem_t problem;
    if (strchr(name_or_line, ' ')) {
        ck_assert_msg(notation_parse(name_or_line, strlen(name_or_line), &format, &problem), "%s",
                      problem.text);
        return format;
    }
    catalogue_t catalogue = {0};
    ck_assert(catalogue_add_builtin(&catalogue, &problem));
    const format_t *found = catalogue_find(&catalogue, name_or_line);
    ck_assert_ptr_nonnull(found);
    format = found ? *found : format;
    catalogue_free(&catalogue);
    return format;
}

cpmfs_t *sample_file_system(const char *name_or_line)
{
    format_t format = sample_format(name_or_line);
    cpmfs_t *fs = keep(calloc(1, sizeof *fs));
    ck_assert(cpmfs_open(fs, sample_keep(format_blank_disk(&format)), &format, NULL));
    return fs;
}

void sample_reopen(cpmfs_t *fs)
{
    disk_t *disk = fs->disk;
    format_t format = fs->format;
    cpmfs_close(fs);
    ck_assert(cpmfs_open(fs, disk, &format, NULL));
}

sector_t *sample_sector_of(const cpmfs_t *fs, uint32_t record)
{
    sector_place_t place;
    unsigned offset;
    ck_assert(format_place_record(&fs->format, record, &place, &offset));
    return disk_find_sector(fs->disk, place.cylinder, place.head, place.id.number);
}

void sample_set_entry(cpmfs_t *fs, unsigned index, const void *entry)
{
    size_t offset = (size_t)index * CPMFS_ENTRY_SIZE;
    memcpy(sample_sector_of(fs, offset / RECORD_SIZE)->data + offset % fs->format.sector_size,
           entry, CPMFS_ENTRY_SIZE);
    sample_reopen(fs);
}

void sample_drop_sector(disk_t *disk, unsigned cylinder, unsigned head, unsigned number)
{
    track_t *track = &disk->tracks[cylinder][head];
    sector_t *sector = disk_find_sector(disk, cylinder, head, number);
    free(sector->data);
    track->count--;
    memmove(sector, sector + 1, (size_t)(track->sectors + track->count - sector) * sizeof *sector);
}

buffer_t sample_noise(uint64_t seed, size_t size)
{
    buffer_t noise = {0};
    uint8_t *bytes = buffer_fill(&noise, 0, size);
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)random_below(&seed, 256);
    }
    keep(noise.bytes);
    return noise;
}

buffer_t sample_encode(container_t container, const disk_t *disk)
{
    buffer_t file = {0};
    problem_t problem;
    ck_assert_msg(container_write(container, disk, &file, &problem), "%s", problem.text);
    keep(file.bytes);
    return file;
}

disk_t *sample_decode(const buffer_t *file)
{
    problem_t problem;
    disk_t *disk = container_read(container_recognise(file->bytes, file->size), file->bytes,
                                  file->size, &problem);
    ck_assert_str_eq(problem.text, "");
    return sample_keep(disk);
}

void sample_save(const cpmfs_t *fs, const char *name)
{
    image_t image = {.disk = fs->disk, .format = fs->format};
    image_record_format(&image);
    buffer_t file = sample_encode(CONTAINER_IMD, fs->disk);
    write_file(scratch_path(name), file.bytes, file.size);
}

static void add_odd_track(disk_t *disk, unsigned cylinder, unsigned head, uint64_t *seed)
{
    static const unsigned flags[] = {0,
                                     0,
                                     SECTOR_DELETED,
                                     SECTOR_DATA_ERROR,
                                     SECTOR_DELETED | SECTOR_DATA_ERROR,
                                     SECTOR_NO_DATA};
    encoding_t encoding = random_below(seed, 2) ? ENCODING_MFM : ENCODING_FM;
    bool mixed = random_below(seed, 3) == 0, odd_ids = random_below(seed, 3) == 0;
    unsigned code = random_below(seed, 4);
    for (unsigned count = random_below(seed, 36); count > 0; count--) {
        sector_id_t id = {odd_ids ? random_below(seed, 256) : cylinder,
                          odd_ids ? random_below(seed, 256) : head, random_below(seed, 40),
                          mixed ? random_below(seed, 4) : code};
        sector_t *sector =
            disk_add_sector(disk, cylinder, head, id, encoding, sector_size_of_code(id.size_code),
                            random_below(seed, 256));
        sector->flags = flags[random_below(seed, sizeof flags / sizeof flags[0])];
        sector->data[random_below(seed, sector->size)] ^= random_below(seed, 2);
    }
}

disk_t *sample_odd_disk(uint64_t seed)
{
    disk_t *disk = sample_keep(disk_new(MEDIA_8_INCH));
    disk_add_sector(disk, 4, 1, (sector_id_t){4, 1, 1, 0}, ENCODING_FM, 128, 0);
    for (unsigned i = 0; i < 8; i++) {
        add_odd_track(disk, i / 2, i % 2, &seed);
    }
    return disk;
}

void assert_same_bytes(buffer_t actual, buffer_t expected)
{
    ck_assert_uint_eq(actual.size, expected.size);
    size_t same = 0;
    while (same < actual.size && actual.bytes[same] == expected.bytes[same]) {
        same++;
    }
    ck_assert_msg(same == actual.size, "the bytes differ from offset %zu", same);
}

void assert_same_sectors(const disk_t *original, const disk_t *copy)
{
    losses_t losses = losses_between(original, copy);
    buffer_t lost = {0};
    ck_assert_msg(!losses_describe(&losses, LOSS_SURPLUS, ", ", &lost), "lost %s",
                  buffer_text(&lost));
}
