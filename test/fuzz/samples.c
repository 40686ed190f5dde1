#include "test/fuzz/samples.h"

#include "bios/own_system.h"
#include "images/cpmfs.h"
#include "images/notation.h"

#include <string.h>

enum { SYSTEM_BIOS = 0xFA00, TEXT_LINES = 60, PROGRAM_SIZE = 700 };

const catalogue_t *built_in_catalogue(void)
{
    static catalogue_t catalogue;
    REQUIRE(catalogue.count > 0 || catalogue_add_builtin(&catalogue, NULL));
    return &catalogue;
}

const format_t *small_format(unsigned index)
{
    static const char *const lines[SMALL_FORMATS] = {
        "a 8in fm 6x1x26x128 skew=6 reserved=2 block=1024 entries=64",
        "b 5in mfm 4x1x9x512 skew=4 reserved=0 block=1024 entries=32",
        "c 5in mfm 5x2x10x512 id=0,10 id-head=0 reserved=1 block=2048 entries=64",
        "d 8in mfm 5x1x8x1024 lead=fm:26x128 skew=3 reserved=2 block=2048 entries=128",
        "e 5in mfm 4x2x16x256 out-and-back inverted reserved=1 block=1024 entries=32",
        "f 5in mfm 3x1x9x512 id=0xC1 reserved=0 block=1024 entries=32 directory-blocks=2",
        "g 8in mfm 36x2x8x1024 reserved=0 block=2048 entries=64",
        "h 8in mfm 8x2x8x1024 out-and-out reserved=1 block=16384 entries=64",
    };
    static format_t formats[SMALL_FORMATS];
    index %= SMALL_FORMATS;
    REQUIRE(formats[index].sectors > 0 ||
            notation_parse(lines[index], strlen(lines[index]), &formats[index], NULL));
    return &formats[index];
}

/* What a maker's BIOS would hold: the skew table and the DPB. */
static void append_tables(buffer_t *tracks, const format_t *format)
{
    const dpb_t *dpb = &format->dpb;
    buffer_append(tracks, format->skew, format->sectors);
    append_word(tracks, dpb->spt);
    APPEND(tracks, dpb->bsh, dpb->blm, dpb->exm);
    append_word(tracks, dpb->dsm);
    append_word(tracks, dpb->drm);
    APPEND(tracks, dpb->al0, dpb->al1);
    append_word(tracks, dpb->cks);
    append_word(tracks, dpb->off);
}

/* As SYSGEN would: from the second sector on, in the order of the IDs. */
static void add_system(disk_t *disk, const format_t *format)
{
    own_system_t system;
    REQUIRE(own_system_build(&system, false, SYSTEM_BIOS));
    buffer_t tracks = {0};
    buffer_append(&tracks, system.bytes, sizeof system.bytes);
    append_tables(&tracks, format);
    size_t done = 0;
    for (unsigned track = 0; track < format->dpb.off; track++) {
        for (unsigned i = track == 0; i < format_track_shape(format, track).sectors; i++) {
            sector_place_t place;
            REQUIRE(format_place_physical(format, track, i, &place));
            sector_t *sector = disk_find_sector(disk, place.cylinder, place.head, place.id.number);
            for (size_t at = 0; sector && at < sector->size && done < tracks.size; at++) {
                sector->data[at] = tracks.bytes[done++] ^ (format->inverted ? UINT8_MAX : 0);
            }
        }
    }
    buffer_free(&tracks);
}

disk_t *disk_with_files(const format_t *format)
{
    buffer_t prose = {0}, program = {0};
    for (unsigned line = 0; line < TEXT_LINES; line++) {
        buffer_printf(&prose, "Line %u of a text that runs over several sectors.\r\n", line);
    }
    APPEND(&program, 0xC3, 0x00, 0x00);
    buffer_fill(&program, 0, PROGRAM_SIZE);
    disk_t *disk = format_blank_disk(format);
    cpmfs_t fs;
    REQUIRE(disk && cpmfs_open(&fs, disk, format, NULL));
    REQUIRE(cpmfs_write(&fs, 0, "PROSE.TXT", prose.bytes, prose.size, NULL));
    REQUIRE(cpmfs_write(&fs, 0, "RUN.COM", program.bytes, program.size, NULL));
    REQUIRE(cpmfs_write(&fs, 3, "GONE.BAK", prose.bytes, RECORD_SIZE, NULL));
    REQUIRE(cpmfs_remove(&fs, cpmfs_find(&fs, 3, "GONE.BAK"), NULL));
    cpmfs_close(&fs);
    add_system(disk, format);
    buffer_free(&prose);
    buffer_free(&program);
    return disk;
}

disk_t *odd_disk(media_t media)
{
    static const struct {
        uint8_t cylinder, head;
        sector_id_t id;
        unsigned flags;
    } sectors[] = {
        {0, 0, {0, 0, 1, 0}, 0},
        {0, 0, {0, 0, 3, 0}, SECTOR_DELETED},
        {0, 0, {0, 0, 2, 0}, SECTOR_DATA_ERROR},
        {0, 0, {0, 0, 4, 0}, SECTOR_NO_DATA},
        {0, 0, {0, 0, 5, 0}, SECTOR_ID_ERROR},
        {0, 1, {0, 1, 1, 1}, 0},
        {0, 1, {0, 1, 1, 1}, SECTOR_DELETED | SECTOR_DATA_ERROR},
        {0, 1, {0xFF, 1, 2, 1}, 0},
        {2, 0, {7, 1, 1, 2}, 0},
        {2, 0, {2, 0, 0xFF, 0}, 0},
        {2, 1, {2, 1, 1, 6}, 0},
    };
    disk_t *disk = disk_new(media);
    for (size_t i = 0; i < COUNT(sectors); i++) {
        sector_id_t id = sectors[i].id;
        sector_t *sector = disk_add_sector(disk, sectors[i].cylinder, sectors[i].head, id,
                                           id.size_code ? ENCODING_MFM : ENCODING_FM,
                                           sector_size_of_code(id.size_code), (uint8_t)i);
        sector->flags = sectors[i].flags;
        sector->data[1] ^= id.size_code == 0;
    }
    buffer_printf(&disk->comment, "An odd disk\r\n");
    return disk;
}

static void add_disk_seed(container_t container, disk_t *disk)
{
    buffer_t seed = {0};
    REQUIRE(container_write_lossy(container, disk, &seed));
    add_seed(&seed);
    disk_free(disk);
}

void add_container_seeds(container_t container)
{
    enum { SMALLEST_FORMATS = 6 };
    add_disk_seed(container, odd_disk(MEDIA_8_INCH));
    add_disk_seed(container, odd_disk(MEDIA_5_INCH));
    for (unsigned i = 0; i < SMALLEST_FORMATS; i++) {
        image_t image = {.disk = disk_with_files(small_format(i)), .format = *small_format(i)};
        if (i % 2) {
            image_record_format(&image);
        }
        add_disk_seed(container, image.disk);
    }
}
