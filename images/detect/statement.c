#include "images/detect/statement.h"

#include "images/detect/geometry.h"
#include "images/detect/maker.h"
#include "images/notation.h"

#include <stdio.h>
#include <string.h>

enum { TAG_AT = 0x78, MOST_SIZE_CODE = 3, LEAST_CYLINDERS = 35 };

static void set_geometry(format_t *format, unsigned cylinders, unsigned heads, unsigned sectors,
                         unsigned size_code)
{
    format->cylinders = cylinders;
    format->heads = heads;
    format->sectors = sectors;
    format->sector_size = (unsigned)RECORD_SIZE << size_code;
    skew_from_factor(format->skew, sectors, 1);
}

/* The disk specification of the Amstrad PCW and the Spectrum +3. */
static bool read_amstrad(const uint8_t *bytes, format_t *format)
{
    enum { KIND, SIDES, CYLINDERS, SECTORS, SIZE_CODE, RESERVED, BSH, DIRECTORY_BLOCKS };
    enum { ONE_SIDE, ALTERNATE, SUCCESSIVE, SIDES_MASK = 0x3F, LAST_KIND = 3 };
    unsigned sides = bytes[SIDES] & SIDES_MASK;
    if (bytes[KIND] > LAST_KIND || sides > SUCCESSIVE || bytes[CYLINDERS] < LEAST_CYLINDERS ||
        bytes[SECTORS] > FORMAT_MAX_SECTORS || bytes[SIZE_CODE] > MOST_SIZE_CODE ||
        bytes[RESERVED] == 0 || bytes[BSH] > MOST_BSH) {
        return false;
    }
    set_geometry(format, bytes[CYLINDERS], sides == ONE_SIDE ? 1 : 2, bytes[SECTORS],
                 bytes[SIZE_CODE]);
    format->side_order = sides == SUCCESSIVE ? SIDES_OUT_AND_BACK : SIDES_ALTERNATE;
    snprintf(format->terminal, sizeof format->terminal, "amstrad");
    file_system_t fs = {.reserved_tracks = bytes[RESERVED],
                        .block_size = (unsigned)RECORD_SIZE << bytes[BSH]};
    fs.entries = bytes[DIRECTORY_BLOCKS] * fs.block_size / FORMAT_ENTRY_SIZE;
    return format_set_file_system(format, &fs, NULL);
}

/* The information sector of the Korvet, which the Vector-06C and the Orion took over. */
static bool read_korvet(const uint8_t *bytes, format_t *format)
{
    enum { SIZE_CODE = 10, LAST_SIDE, SECTORS, CYLINDERS = 14, DPB = 16 };
    format_t maker = {0};
    if (bytes[SIZE_CODE] > MOST_SIZE_CODE || bytes[LAST_SIDE] > 1 ||
        bytes[SECTORS] > FORMAT_MAX_SECTORS || !maker_read_dpb(bytes + DPB, &maker.dpb) ||
        maker.dpb.spt != bytes[SECTORS] << bytes[SIZE_CODE]) {
        return false;
    }
    set_geometry(format, bytes[CYLINDERS], bytes[LAST_SIDE] + 1U, bytes[SECTORS], bytes[SIZE_CODE]);
    file_system_t fs = format_file_system(&maker);
    if (format_set_file_system(format, &fs, NULL)) {
        return true;
    }
    fs.blocks = 0; /* some formatters count a block more than there is */
    return format_set_file_system(format, &fs, NULL);
}

#define GCR_SIDE "id=0 zones=17x21,7x19,6x18,5x17 skew=5 reserved=0 terminal=c128 "

/* The C128's BIOS knows its own disks by a boot sector, whose last byte is FFh for two sides. */
static bool read_commodore(const sample_t *sample, format_t *format)
{
    enum { GCR_SECTORS = 21, GCR_SECTOR_SIZE = 256 };
    const disk_t *disk = sample->specimen.disk;
    const sector_t *boot = disk ? disk_find_sector(disk, 0, 0, 0) : NULL;
    if (!boot || disk->tracks[0][0].count != GCR_SECTORS || boot->size != GCR_SECTOR_SIZE ||
        memcmp(boot->data, "CBM", 3) != 0) {
        return false;
    }
    const char *line = boot->data[GCR_SECTOR_SIZE - 1] == UINT8_MAX && disk->heads == 2
                           ? "stated gcr 35x2x21x256 out-and-out " GCR_SIDE
                             "skip=0:2,17:1,35:2,52:1 block=2048 entries=128"
                           : "stated gcr 35x1x21x256 " GCR_SIDE
                             "skip=0:2,17:1 block=1024 entries=64";
    return notation_parse(line, strlen(line), format, NULL);
}

bool statement_read(const sample_t *sample, format_t *format)
{
    static bool (*const READERS[])(const uint8_t *, format_t *) = {read_amstrad, read_korvet};
    for (size_t i = 0; sample->count > 0 && i < sizeof READERS / sizeof *READERS; i++) {
        *format =
            geometry_new_grid(sample, MEDIA_5_INCH, (track_shape_t){0, 0, ENCODING_MFM}).format;
        snprintf(format->name, sizeof format->name, "stated");
        snprintf(format->description, sizeof format->description,
                 "as the disk's first sector says");
        if (READERS[i](sample->records[0].bytes, format)) {
            return true;
        }
    }
    return read_commodore(sample, format);
}

bool statement_names(const sample_t *sample, const format_t *format)
{
    return format->tag[0] && sample->count > 0 &&
           memcmp(sample->records[0].bytes + TAG_AT, format->tag, strlen(format->tag)) == 0;
}
