/* The input is a format's number, some changes to make, and a CP/M directory. It is read as a
 * disk's, and as the one that a guest has left on a host folder. */
#include "images/cpmfs/check.h"
#include "test/fuzz/properties.h"
#include "tools/session/folder/directory.h"

#include <string.h>

enum { WRITE, REMOVE, SET_ATTRIBUTES, STAMP, UNDELETE, REPAIR, DAMAGE, CHANGES };
enum { STEPS = 4, STEP_SIZE = 3, SIZE_UNIT = 200 };

static sector_t *sector_of(disk_t *disk, const format_t *format, uint32_t record, unsigned *offset)
{
    sector_place_t place;
    return format_place_record(format, record, &place, offset)
               ? disk_find_sector(disk, place.cylinder, place.head, place.id.number)
               : NULL;
}

static void lay_directory(disk_t *disk, const format_t *format, feed_t bytes)
{
    uint32_t records = (format->dpb.drm + 1U) * CPMFS_ENTRY_SIZE / RECORD_SIZE;
    for (uint32_t record = 0; record < records && bytes.size > 0; record++) {
        unsigned offset = 0;
        sector_t *sector = sector_of(disk, format, record, &offset);
        feed_t part = take_bytes(&bytes, RECORD_SIZE);
        for (size_t i = 0; i < part.size; i++) {
            sector->data[offset + i] = part.bytes[i] ^ (format->inverted ? UINT8_MAX : 0);
        }
    }
}

static bool write_and_read_back(cpmfs_t *fs, uint8_t name, size_t size)
{
    static const char *const names[] = {"NEW.TXT", "PROSE.TXT", "RUN.COM", "CPM3.SYS"};
    const char *text = names[name % COUNT(names)];
    unsigned user = name / COUNT(names) % (CPMFS_MAX_USER + 1);
    buffer_t written = {0}, read = {0};
    buffer_fill(&written, name, size);
    for (size_t i = 0; i < size; i += RECORD_SIZE) {
        written.bytes[i] = (uint8_t)(i / RECORD_SIZE);
    }
    bool done = cpmfs_write(fs, user, text, (const uint8_t *)buffer_text(&written), size, NULL);
    if (done) {
        const cpmfs_file_t *file = cpmfs_find(fs, user, text);
        REQUIRE(file && cpmfs_read(fs, file, &read, NULL));
        REQUIRE(file->size >= size && file->size < size + RECORD_SIZE);
        buffer_truncate(&read, size);
        REQUIRE(same_bytes(&written, &read));
    }
    buffer_free(&written);
    buffer_free(&read);
    return done;
}

static bool change(cpmfs_t *fs, unsigned kind, uint8_t which, uint8_t value)
{
    if (kind == WRITE) {
        return write_and_read_back(fs, which, value * (size_t)SIZE_UNIT);
    }
    if (kind == UNDELETE) {
        return fs->deleted_count > 0 &&
               cpmfs_undelete(fs, &fs->deleted[which % fs->deleted_count], value / 2 % 32U,
                              value % 2 ? "BACK.TXT" : NULL, NULL);
    }
    if (fs->file_count == 0) {
        return false;
    }
    const cpmfs_file_t *file = &fs->files[which % fs->file_count];
    if (kind == REMOVE) {
        return cpmfs_remove(fs, file, NULL);
    }
    return kind == STAMP ? cpmfs_stamp(fs, file, (cpmfs_time_t){value, 23, 59}, NULL)
                         : cpmfs_set_attributes(fs, file, (uint16_t)(value << 3), NULL);
}

static void damage(cpmfs_t *fs, uint8_t record, uint8_t how)
{
    disk_t *disk = fs->disk;
    format_t format = fs->format;
    unsigned offset = 0;
    sector_t *sector = sector_of(disk, &format, record, &offset);
    if (sector) {
        sector->flags = how & 0x0FU;
        sector->id.number ^= how & 0x80U;
        REQUIRE(!(how & 0x40) || sector_resize(sector, how & 0x20 ? 2048 : 100));
    }
    cpmfs_close(fs);
    REQUIRE(cpmfs_open(fs, disk, &format, NULL));
}

/* False if the step may have made a sound file system unsound. */
static bool take_step(cpmfs_t *fs, feed_t step)
{
    unsigned kind = take_byte(&step) % CHANGES;
    uint8_t which = take_byte(&step), value = take_byte(&step);
    if (kind == DAMAGE) {
        damage(fs, which, value);
        return false;
    }
    disk_t *before = disk_copy(fs->disk);
    bool was_cpm3 = fs->is_cpm3;
    if (kind == REPAIR) {
        cpmfs_repair(fs, NULL);
    } else if (!change(fs, kind, which, value)) {
        REQUIRE(same_sectors(before, fs->disk));
    }
    disk_free(before);
    /* A file comes back with the faults that it had, and CP/M 3 takes more junk for files. */
    return kind != UNDELETE && fs->is_cpm3 == was_cpm3;
}

static void check_host_name(const file_key_t *key)
{
    char name[HOST_NAME_SIZE];
    name_to_host(key->name, key->user, name);
    REQUIRE(name[0] != '\0' && name[0] != '.' && !strchr(name, '/'));
    char typed[CPMFS_NAME_SIZE + 1] = "";
    uint8_t parsed[CPMFS_NAME_SIZE];
    memcpy(typed, key->name, CPMFS_NAME_SIZE);
    name_from_host(typed, parsed);
    name_from_host(name, parsed);
}

static void check_folder_directory(feed_t bytes)
{
    static uint8_t directory[FOLDER_ENTRIES * CPMFS_ENTRY_SIZE];
    bytes = take_bytes(&bytes, sizeof directory);
    memset(directory, FORMAT_FILLER, sizeof directory);
    memcpy(directory, bytes.bytes, bytes.size);
    guest_files_t *files = folder_directory_read(directory);
    for (size_t i = 0; i < files->count; i++) {
        check_host_name(&files->files[i].key);
    }
    if (files->count > 0) {
        const guest_file_t *file = &files->files[0];
        bool used[FOLDER_BLOCKS] = {0};
        folder_directory_remove(directory, &file->key);
        if (folder_directory_survey(directory, used) >= entries_for(file->records)) {
            folder_directory_add(directory, 0, file);
            guest_files_t *later = folder_directory_read(directory);
            const guest_file_t *copy = guest_files_find(later, &file->key);
            REQUIRE(later->count == files->count && copy && copy->records == file->records);
            for (size_t i = 0; i < blocks_for(file->records); i++) {
                REQUIRE(copy->blocks[i] == file->blocks[i]);
            }
            guest_files_free(later);
        }
    }
    guest_files_free(files);
}

void fuzz_one(feed_t feed)
{
    const format_t *format = small_format(take_byte(&feed));
    feed_t steps = take_bytes(&feed, STEPS * STEP_SIZE);
    disk_t *disk = format_blank_disk(format);
    lay_directory(disk, format, feed);
    cpmfs_t fs;
    REQUIRE(cpmfs_open(&fs, disk, format, NULL));
    bool must_be_sound = check_file_system(&fs);
    while (steps.size > 0) {
        must_be_sound &= take_step(&fs, take_bytes(&steps, STEP_SIZE));
    }
    REQUIRE(check_file_system(&fs) || !must_be_sound);
    cpmfs_close(&fs);
    disk_free(disk);
    check_folder_directory(feed);
}

static void append_entry(buffer_t *seed, uint8_t kind, const char *name, uint8_t extent)
{
    APPEND(seed, kind);
    buffer_append(seed, name, CPMFS_NAME_SIZE);
    APPEND(seed, extent);
    buffer_fill(seed, 0, CPMFS_ENTRY_SIZE - CPMFS_NAME_SIZE - 2);
}

void fuzz_seeds(void)
{
    enum { LABEL = 0x20, STAMPS = 0x21, PASSWORD = 0x10, ALL_STAMPS = 0x31, FILES = 3 };
    for (unsigned i = 0; i < 2 * SMALL_FORMATS; i++) {
        disk_t *disk = disk_with_files(small_format(i));
        cpmfs_t fs;
        REQUIRE(cpmfs_open(&fs, disk, small_format(i), NULL));
        buffer_t seed = {0};
        APPEND(&seed, i);
        for (unsigned step = 0; step < STEPS; step++) {
            APPEND(&seed, i + step, step, 9 * i);
        }
        buffer_append(&seed, fs.entries, FILES * CPMFS_ENTRY_SIZE);
        if (i >= SMALL_FORMATS) {
            append_entry(&seed, STAMPS, "\1\2\3\4\5\6\7\1\0\0\1", 0);
            append_entry(&seed, LABEL, "LABEL      ", ALL_STAMPS);
            append_entry(&seed, PASSWORD, "PROSE   TXT", 0x80);
        }
        add_seed(&seed);
        cpmfs_close(&fs);
        disk_free(disk);
    }
}
