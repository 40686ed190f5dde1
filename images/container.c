#include "images/container.h"

#include "images/containers/reader.h"
#include "images/loss.h"
#include "images/uniform.h"

enum { RATE_8_INCH = 500, RATE_5_INCH = 250 };

/* An MFM track at 250 kbit/s, with 5% for a slow spindle, and the least that frames a sector. An
 * FM byte takes twice the room. */
enum { SMALL_TRACK_BYTES = 6560, MFM_FRAMING = 62, FM_FRAMING = 33 };
enum { LEAST_8_INCH_CYLINDERS = 70, MOST_8_INCH_CYLINDERS = 78 };

const char *container_name(container_t container)
{
    static const char *const names[] = {
        [CONTAINER_RAW] = "raw",           [CONTAINER_IMD] = "IMD",
        [CONTAINER_CPCEMU] = "CPCEMU DSK", [CONTAINER_EDSK] = "Extended DSK",
        [CONTAINER_TELEDISK] = "Teledisk",
    };
    return names[container];
}

const char *container_keyword(container_t container)
{
    static const char *const keywords[] = {
        [CONTAINER_RAW] = "raw",   [CONTAINER_IMD] = "imd",           [CONTAINER_CPCEMU] = "cpcemu",
        [CONTAINER_EDSK] = "edsk", [CONTAINER_TELEDISK] = "teledisk",
    };
    return keywords[container];
}

container_t container_recognise(const uint8_t *bytes, size_t size)
{
    if (imd_recognise(bytes, size)) {
        return CONTAINER_IMD;
    }
    if (dsk_recognise(bytes, size, true)) {
        return CONTAINER_EDSK;
    }
    if (dsk_recognise(bytes, size, false)) {
        return CONTAINER_CPCEMU;
    }
    return teledisk_recognise(bytes, size) ? CONTAINER_TELEDISK : CONTAINER_RAW;
}

bool container_trailer_matters(const disk_t *disk)
{
    const buffer_t *trailer = &disk->trailer;
    return trailer->size > 0 && !is_uniform(trailer->bytes, trailer->size) &&
           !dsk_trailer_is_offsets(disk);
}

unsigned container_stated_rate(const disk_t *disk)
{
    static const unsigned rates[] = {250, 300, 500, 1000};
    unsigned best = 0, best_votes = 0;
    for (size_t r = 0; r < sizeof rates / sizeof rates[0]; r++) {
        unsigned votes = 0;
        for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
            const track_t *track = &disk->tracks[i / disk->heads][i % disk->heads];
            votes += track->count > 0 && track->storage.rate == rates[r];
        }
        if (votes > best_votes) {
            best = rates[r];
            best_votes = votes;
        }
    }
    return best;
}

/* In MFM bytes. Sectors with errors may overlap others, as copy protection, and are left out. */
static size_t room_needed(const track_t *track)
{
    size_t room = 0;
    for (unsigned i = 0; i < track->count; i++) {
        const sector_t *sector = &track->sectors[i];
        if (!(sector->flags & (SECTOR_DATA_ERROR | SECTOR_ID_ERROR))) {
            room += sector->encoding == ENCODING_FM ? 2 * (sector->size + FM_FRAMING)
                                                    : sector->size + MFM_FRAMING;
        }
    }
    return room;
}

media_t container_infer_media(const disk_t *disk)
{
    unsigned formatted = 0, too_long = 0, well_filled = 0, cylinders = 0;
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        size_t room = room_needed(&disk->tracks[i / disk->heads][i % disk->heads]);
        formatted += room > 0;
        too_long += room > SMALL_TRACK_BYTES;
        well_filled += room > SMALL_TRACK_BYTES * 2 / 3;
        cylinders = room > 0 ? i / disk->heads + 1 : cylinders;
    }
    if (2 * too_long > formatted) {
        return MEDIA_8_INCH;
    }
    if (container_stated_rate(disk) < RATE_8_INCH) {
        return MEDIA_5_INCH;
    }
    /* Tracks that just fill the smaller disk, and not 77 of them, belie the stated rate. */
    bool has_77_tracks = cylinders >= LEAST_8_INCH_CYLINDERS && cylinders <= MOST_8_INCH_CYLINDERS;
    return !has_77_tracks && too_long == 0 && 2 * well_filled > formatted ? MEDIA_5_INCH
                                                                          : MEDIA_8_INCH;
}

static void read_tracks(container_t container, reader_t *reader)
{
    if (container == CONTAINER_RAW ||
        container != container_recognise(reader->bytes, reader->size)) {
        (void)DAMAGE(reader, "it has no signature that tells its tracks");
    } else if (container == CONTAINER_IMD) {
        imd_read(reader);
    } else if (container == CONTAINER_TELEDISK) {
        teledisk_read(reader);
    } else {
        dsk_read(reader, container == CONTAINER_EDSK);
    }
}

static bool formatted_range(const disk_t *disk, unsigned *first, unsigned *last)
{
    bool any = false;
    for (unsigned i = 0; i < disk->cylinders * disk->heads; i++) {
        if (disk->tracks[i / disk->heads][i % disk->heads].count > 0) {
            *last = i / disk->heads;
            *first = any ? *first : *last;
            any = true;
        }
    }
    return any;
}

disk_t *container_read(container_t container, const uint8_t *bytes, size_t size, problem_t *problem)
{
    reader_t reader = {.bytes = bytes, .size = size, .disk = disk_new(MEDIA_5_INCH)};
    disk_t *disk = reader.disk;
    if (!disk) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    read_tracks(container, &reader);
    unsigned first = 0, last = 0;
    bool damaged = reader.damage.text[0] != '\0';
    bool usable = formatted_range(disk, &first, &last) || (!damaged && disk->cylinders > 0);
    if (reader.refused || !usable) {
        problem_set(problem, "this %s image cannot be read: %s", container_name(container),
                    damaged ? reader.damage.text : "it has no tracks");
        disk_free(disk);
        return NULL;
    }
    if (damaged) {
        problem_set(problem, "%s. Tracks %u-%u were read", reader.damage.text, first, last);
    } else {
        problem_set(problem, "%s", "");
    }
    disk->media = container_infer_media(disk);
    disk->revision = 0;
    return disk;
}

bool container_write_lossy(container_t container, const disk_t *disk, buffer_t *out)
{
    unsigned rate = container_stated_rate(disk);
    if (rate == 0) {
        rate = disk->media == MEDIA_8_INCH ? RATE_8_INCH : RATE_5_INCH;
    }
    if (container == CONTAINER_IMD) {
        imd_write(disk, rate, out);
    } else {
        dsk_write(disk, container == CONTAINER_EDSK, rate, out);
    }
    return !out->failed;
}

bool container_write(container_t container, const disk_t *disk, buffer_t *out, problem_t *problem)
{
    if (container == CONTAINER_RAW || container == CONTAINER_TELEDISK) {
        return FAIL(problem, "%s files cannot be written%s", container_name(container),
                    container == CONTAINER_RAW ? " without a format" : "");
    }
    size_t start = out->size;
    if (!container_write_lossy(container, disk, out)) {
        return FAIL(problem, "out of memory");
    }
    disk_t *copy = container_read(container, out->bytes + start, out->size - start, problem);
    bool whole = copy != NULL;
    if (copy) {
        losses_t losses = losses_between(disk, copy);
        buffer_t lost = {0};
        if (losses_describe(&losses, LOSS_SURPLUS, ", ", &lost)) {
            whole = FAIL(problem, "as %s it would lose %s", container_name(container),
                         buffer_text(&lost));
        }
        buffer_free(&lost);
        disk_free(copy);
    }
    if (!whole) {
        buffer_truncate(out, start);
    }
    return whole;
}
